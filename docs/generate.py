"""Write the parts of the manual that come from the code: `python docs/generate.py`."""

import re
from pathlib import Path

import click

import realoptions as ro
from realoptions.cli import main
from realoptions.files import write_atomically
from realoptions.views.data import to_json

if __package__:
    from docs import api
else:  # run as a script, which puts this folder on the path
    import api

DOCS = Path(__file__).parent
ROOTS = {"PlanSpec": "Plan file", "TreeSpec": "Tree file", "LatticeFileSpec": "Lattice file"}
REFERENCE = """\
# File reference

Every key of a model file. `python docs/generate.py` writes this
from [the JSON Schema](realoptions.schema.json).
Keys in bold are required. A *number* may be `0.08`, `8%`, `2.5e6` or [a formula](formulas.md).
[Plans](plans.md) explains how the keys work together.
"""
FLAGS_START = "<!-- Generated from here on by docs/generate.py -->"
API_START = "<!-- Generated from the docstrings by docs/generate.py -->"
API_END = "<!-- End of what is generated -->"


def reference() -> str:
    definitions = ro.schema()["$defs"]
    titles = dict(ROOTS)  # each section is named for the first place where it can stand

    def kind(node: dict, path: str) -> str:
        if "$ref" in node:
            name = node["$ref"].rpartition("/")[2]
            form = re.sub(r"\B([A-Z])", r" \1", name.removesuffix("Spec")).lower()
            title = titles.setdefault(name, f"{path} ({form})" if path in titles.values() else path)
            return f"[{form}](#{re.sub(r'[^a-z0-9_ -]', '', title.lower()).replace(' ', '-')})"
        if "anyOf" in node:
            if {option.get("type") for option in node["anyOf"]} == {"number", "string"}:
                return "number"
            return " or ".join(dict.fromkeys(kind(option, path) for option in node["anyOf"]))
        if "enum" in node or "const" in node:
            return ", ".join(f"`{value}`" for value in node.get("enum") or [node["const"]])
        if node.get("type") == "array":
            return f"list of {kind(node.get('items') or node['prefixItems'][0], path)}"
        if node.get("type") == "object":
            return f"mapping to {kind(node['additionalProperties'], f'{path}.NAME')}"
        return {"integer": "whole number", "boolean": "true or false", "number": "number"}.get(
            str(node["type"]), "text"
        )

    def section(name: str) -> list[str]:
        definition, title, known = definitions[name], titles[name], set(titles)
        lines = [
            f"## {title}" if name in ROOTS else f"### `{title}`",
            "",
            " ".join(definition.get("description", "").split()),
        ]
        lines += ["", "| Key | Takes | Meaning |", "|---|---|---|"]
        for key, node in definition["properties"].items():
            shown = f"**`{key}`**" if key in definition.get("required", []) else f"`{key}`"
            takes = kind(node, key if name in ROOTS else f"{title.partition(' ')[0]}.{key}")
            meaning = node.get("description") or definitions[node["$ref"].rpartition("/")[2]]["description"]
            lines.append(f"| {shown} | {takes} | {meaning} |")
        return [
            *lines,
            "",
            *(line for inner in [x for x in titles if x not in known] for line in section(inner)),
        ]

    return re.sub(
        r"\n{3,}", "\n\n", "\n".join([REFERENCE, *(line for name in ROOTS for line in section(name))])
    )


def commands() -> str:
    """The hand-written start of the page, then each command's own help."""
    root = click.Context(main, info_name="realoptions", terminal_width=110, **main.context_settings)
    parts = [(DOCS / "commands.md").read_text(encoding="utf-8").partition(FLAGS_START)[0] + FLAGS_START]
    for name in main.list_commands(root):
        command = main.get_command(root, name)
        parts.append(f"### {name}\n\n```text\n{command.get_help(click.Context(command, root, name))}\n```")
    return "\n\n".join(parts) + "\n"


def python_api() -> str:
    """The page's hand-written start and end, with the docstrings between them."""
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    before, after = page.partition(API_START)[0], page.partition(API_END)[2]
    return f"{before}{API_START}\n\n{api.reference()}\n\n{API_END}{after}"


def pages() -> dict[str, str]:
    return {
        "realoptions.schema.json": to_json(ro.schema()) + "\n",
        "reference.md": reference(),
        "commands.md": commands(),
        "python.md": python_api(),
    }


if __name__ == "__main__":
    for file, text in pages().items():
        write_atomically(DOCS / file, text)
