"""Every piece of YAML in the manual is run, though it be only part of a model. docs/code.md says how."""

import copy
import re
import shutil
from pathlib import Path

import pytest

import realoptions as ro
from docs.pictures import PAGES
from realoptions.errors import Place
from realoptions.language.document import parse_yaml
from realoptions.language.syntax import parse_expression

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(
    r"(?:^<!-- part of (?P<host>\S+) -->\n+)?"
    r"^(?P<indent> *)```(?P<language>\w*) ?(?P<name>\S*)\n(?P<text>.*?)^ *```",
    re.MULTILINE | re.DOTALL,
)
SMALL_PLAN = """format: 1
base_year: 2027
discount_rate: 8%
farm: {life_years: 20, energy: {gross_mwh_per_unit: 3000}, capex: {all: 3e6 * mw}, revenue: {tariff: 200}}
stages: [{name: first, build: {2027: 3}}]
"""
SECTIONS = [(), ("farm",), ("stages", -1), ("lattice",), ("farm", "energy"), ("farm", "operations")]


def blocks_of(page):
    return list(BLOCK.finditer(page.read_text(encoding="utf-8")))


def is_whole(block):
    return block["language"] in ("yaml", "yml") and re.search("^ *format: ", block["text"], re.MULTILINE)


def is_fragment(block):
    continues = re.match(r"# \S+, continued\n", block["text"])  # test_manual.py runs these, and whole models
    return block["language"] in ("yaml", "yml") and not is_whole(block) and not continues


def data(text):
    """Read by the product's own parser, so that a fragment is held to the rules of a file."""

    def plain(value):
        if isinstance(value, dict):
            return {str(key): plain(item) for key, item in value.items()}
        return [plain(item) for item in value] if isinstance(value, list) else str(value)

    return plain(parse_yaml("it:\n" + re.sub("(?m)^", "  ", text), "the fragment")["it"])


def laid_into(host, fragment):
    """The host with the fragment in each place where it might belong."""
    if isinstance(fragment, list):
        yield host | {"stages": host.get("stages", []) + fragment}
        yield host | {"stages": fragment}
        return
    for section in SECTIONS:
        model = target = copy.deepcopy(host)
        try:
            for key in section:
                target = target[key]
        except KeyError:
            continue
        for key, value in fragment.items():
            merges = not section and isinstance(value, dict) and isinstance(target.get(key), dict)
            target[key] = target[key] | value if merges else value
        if "farms" in fragment:
            model.pop("farm", None)
        yield model


def check(model):
    """A fragment may read variables that it does not define."""
    try:
        return ro.check(model)
    except ro.InputError as error:
        missing = set(re.findall(r"unknown variable '(\w+)'", str(error))) - set(model.get("parameters", {}))
        if not missing:
            raise
    return check(model | {"parameters": dict.fromkeys(missing, 0.5) | model.get("parameters", {})})


def run_fragment(text, hosts):
    fragment, faults = data(text), []
    assert isinstance(fragment, dict | list), "a fragment is `key: value` pairs, or a list of stages"
    for model in (model for host in hosts for model in laid_into(data(host), fragment)):
        try:
            return check(model)
        except ro.InputError as error:
            faults.append(str(error))
    raise AssertionError("the fragment fits no model:\n" + "\n\n".join(dict.fromkeys(faults)))


@pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning")  # such as for a variable left unused
@pytest.mark.parametrize(
    ("page", "position"),
    [
        pytest.param(page, position, id=f"{page.name}-{position}")
        for page in PAGES
        for position, block in enumerate(blocks_of(page))
        if is_fragment(block)
    ],
)
def test_a_fragment_runs_as_part_of_a_model(monkeypatch, tmp_path, page, position):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "trees" / "data", "data")
    blocks = blocks_of(page)
    for block in blocks:
        if block["language"] == "csv" and block["name"]:
            Path(block["name"]).write_text(block["text"], encoding="utf-8")
    hosts = [*(x["text"] for x in reversed(blocks[:position]) if is_whole(x)), SMALL_PLAN]
    if named := blocks[position]["host"]:
        hosts = [ro.bundled()[named].read_text(encoding="utf-8")]
    assert run_fragment(blocks[position]["text"], hosts).name


@pytest.mark.parametrize(
    "text", ["farm: {life_yaers: 20}", "life_years: -1", "- {name: b, cash: {2030: 1 +}}", 'name: "a" b']
)
def test_a_faulty_fragment_would_be_caught(text):
    with pytest.raises((AssertionError, ro.InputError), match=r"fits no model|not valid YAML"):
        run_fragment(text, [SMALL_PLAN])


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_yaml_and_rules_within_a_line_can_be_typed_as_they_are_shown(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for shown in re.findall(r"`([^`\n]+)`", prose):
        is_rule = re.fullmatch(r"[^:]+ if [^:]+ else [^:]+", shown)
        if is_rule:
            rule = parse_yaml(f"decision: {shown}", f"{page.name}: `{shown}`")["decision"]
            parse_expression(rule, Place(page.name), "decision")
        elif re.match(r"(- )?\w+: \S|\{\w+: ", shown):
            parse_yaml(f"it:\n  {shown}", f"{page.name}: `{shown}`")


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_no_yaml_hides_in_a_block_without_a_language(page):
    for block in blocks_of(page):
        assert block["language"] or not re.match(r" *(- )?\w+:\s", block["text"]), "begin it with ```yaml"
