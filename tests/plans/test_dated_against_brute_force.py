"""Random plans that use years, repeats, conditions, forecasts, unknowns and several farms together."""

import copy
import itertools
import json
import random

import numpy as np
import pytest

import realoptions as ro
from tests.plans.dated_brute_force import BruteForce, occurrence, random_dated_plan

pytestmark = [
    pytest.mark.parametrize("seed", range(24)),
    pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning"),
]


def close(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-7)


def tolerance(seed):
    return 25 if seed % 2 else None


def read(plan, seed):
    return ro.load(ro.parse(json.dumps(plan)), risk_tolerance=tolerance(seed))


def test_the_best_policy_and_one_with_rules(seed):
    plan = random_dated_plan(seed)
    model, rules = read(plan, seed), plan["strategies"]["ruled"]
    assert model.solved.value == close(BruteForce(plan, tolerance(seed)).value)
    assert model.following("ruled").solved.value == close(BruteForce(plan, tolerance(seed), rules).value)


def test_trials_equal_separate_runs(seed):
    plan = random_dated_plan(seed)
    trials = {
        "p_good": np.array([0, 0.3, 1]),
        "agreed": np.array([14.0, 8, 12]),
        "late": np.array([2.0, 9, 20]),
    }
    model, rules = read(plan, seed), plan["strategies"]["ruled"] if seed % 3 else {}
    for index, value in enumerate(model.following(rules).appraise(trials).value):
        changed = plan | {"parameters": plan["parameters"] | {name: x[index] for name, x in trials.items()}}
        assert value == close(BruteForce(changed, tolerance(seed), rules).value)


def test_no_plan_fixed_in_advance_beats_the_best_fixed_plan(seed):
    plan, draw = random_dated_plan(seed), random.Random(seed)
    solved = read(plan, seed).solved
    names = [occurrence(stage["name"], stage, year) for stage, year in BruteForce(plan).turns]
    for _ in range(4):
        rankings = {name: draw.sample(["a", "b", "stop"], 3) for name in names}
        assert BruteForce(plan, tolerance(seed), rankings).value <= solved.fixed_plan.value + 1e-7
    assert solved.fixed_plan.value <= solved.value + 1e-7
    assert read(plan, seed).following("best fixed plan").solved.value == close(solved.fixed_plan.value)


def test_learning_earlier_never_lowers_the_value(seed):
    """A `when` on an unknown is false until it is learned, so such conditions are taken out."""
    plan = random_dated_plan(seed)
    for part in (x for stage in plan["stages"] for x in (stage, *stage["options"].values())):
        if any(name in part.get("when", "") for name in plan["unknowns"]):
            del part["when"]
    values = [read(plan, seed).solved.value]
    for stage in reversed(plan["stages"]):
        stage["learns"] = list(plan["unknowns"])
        values.append(read(plan, seed).solved.value)
    assert all(earlier >= later - 1e-9 for later, earlier in itertools.pairwise(values))


def test_a_decision_never_depends_on_what_it_cannot_know(seed):
    """A side bet on a coin that nobody sees is never taken, though either call would pay if it were seen."""
    plan = random_dated_plan(seed)
    betting = copy.deepcopy(plan)
    betting["unknowns"]["coin"] = {"heads": {"p": 0.5, "side": 1}, "tails": {"p": "rest", "side": -1}}
    for stage in betting["stages"]:
        for call, sign in (("heads", 1), ("tails", -1)):
            option = copy.deepcopy(stage["options"]["a"])
            option["cash"] = {
                date: f"{x} + 30 * side * {sign} - 1" for date, x in option.get("cash", {}).items()
            }
            if option["cash"] and stage["name"] + " is" not in json.dumps(plan["stages"]):
                stage["options"][call] = option
    betting["strategies"] = {}
    solved = read(betting, seed).solved
    assert not {option for rule in solved.policy for option in rule.options} & {"heads", "tails"}
    assert solved.value == close(read(plan, seed).solved.value)
