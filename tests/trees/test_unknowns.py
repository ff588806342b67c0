"""Tree files with unknowns, against the textbook and against a search over every policy."""

import itertools
import json
import math
import random

import pytest
from pytest import approx

import realoptions as ro

SEISMIC = ro.bundled()["seismic-test"].read_text(encoding="utf-8")
SHOWN = SEISMIC.replace(
    "drill: {payoff: revenue - drilling}",
    "drill: {payoff: -drilling, chance: Oil, branches: "
    "{soaking: {payoff: 270}, dry: {payoff: revenue}, wet: {payoff: revenue}}}",
)


@pytest.fixture(params=[SEISMIC, SHOWN], ids=["never shown", "shown by drilling"])
def seismic(request):
    return ro.parse(request.param, "tree.yaml")


def test_the_wildcatter_in_causal_order_has_the_textbooks_values(seismic):
    assert ro.value(seismic).options == approx({"test": 22.5, "no test": 20})
    assert ro.value(ro.to_networkx(seismic)).value == approx(22.5)


@pytest.mark.parametrize("settings", [{"risk_tolerance": 150}, {"rule": "maxi-min"}, {"rule": "maxi-max"}])
def test_it_agrees_with_the_tree_flipped_by_hand_under_any_rule(seismic, settings, tmp_path):
    (file := tmp_path / "tree.yaml").write_text(seismic.text, encoding="utf-8")
    expected = ro.value(ro.load("wildcatter", **settings)).options
    assert ro.value(ro.load(file, **settings)).options == approx(expected)


def test_risk_is_that_of_the_truth_and_not_of_the_belief(seismic):
    ours, theirs = (ro.compare(x).table.set_index("name") for x in (seismic, "wildcatter"))
    columns = ["mean", "p_loss", "p10", "p90", "worst", "cvar"]
    assert ours.loc[theirs.index, columns].to_numpy() == approx(theirs[columns].to_numpy())


def test_capital_is_what_is_paid_out_under_each_truth():
    capital = ro.compare("seismic-test").table.set_index("name")["capital"]
    assert capital["start with no test"] == approx(0.5 * 70)


def test_a_parameter_of_an_unknown_can_be_varied(seismic):
    ours, theirs = (ro.sweep(x, "p_dry", (0.1, 0.7), points=7).values for x in (seismic, "wildcatter"))
    assert ours == approx(theirs)


def test_knowing_the_unknown_is_worth_the_textbooks_55(run):
    assert "Oil 55 32.5" in " ".join(run("information", "seismic-test").stdout.replace(".0", "").split())


def test_a_rule_may_read_a_belief(seismic):
    rules = {"Test?": "test", "Drill?": "drill if Oil.dry < 30% else walk"}  # only after `closed`
    assert ro.value(ro.load(seismic, strategy=rules)).value == approx(
        -10 + 0.05 * -70 + 0.09 * 50 + 0.1 * 200
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Reading is closed else", "revenue > 0 else", "a rule cannot read 'revenue'"),
        ("Reading is closed else", "Oil is wet else", "'Oil' is not yet revealed"),
        ("soaking: {payoff: 270}, ", "", "needs a branch for 'soaking'"),
        ("soaking: {payoff: 270}", "soking: {payoff: 270}", "Did you mean 'soaking'?"),
        ("soaking: {payoff: 270}", "soaking: {p: 20%}", "Leave out `p`"),
        ("decision: Test?", "decision: Oil", "is an unknown"),
        ("wet: {p: p_wet,", "wet: {p: 130%,", "between 0 and 100%"),
    ],
)
def test_misuse_names_the_line_and_the_cause(old, new, cause):
    line = SHOWN[: SHOWN.index(old)].count("\n") + 1
    with pytest.raises(ro.InputError) as caught:
        ro.check(ro.parse(SHOWN.replace(old, new), "tree.yaml"))
    assert f"tree.yaml, line {line}: " in str(caught.value)
    assert cause in str(caught.value)


def test_a_rule_given_later_cannot_read_the_unknown_either(seismic):
    with pytest.raises(ro.InputError, match="'revenue' depends on an unknown"):
        ro.value(ro.load(seismic, strategy={"Drill?": "drill if revenue > 0 else walk"}))


def random_node(draw, depth, names):
    """Every number is a pair: its value if `fact` is no, and if it is yes."""
    if not depth:
        return None
    kind = draw.choice(["decision", "decision", "chance", "chance", "showing"])
    odds = (1, 0) if kind == "showing" else (draw.randint(1, 9) / 10, draw.randint(1, 9) / 10)
    below = [((draw.randint(-9, 9), draw.randint(-9, 9)), random_node(draw, depth - 1, names)) for _ in "ab"]
    return kind, f"question {next(names)}", odds, below


def written(node):
    if node is None:
        return {}
    kind, name, odds, below = node
    first, second = ({"payoff": f"{b} if yes else {a}", **written(child)} for (a, b), child in below)
    if kind == "showing":
        return {"chance": "fact", "branches": {"no": first, "yes": second}}
    if kind == "chance":
        first["p"], second["p"] = f"{odds[1]} if yes else {odds[0]}", "rest"
    return {kind: name, "branches": {"a": first, "b": second}}


def policies(node):
    """For each policy, which never sees the fact, what it is expected to earn under each truth."""
    if node is None:
        return [(0, 0)]
    kind, _, odds, below = node
    sides = [[(pay[0] + x, pay[1] + y) for x, y in policies(child)] for pay, child in below]
    if kind == "decision":
        return sides[0] + sides[1]
    return [
        tuple(p * x + (1 - p) * y for p, x, y in zip(odds, a, b, strict=True))
        for a, b in itertools.product(*sides)
    ]


@pytest.mark.parametrize("seed", range(30))
def test_the_value_is_that_of_the_best_policy_that_never_sees_the_truth(seed):
    node = random_node(random.Random(seed), 4, itertools.count())
    unknowns = {"fact": {"no": {"p": 0.3, "yes": 0}, "yes": {"p": "rest", "yes": 1}}}
    model = ro.parse("format: 1\n" + f"unknowns: {json.dumps(unknowns)}\ntree: {json.dumps(written(node))}")
    best = max(0.3 * no + 0.7 * yes for no, yes in policies(node))
    assert math.isclose(ro.value(model).value, best, abs_tol=1e-9)
