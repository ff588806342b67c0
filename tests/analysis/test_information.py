import itertools
import json
import math

import numpy as np
import pytest
from pytest import approx

import realoptions as ro
from realoptions.analysis.information import information
from realoptions.tree import information as signals
from tests.analysis.helpers import SEISMIC, chance, decision, drilling, model
from tests.plans.brute_force import random_plan
from tests.plans.helpers import cash_plan, wait_or_build

SIZES = {"A": 2, "B": 3, "C": 2}
WORLDS = [dict(zip(SIZES, x, strict=True)) for x in itertools.product(*map(range, SIZES.values()))]


def given(weights, name, outcome):
    return weights * [world[name] == outcome for world in WORLDS]


def random_tree(draw, weights, unseen, ends_early, decisions=2):
    """Chances come in any order, each with its probabilities given the path."""
    node = {"payoff": int(draw.integers(-50, 50))}
    if decisions and draw.random() < 0.6:
        below = [random_tree(draw, weights, unseen, ends_early, decisions - 1) for _ in "xy"]
        return node | decision(f"D{decisions}", x=below[0], y=below[1], quit=0)
    if not unseen or draw.random() < ends_early:
        return node
    name = str(draw.choice(unseen))
    outcomes = {}
    for outcome in range(SIZES[name]):
        after = given(weights, name, outcome)
        below = random_tree(draw, after, [x for x in unseen if x != name], ends_early, decisions)
        outcomes[f"o{outcome}"] = after.sum() / weights.sum(), below
    return node | chance(name, **outcomes)


def worth(node, weights):
    """The best total over the worlds, each with its weight. The tree's own probabilities are not read."""
    total, branches = node.get("payoff", 0) * weights.sum(), node.get("branches", {})
    if "decision" in node:
        return total + max(worth(branch, weights) for branch in branches.values())
    return total + sum(worth(x, given(weights, node["chance"], int(key[1]))) for key, x in branches.items())


def knowing(tree, weights, names):
    cases = [weights]
    for name in names:
        cases = [given(case, name, outcome) for case in cases for outcome in range(SIZES[name])]
    return sum(worth(tree, case) for case in cases)


@pytest.mark.parametrize("dependent", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_against_a_list_of_all_worlds(seed, dependent):
    draw = np.random.default_rng(seed)
    margins = {name: draw.dirichlet(np.ones(size)) for name, size in SIZES.items()}
    weights = np.array([math.prod(margins[name][x] for name, x in world.items()) for world in WORLDS])
    weights = draw.dirichlet(np.ones(len(WORLDS))) if dependent else weights
    below = [random_tree(draw, weights, list(SIZES), 0 if dependent else 0.3) for _ in "xy"]
    sure = chance("A", **{f"o{x}": (given(weights, "A", x).sum(), 0) for x in range(2)})
    tree = decision("First", x=below[0], y=below[1], **({} if dependent else {"z": sure}))
    likelihood = draw.dirichlet(np.ones(3), 2)
    rows = {f"o{x}": dict(zip("rst", row, strict=True)) for x, row in enumerate(likelihood)}

    result = information(model(tree), tests={"test": {"chance": "A", "likelihoods": rows}})

    assert result.value == approx(worth(tree, weights))
    for found in filter(None, [*result.perfect, result.together]):
        assert found.value == approx(knowing(tree, weights, found.chances))
    readings = weights * likelihood[[world["A"] for world in WORLDS]].T
    assert result.tests[0].value == approx(sum(worth(tree, reading) for reading in readings))
    if dependent:
        pair = information(model(tree), chances=["A", "C"]).together
        assert pair.value == approx(knowing(tree, weights, "AC"))


@pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning")
@pytest.mark.parametrize("seed", range(20))
def test_information_and_options_never_have_negative_value(seed):
    result = information(ro.parse(json.dumps(random_plan(seed))))
    for case in filter(None, [result, result.if_started]):
        assert all(x.adds >= 0 and x.value_without <= case.value for x in case.options)
        known = [x.adds for x in case.perfect if x.adds is not None]
        assert all(adds >= 0 for adds in known)
        if case.together and case.together.adds is not None:
            assert case.together.adds >= max(known) - 1e-6


def test_the_wildcatter_with_bayes_rule_done_for_it():
    test = {"chance": "Oil", "cost": 10, "likelihoods": SEISMIC}
    result = information(drilling(tests={"seismic": test}))
    (seismic,) = result.tests
    assert (seismic.value, result.value, result.perfect[0].value) == approx((22.5, 20, 55))
    assert [x.probability for x in seismic.readings] == approx([0.24, 0.35, 0.41])
    assert [x.decision for x in seismic.readings] == ["drill", "drill", "walk"]
    assert seismic.readings[0].posterior == approx({"dry": 5 / 24, "wet": 9 / 24, "soaking": 10 / 24})


def test_the_wildcatter_with_its_test_in_the_tree():
    result = information("wildcatter")
    # A free reading is the test without its cost, and must tell of the oil on the path with no test too.
    assert {x.chances: x.value for x in result.perfect} == approx({("Reading",): 32.5, ("Oil",): 55})
    assert (result.value, result.together.value) == approx((22.5, 55))
    assert (result.options[0].option, result.options[0].value_without) == ("test", approx(20))
    assert not any(x.note for x in result.perfect)


def test_small_batches_give_the_same_answer(monkeypatch):
    whole = information("penguin-belmullet").together
    monkeypatch.setattr(signals, "_CELLS_AT_ONCE", 1)
    assert information("penguin-belmullet").together.value == approx(whole.value) != 0


def test_knowing_everything_is_the_best_path_in_each_world():
    stages, up = 5, math.exp(0.2)
    p = (1.05 / 1.08 - 1 / up) / (up - 1 / up)
    expected = 0
    for moves in itertools.product([1, -1], repeat=stages - 1):
        best = max((100 * up**level - 100) / 1.05**year for year, level in enumerate(np.cumsum([0, *moves])))
        expected += best * math.prod(p if move > 0 else 1 - p for move in moves)
    assert information(wait_or_build(stages)).together.value == approx(expected)


def test_too_many_combinations_are_not_listed():
    result = information(wait_or_build(24))
    assert result.together.value is None
    assert "8,388,608 combinations" in result.together.note
    assert all(x.value is not None for x in result.perfect)


def test_under_risk_aversion_it_is_the_price_that_leaves_one_indifferent():
    found = information(ro.load(drilling(), risk_tolerance=100))
    assert found.value == 0
    assert found.perfect[0].adds == approx(-100 * math.log(0.5 + 0.3 * math.exp(-0.5) + 0.2 * math.exp(-2)))


def test_costs_are_minimised():
    bill = chance("Bill", low=(0.5, 10), high=(0.5, 50))
    test = {"chance": "Bill", "cost": 1, "likelihoods": {"low": {"a": 1}, "high": {"b": 1}}}
    tree = model(decision("Fix?", fixed=25, floating=bill), rule="expected-value-minimization")
    result = information(tree, tests={"peek": test})
    assert (result.perfect[0].value, result.perfect[0].adds, result.tests[0].value) == (17.5, 7.5, 18.5)
    assert result.options[0].adds == 5


def test_a_model_that_says_stop_is_also_valued_as_if_started():
    result = information("penguin-belmullet")
    assert result.if_started.value == approx(-26_867_030.48)
    assert [x.adds for x in result.options if x.decision == "pilot"] == approx([0, 26_867_030.48])
    assert information("wildcatter").if_started is None


def sale(p):
    return chance("Sale", yes=(p, 100), no=("rest", -20))


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        (decision("Price?", low=sale(0.6), high=sale(0.3)), "depend on the option taken at 'Price?'"),
        (decision("Price?", low=sale(0.0002), high=sale(0.0004)), "depend on the option"),
        (chance("Sale", yes=(0.5, sale(0.5)), no=(0.5, 0)), "meets 'Sale' twice"),
        (
            decision("Ask?", ask=chance("Poll", good=(0.5, sale(0.8)), bad=(0.5, 0)), guess=sale(0.5)),
            "'Sale' depends on 'Poll'",
        ),
    ],
)
def test_a_value_that_is_not_defined_is_not_given(tree, cause):
    first = information(model(tree)).perfect[0]
    assert first.value is first.adds is None
    assert cause in first.note


def test_an_option_that_dodges_the_chance_is_pointed_out():
    stages = """
    - name: first
      options:
        build: {reveals: {cost: {low: {p: 0.5, x: 1}, high: {p: rest, x: 9}}}}
        wait: {}
    - {name: second, cash: {0: 6 - x}}
    """
    assert "'wait' at 'first' never meets it" in information(cash_plan(stages, "{x: 5}")).perfect[0].note


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"chance": "Oyl"}, r"line \d+: there is no chance 'Oyl'. Did you mean 'Oil'"),
        ({"likelihoods": {"dry": {"a": 1}}}, "needs likelihoods for the outcome 'wet'"),
        ({"likelihoods": SEISMIC | {"damp": {"a": 1}}}, "has no outcome 'damp'"),
        ({"likelihoods": SEISMIC | {"dry": {"open": 0.5}}}, "sum to 0.5"),
        ({"likelihoods": SEISMIC | {"dry": {"open": -0.1, "closed": "rest"}}}, "between 0 and 100%"),
        ({"cost": "fee"}, "unknown variable 'fee'"),
    ],
)
def test_bad_tests(change, cause):
    with pytest.raises(ro.InputError, match=cause):
        information(drilling(tests={"seismic": {"chance": "Oil", "likelihoods": SEISMIC} | change}))


def surveyed(*names):
    """A tree with three copies of the chance of oil, which is 50% whether or not there is a survey."""

    def drill(name, p):
        return decision("Drill?", drill=chance(name, oil=(p, 100), dry=("rest", -60)), walk=0)

    survey = chance("Survey", good=(0.5, drill(names[0], 0.8)), bad=(0.5, drill(names[1], 0.2)))
    return model(decision("Survey?", yes={"payoff": -5, **survey}, no=drill(names[2], 0.5)))


@pytest.mark.parametrize("names", [("chance 1", "chance 2", "chance 3"), ("4", "5", "6")])
def test_unnamed_chances_that_may_be_one_event_get_no_value(names):
    result = information(surveyed(*names))
    assert [x.value for x in (*result.perfect, result.together)] == [None] * 5
    assert result.options[0].adds == approx(9)
    assert " ".join(str(result).split()).count("may be one event") == 1
    test = {"chance": names[2], "likelihoods": {"oil": {"a": 1}, "dry": {"b": 1}}}
    with pytest.raises(ro.InputError, match="may be one event"):
        information(surveyed(*names), tests={"peek": test})


def test_names_settle_whether_chances_are_one_event():
    assert information(surveyed("Oil", "Oil", "Oil")).together.value == approx(50)
    apart = information(surveyed("North", "South", "West")).together
    assert apart.value > 50
    assert "never meets" in apart.note


def test_unnamed_chances_on_one_path_are_different_events():
    second = chance("chance 2", up=(0.5, 10), down=(0.5, -10))
    tree = decision("Go?", go=chance("chance 1", up=(0.5, second), down=(0.5, second)), stop=0)
    assert [x.adds for x in information(model(tree)).perfect] == approx([0, 5])


def test_options_valued_in_small_batches_are_worth_the_same(monkeypatch):
    whole = information("size-or-wait").options
    monkeypatch.setattr("realoptions.analysis.information.exact._CELLS_AT_ONCE", 1)
    assert [x.adds for x in information("size-or-wait").options] == approx([x.adds for x in whole])
    assert any(x.adds for x in whole)


@pytest.mark.parametrize(
    "names", [("c1", "c2"), ("node 4", "node 5"), ("Chance node #1", "Chance node #2"), ("N_1a", "2.1")]
)
def test_names_that_only_number_a_node_count_as_none(names):
    small = chance(names[0], boom=(0.5, 60), slump=(0.5, 0))
    large = chance(names[1], Slump=(0.5, -10), Boom=(0.5, 70))
    result = information(model(decision("d1", small=small, large=large)))
    assert [x.adds for x in result.perfect] == [None, None]
    assert "may be one event, and knowing it would then add 5." in result.perfect[0].note
