"""The Python reference, as Markdown made from the numpydoc docstrings of the public names."""

import dataclasses
import inspect
import re
import sys
import typing
from collections.abc import Iterator

import realoptions as ro

GROUPS = {
    "Models": "load parse load_cases bundled new check schema Model Model.with_parameters Model.following",
    "Value and risk": "value breakeven compare risk_profiles outcomes cashflow",
    "Varying the inputs": "tornado sweep decision_map grid montecarlo information optimise",
    "Estimating volatility": "volatility price_volatility",
    "Energy and operations": "read_site read_device CaptureDevice annual_energy weather_windows simulate "
    "simulate_sweep",
    "Costs and returns": "target_cost target_grid irr_roots",
    "Files and pictures": "render plot report write_inputs convert to_networkx",
    "Errors and warnings": "InputError InputWarning",
}
_COLUMNS = {
    "Parameters": ["Parameter", "Takes", "Meaning"],
    "Attributes": ["Field", "Type", "Meaning"],
    "Methods": ["Method", "Gives"],
}


def public(name: str) -> object:
    """The function, class or method that one of the `GROUPS` names."""
    found = ro
    for part in name.split("."):
        found = getattr(found, part)
    return found


def sections(thing: object) -> dict[str, str]:
    """The text under each heading of a docstring. The text before the first heading is under ""."""
    opening, *rest = re.split(
        r"^([\w ]+)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""), flags=re.MULTILINE
    )
    texts = [text.strip() for text in rest[1::2]]
    return {"": opening.strip(), **dict(zip(rest[::2], texts, strict=True))}


def entries(text: str) -> list[tuple[str, str, str]]:
    """The names, the type and the meaning of each entry in a section such as Parameters."""
    found = []
    for head, meaning in re.findall(r"^(\S.*)((?:\n +.*)*)", text, re.MULTILINE):
        names, _, kind = head.partition(" : ")
        found.append((names, kind, " ".join(meaning.split())))
    return found


def names_in(thing: object, heading: str) -> list[str]:
    """Each name that a section describes. One entry may describe several."""
    return [name for names, _, _ in entries(sections(thing).get(heading, "")) for name in names.split(", ")]


def documented() -> dict[str, dict[str, object]]:
    """For each group, its public names, with each followed by the classes that it is the first to return."""
    seen = {public(name) for names in GROUPS.values() for name in names.split()}

    def with_parts(name: str, thing: object) -> Iterator[tuple[str, object]]:
        yield name, thing
        for part in _parts(thing):
            if part not in seen:
                seen.add(part)
                yield from with_parts(part.__name__, part)

    return {
        group: dict(pair for name in names.split() for pair in with_parts(name, public(name)))
        for group, names in GROUPS.items()
    }


def _parts(thing: object) -> Iterator[type]:
    """Our own classes in what a function returns, or in the documented members of a result."""
    if not inspect.isclass(thing):
        hints = [thing.__annotations__["return"]]
    elif dataclasses.is_dataclass(thing) and thing is not ro.Model:
        fields = {field.name: field.type for field in dataclasses.fields(thing)}
        hints = [fields.get(name) or _property_type(thing, name) for name in names_in(thing, "Attributes")]
    else:
        hints = []
    for hint in hints:
        yield from _classes_in(hint, vars(sys.modules[thing.__module__]))


def _property_type(owner: type, name: str) -> object:
    member = getattr(owner, name)
    return (member.fget if isinstance(member, property) else member.func).__annotations__["return"]


def _classes_in(hint: object, names: dict[str, object]) -> Iterator[type]:
    if isinstance(hint, str):  # a type in quotes
        inner = [names[word] for word in re.findall(r"\w+", hint) if word in names]
    else:
        inner = [] if typing.get_origin(hint) is typing.Literal else typing.get_args(hint)
    for each in inner:
        yield from _classes_in(each, names)
    if inspect.isclass(hint) and hint.__module__.startswith("realoptions."):
        yield hint


def reference() -> str:
    groups = documented()
    classes = {name for own in groups.values() for name, thing in own.items() if inspect.isclass(thing)}
    index = [
        [f"[{group}](#{_anchor(group)})", ", ".join(_link(x, classes) for x in names.split() if "." not in x)]
        for group, names in GROUPS.items()
    ]
    blocks = [_table(["For", "Use"], index)]
    for group, own in groups.items():
        blocks.append(f"## {group}")
        for name, thing in own.items():
            blocks += _described(name, thing, classes)
    return "\n\n".join(blocks)


def _described(name: str, thing: object, classes: set[str]) -> Iterator[str]:
    def linked(kind: str) -> str:
        return re.sub(r"\w+", lambda word: _link(word[0], classes) if word[0] in classes else word[0], kind)

    yield f"### Class `{name}`" if name in classes else f"### `{name}`"
    found = sections(thing)
    if name not in classes or "Parameters" in found:
        yield f"`{name}{_signature(thing)}`"
    for heading, text in found.items():
        if heading == "Methods":
            yield _table(_COLUMNS[heading], [[f"`{call}`", meaning] for call, _, meaning in entries(text)])
        elif heading in _COLUMNS:
            rows = [
                [", ".join(f"`{x}`" for x in names.split(", ")), linked(kind), meaning]
                for names, kind, meaning in entries(text)
            ]
            yield _table(_COLUMNS[heading], rows)
        elif heading in ("Returns", "Raises"):
            yield from (f"**{heading}** {linked(kind)}. {meaning}" for kind, _, meaning in entries(text))
        elif heading == "Examples":
            yield f"```pycon\n{text}\n```"
        else:
            yield f"**{heading}.** {text}" if heading else text


def _signature(thing: object) -> inspect.Signature:
    """Without the annotations, since the table of parameters gives the types in words."""
    parameters = inspect.signature(thing).parameters.values()
    return inspect.Signature([x.replace(annotation=x.empty) for x in parameters if x.name != "self"])


def _link(name: str, classes: set[str]) -> str:
    return f"[`{name}`](#{_anchor(f'Class {name}' if name in classes else name)})"


def _anchor(heading: str) -> str:
    return heading.lower().replace(" ", "-")


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)
