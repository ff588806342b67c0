import csv
import io
import itertools
import json
from xml.etree import ElementTree

import pytest

import realoptions as ro
from realoptions.views.picture import lay_out
from tests.plans.helpers import wait_or_build
from tests.silver.helpers import CASES, chance, edge, silver

HOSTILE = ["<script>alert(1)</script>", "=1+1", '"; [red]x[/red]', "波力 ήλιος", "a\\N &amp; $x$", "}->{"]


def drawn(source, tmp_path, **options):
    ro.render(source, tmp_path / "tree.svg", **options)
    svg = ElementTree.parse(tmp_path / "tree.svg").getroot()
    return svg, [" ".join(x.text.split()) for x in svg.iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("extension", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("PDF", b"%PDF"), ("dot", b"digraph")]
)
def test_each_format_needs_no_system_graphviz(run, capfd, monkeypatch, tmp_path, extension, start):
    monkeypatch.setenv("PATH", "")
    run("render", "wildcatter", "-o", tmp_path / f"tree.{extension}")
    assert (tmp_path / f"tree.{extension}").read_bytes().startswith(start)
    assert not capfd.readouterr().err


def test_the_penguin_tree_fits_one_screen_at_full_size(tmp_path):
    svg, texts = drawn("penguin-belmullet", tmp_path)
    assert float(svg.get("width").removesuffix("pt")) < 1920 * 0.8
    assert float(svg.get("height").removesuffix("pt")) < 1080 * 0.75
    assert {"-26.9", "optimistic 50%", "(-11.2)", "commercial 2026: build … 3 paths"} <= set(texts)


def test_a_huge_tree_is_folded_with_a_note(tmp_path):
    for options in ({}, {"depth": 1000}):
        _, texts = drawn(wait_or_build(40), tmp_path, **options)
        assert len(texts) < 3000
        assert any(text.startswith("Folded") for text in texts)


def test_depth_policy_and_subtree(tmp_path):
    assert "Drill?: drill … 4 paths" in drawn("wildcatter", tmp_path, depth=1)[1]
    assert not any(text.startswith("Folded") for text in drawn("penguin-belmullet", tmp_path, depth=8)[1])
    assert "no test" not in drawn("wildcatter", tmp_path, policy_only=True)[1]
    texts = drawn("wildcatter", tmp_path, subtree="test,closed")[1]
    assert "77.5" in texts
    assert "Reading" not in texts


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text(run, tmp_path, name):
    chance = {"chance": name, "branches": {name: {"p": 1, "payoff": 1}}}
    model = {
        "format": 1,
        "name": name,
        "currency": name,
        "tree": {"decision": name, "branches": {name: chance}},
    }
    (path := tmp_path / "model.yaml").write_text(json.dumps(model), encoding="utf-8")
    svg, texts = drawn(path, tmp_path)
    assert texts.count(name) == 5
    assert not list(svg.iter("{http://www.w3.org/2000/svg}script"))
    for command in ("value", "outcomes", "compare", "check"):
        assert name in run(command, path).stdout
    cell = next(csv.DictReader(io.StringIO(run("outcomes", path, "--csv").stdout)))["path"]
    assert cell == "'" * name.startswith("=") + f"{name} > {name}"


def boxes(source, tmp_path, **options):
    """Each node's text, and its left, right, bottom and top in points, as Graphviz sizes it."""
    ro.render(source, tmp_path / "tree.dot", **options)
    found = []
    for node in json.loads(lay_out((tmp_path / "tree.dot").read_text("utf-8"), "json"))["objects"]:
        (x, y), half = map(float, node["pos"].split(",")), 36 * float(node["width"])
        text = " ".join(step["text"].strip() for step in node.get("_ldraw_", []) if step["op"] == "T")
        found.append((" ".join(text.split()), x - half, x + half, y - 6, y + 6))
    return found


def wordy(levels):
    """Stop or go on, and then succeed or fail, `levels` times over."""
    tree = {"payoff": 90}
    for level in range(levels):
        outcomes = {"the sea trials meet the specification": {"p": 0.6, **tree}, "they do not": {"p": 0.4}}
        trial = {"payoff": -1, "chance": f"Result of sea trial number {level}", "branches": outcomes}
        options = {"build a larger prototype and test it": trial, "sell the patents": {"payoff": 1}}
        tree = {"decision": f"Whether to fund development phase {level}", "branches": options}
    return ro.parse(json.dumps({"format": 1, "tree": tree}))


def test_stages_have_years_and_ends_have_probabilities(tmp_path):
    texts = [box[0] for box in boxes("penguin-belmullet", tmp_path)]
    assert {"pilot 2016", "arrays 2022", "0.0 p = 100%", "-11.2 p = 25%"} <= set(texts)
    ends = [box[0] for box in boxes("wildcatter", tmp_path, policy_only=True) if "p = " in box[0]]
    assert sum(float(text.split()[-1].rstrip("%")) for text in ends) == pytest.approx(100, abs=0.5)


def test_long_names_wrap_and_no_text_overlaps(tmp_path):
    found = boxes(wordy(4), tmp_path, depth=8)
    assert {"build a larger", "prototype and"} <= {box[0] for box in found}
    assert max(box[2] for box in found) - min(box[1] for box in found) < 8 * 160
    for one, other in itertools.combinations(found, 2):
        apart = one[2] <= other[1] or other[2] <= one[1] or one[4] <= other[3] or other[4] <= one[3]
        assert apart, (one, other)


def test_a_folded_note_sits_by_its_node(tmp_path):
    found = boxes(wait_or_build(40), tmp_path)
    notes, shapes = [x for x in found if "…" in x[0]], [x for x in found if not x[0]]
    assert notes
    for note in notes:
        assert any(0 <= note[1] - shape[2] < 10 and abs(note[3] - shape[3]) < 14 for shape in shapes)


def test_an_unfinished_tree_is_drawn_without_values(run, tmp_path):
    result = run("render", CASES / "unfinished.json", "-o", tmp_path / "u.png")
    assert "line 19: the tree is drawn without values" in result.stderr
    assert (tmp_path / "u.png").read_bytes().startswith(b"\x89PNG")
    with pytest.warns(ro.InputWarning, match="without values"):
        assert {"north", "(10)", "later", "no branches yet"} <= set(
            drawn(CASES / "unfinished.json", tmp_path)[1]
        )
    run("render", CASES / "unfinished.json", "-o", tmp_path / "v.png", "--policy-only", ok=False)
    run("render", CASES / "mod.json", "-o", tmp_path / "v.png", "--set", "nothing=1", ok=False)


@pytest.mark.parametrize(
    ("p", "payoff", "shown"), [(0.9, 1, "p = 0.9"), (None, 1, "p = ?"), (0.5, "x", "(x)")]
)
def test_so_is_one_whose_numbers_are_not_ready(tmp_path, p, payoff, shown):
    (path := tmp_path / "tree.json").write_text(silver(chance(edge("wet", payoff, p), edge("dry", 0, 0.3))))
    with pytest.warns(ro.InputWarning, match="without values"):
        assert shown in drawn(path, tmp_path)[1]
