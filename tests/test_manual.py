"""Everything that the manual shows is run, and what it says is printed must be."""

import json
import re
import runpy
import shlex
from pathlib import Path

import click
import jsonschema
import pytest
from ruamel.yaml import YAML

import realoptions as ro
from docs.generate import pages
from docs.pictures import BLOCK, PAGES, pictures_shown, save_example
from realoptions.cli import main

ROOT = Path(__file__).parents[1]
COMMANDS = main.list_commands(click.Context(main))


def words(text):
    return " ".join(text.split())


def is_shown(passage, printed):
    """Scenarios differ between versions of scipy, so a sampled figure need only be near the one shown."""
    if passage in printed or "scenarios" not in printed:
        return passage in printed
    figure = r"-?\d[\d,]*(?:\.\d+)?"
    passage, printed = (re.sub(rf"standard error {figure}|-{{2,}}", "", x) for x in (passage, printed))
    shown = [float(x.replace(",", "")) for x in re.findall(figure, passage)]
    pattern = f"({figure})".join(map(re.escape, re.split(figure, passage)))
    found = (
        [float(x.replace(",", "")) for x in match.groups()]
        for match in re.finditer(f"(?={pattern})", printed)
    )
    return any(own == pytest.approx(shown, rel=0.03) for own in found)


def run_line(run, line):
    return run(*shlex.split(line.partition(" > ")[0], comments=True)[1:])


def save(name, text):
    name = save_example(name, text)
    if re.search("^format: 1|^# .*, continued$", text, re.MULTILINE):
        ro.check(name or ro.parse(text))


@pytest.mark.parametrize(
    "page",
    [x for x in PAGES if re.search("^```(?!text)\\w", x.read_text("utf-8"), re.M)],
    ids=lambda x: x.name,
)
def test_the_examples_on_a_page(run, monkeypatch, tmp_path, page):
    monkeypatch.chdir(tmp_path)
    for language, name, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language in ("yaml", "csv"):
            save(name, text)
        elif language == "python":
            Path("snippet.py").write_text(text, encoding="utf-8")
            runpy.run_path("snippet.py", run_name="__main__")
        elif language in ("sh", "console"):
            for command, shown in re.findall(
                r"^(?:\$ )?(realoptions .*)\n((?:(?!\$ |realoptions ).*\n)*)", text, re.M
            ):
                printed = words(run_line(run, command).stdout)
                for passage in shown.split("...\n"):
                    assert is_shown(words(passage), printed), printed
    assert pictures_shown(page) <= {x.name for x in tmp_path.glob("*.png")}, "show the command that draws it"


@pytest.mark.parametrize("name", [x for x in COMMANDS if x != "app"])  # it runs until stopped: see tests/app
def test_each_commands_help_has_an_example_that_runs(run, monkeypatch, tmp_path, name):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(
        rf"^ +(realoptions {name}\b.*)", run(name, "--help").stdout.partition("Example")[2], re.M
    )
    assert run_line(run, examples[0]).output


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda x: x.name)
def test_an_example_script(capsys, monkeypatch, tmp_path, script):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


def test_generated_pages_are_up_to_date():
    for name, text in pages().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    linked = {index.parent / x for x in re.findall(r"\]\(([^)#]+)", index.read_text(encoding="utf-8"))}
    assert set(PAGES) - linked == {ROOT / "README.md", index}


def test_the_json_schema_accepts_every_bundled_model_and_no_misspelt_key():
    validator = jsonschema.Draft202012Validator(ro.schema())
    validator.check_schema(validator.schema)
    for path in ro.bundled().values():
        model = json.loads(json.dumps(YAML(typ="safe", pure=True).load(path)))
        validator.validate(model)
        assert not validator.is_valid(model | {"parameter": {}})
