"""Merging paths saves work, and must change no answer. Nor may rounding."""

import dataclasses
import json
import math
import random
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
import pytest

import realoptions as ro
from realoptions.views.value import policy_lines
from tests.plans.brute_force import random_plan
from tests.plans.dated_brute_force import random_dated_plan
from tests.plans.helpers import cash_plan


def never_merge(monkeypatch):
    monkeypatch.setattr("realoptions.language.scope.distinct_rows", lambda _, rows: (np.arange(rows),) * 2)


def meeting_plan(seed):
    """Few and round numbers, so that paths meet by coincidence: a reading may leave the belief as it was."""
    draw = random.Random(seed)

    def chance(name):
        shift, good = draw.choice([0, 0.1, 0.2]), draw.choice([0.25, 0.3])
        return {
            "survey": {
                "good": {"p": good, "belief": f"belief + {shift}"},
                "unclear": {"p": "rest"},
                "bad": {"p": good, "belief": f"belief - {shift}"},
            },
            "cost": {"low": {"p": 0.4, "cost": "cost - 10"}, "usual": {"p": "rest"}},
            "price": {"process": "geometric", "volatility": "swing"},
        }[name]

    def option():
        made = {"cash": {0: draw.choice([0, -1, -5, "price - 101", "3 if price >= 100 else -4"])}}
        if draw.random() < 0.6:
            name = draw.choice(["survey", "survey", "cost", "price"])
            made["reveals"] = {name: chance(name)}
        return made

    stages = [{"name": f"s{i}", "options": {"a": option(), "b": option()}} for i in range(2)]
    resource = {"rich": {"p": "belief", "income": "2 * price"}, "poor": {"p": "rest", "income": 0}}
    stages.append({"name": "plant", "reveals": {"resource": resource}, "cash": {1: "income - cost"}})
    parameters = {"belief": 0.5, "price": 100, "cost": draw.choice([80, 95, 110]), "swing": 0.15}
    return {"format": 1, "base_year": 0, "discount_rate": 0, "parameters": parameters, "stages": stages}


def leaves_of(result, key=""):
    """Every number and word in a result, by where it stands."""
    if isinstance(result, pd.DataFrame):
        result = result.to_dict("list")
    elif dataclasses.is_dataclass(result):
        result = vars(result)
    if isinstance(result, np.ndarray):
        result = result.tolist()
    if isinstance(result, list | tuple):
        result = dict(enumerate(result))
    if not isinstance(result, Mapping):
        return {key: result}
    return {k: x for name, part in result.items() for k, x in leaves_of(part, f"{key}/{name}").items()}


def alike(first, second):
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-8, abs_tol=1e-6) or (
            math.isnan(first) and math.isnan(second)
        )
    return first == second


def analyses(plan):
    varied = "price" if "price" in plan["parameters"] else "agreed"
    usual = plan["parameters"][varied]
    uncertainty = {varied: {"distribution": "uniform", "low": 0.6 * usual, "high": 2 * usual}}
    model = ro.parse(json.dumps(plan | {"uncertainty": uncertainty}))
    averse = ro.load(model, risk_tolerance=plan["parameters"]["cost"])
    runs = {
        "value": lambda: ro.value(model),
        "risk averse": lambda: ro.value(averse),
        "compare": lambda: ro.compare(model).table,
        "outcomes": lambda: ro.outcomes(model),
        "cashflow": lambda: ro.cashflow(model).npv,
        "information": lambda: ro.information(model),
        "sweep": lambda: ro.sweep(model, varied, points=4).table,
        "tornado": lambda: ro.tornado(model).table,
        "breakeven": lambda: ro.breakeven(model, varied, between=(1, 1000)).value,
        "montecarlo": lambda: ro.montecarlo(model, draws=64),
    }
    found = {}
    for name, analysis in runs.items():
        try:
            found[name] = analysis()
        except ro.InputError as error:  # such as a break-even that does not exist
            found[name] = str(error)
    return leaves_of(found)


@pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning")
@pytest.mark.parametrize(
    ("make", "seed"),
    [*product([meeting_plan], range(6)), *product([random_plan], range(2))],
)
def test_every_analysis_gives_the_same_with_merging_off(make, seed, monkeypatch):
    merged = analyses(make(seed))
    never_merge(monkeypatch)
    apart = analyses(make(seed))
    assert apart.keys() == merged.keys()
    assert {key: (x, merged[key]) for key, x in apart.items() if not alike(x, merged[key])} == {}


def printed_policy(model):
    """By decision, the line that `value` prints. One that gives only shares of cases is no rule."""
    policy = model.solved.policy
    lines = zip(dict.fromkeys(rule.decision for rule in policy), policy_lines(policy), strict=True)
    return {decision: line for decision, line in lines if " of cases" not in line}


@pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning")
@pytest.mark.parametrize("make", [meeting_plan, random_plan, random_dated_plan])
@pytest.mark.parametrize("seed", range(15))
def test_a_printed_policy_typed_back_has_the_same_value(make, seed):
    plan = make(seed)
    model = ro.parse(json.dumps(plan))
    typed = ro.parse(json.dumps(plan | {"strategies": {"typed": printed_policy(model)}}))
    assert typed.following("typed").solved.value == pytest.approx(model.solved.value, rel=1e-10)


@pytest.mark.parametrize("name", ["wildcatter", "size-or-wait", "penguin-belmullet"])
def test_the_printed_policy_of_a_bundled_model_can_be_typed_back(name):
    model = ro.load(name)
    model = model.with_parameters({"tariff_high": 150}) if name.startswith("penguin") else model
    lines = printed_policy(model)
    assert any("otherwise" in line for line in lines.values())
    assert model.following(lines).solved.value == pytest.approx(model.solved.value, rel=1e-10)


def test_a_printed_threshold_on_the_plans_own_count_can_be_typed_back():
    farm = "life_years: 1, energy: {gross_mwh_per_unit: 1}, revenue: {tariff: 1}"
    stages = """
    - {name: a, committed: true, reveals: {c: {x: {p: 25%, n: 2}, y: {p: rest, n: 9}}}, build: {0: n}}
    - {name: b, build: {1: 100}}
    """
    model = cash_plan(stages, more=f"farm: {{{farm}, learning: {{progress_ratio: 1}}}}")
    rule = "build b if MW built is at least 5; otherwise stop"
    assert model.following({"b": rule}).solved.value == pytest.approx(0.25 * 2 + 0.75 * 109)


def test_the_switch_does_turn_merging_off(monkeypatch):
    def nodes():
        return len(ro.parse(json.dumps(meeting_plan(0))).solution.tree.question)

    merged = nodes()
    never_merge(monkeypatch)
    assert nodes() > 1.5 * merged


SURVEY = """
- name: survey
  committed: true
  options:
    skip: {set: {p_rich: 50%}}
    test:
      cash: {0: -20}
      reveals:
        reading:
          good: {p: 30%, p_rich: 90%}
          unclear: {p: 40%, p_rich: 50%}
          bad: {p: 30%, p_rich: 10%}
- name: plant
  reveals: {resource: {rich: {p: p_rich, income: 110}, poor: {p: rest, income: -90}}}
  cash: {1: income}
"""


def test_an_inconclusive_reading_is_not_mistaken_for_no_reading():
    test = {"chance": "reading", "likelihoods": {"good": {"y": 1}, "unclear": {"n": 1}, "bad": {"n": 1}}}
    result = ro.information(cash_plan(SURVEY), tests={"is it good": test})
    assert result.perfect[0].adds == pytest.approx(0.3 * 90 + 0.4 * 10 - 11)
    assert result.tests[0].adds == pytest.approx(0.3 * 90 - 11)
    assert [x.decision for x in result.tests[0].readings] == ["skip", "skip"]


def test_parted_paths_keep_the_strategy_being_followed():
    result = ro.information(cash_plan(SURVEY).following({"survey": "test"}))
    assert (result.value, result.perfect[0].value) == pytest.approx((11, 11))
    result = ro.information(cash_plan(SURVEY).following({"plant": "build"}))
    assert (result.value, result.perfect[0].value) == pytest.approx((10, 10))


@pytest.mark.parametrize("digits", range(3, 12))
def test_states_that_differ_in_a_late_digit_stay_apart(digits):
    stages = f"""
    - {{name: first, reveals: {{c: {{same: {{p: 50%}}, more: {{p: rest, x: x + 1}}}}}}}}
    - {{name: second, cash: {{0: x - 1e{digits}}}}}
    """
    assert ro.value(cash_plan(stages, f"{{x: 1e{digits}}}")).value == 0.5


@pytest.mark.parametrize("digits", range(2, 11))
def test_options_that_differ_in_a_late_digit_do_not_tie(digits):
    options = f"{{a: {{cash: {{0: 1e{digits}}}}}, b: {{cash: {{0: 1e{digits} + 1}}}}}}"
    assert ro.value(cash_plan(f"- {{name: s, options: {options}}}")).best == ("b",)


TWO_STEPS = """
- name: first
  committed: true
  observes: &step {price: {process: geometric, volatility: 15%}}
  options: {wait: {}}
- {name: second, observes: *step, cash: {2: price - 140}}
"""


@pytest.mark.parametrize("merging", [True, False])
@pytest.mark.parametrize(
    "condition", ["price >= 150", "price is at least 150", "price - 150 >= 0", "log(price / 150) >= 0"]
)
def test_a_recombined_price_meets_its_threshold(condition, merging, monkeypatch):
    if not merging:
        never_merge(monkeypatch)
    up = 1 / (1 + math.exp(0.15))
    expected = up**2 * (150 * math.exp(0.3) - 140) + 2 * up * (1 - up) * 10
    model = cash_plan(TWO_STEPS, "{price: 150}").following({"second": f"build if {condition}"})
    assert ro.value(model).value == pytest.approx(expected)
    assert round(expected, 2) == 18.34


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("0.1 + 0.2 == 0.3", 1),
        ("0.1 + 0.2 != 0.3", 0),
        ("0.1 + 0.2 > 0.3", 0),
        ("0.1 + 0.2 <= 0.3", 1),
        ("0.3 < 0.1 + 0.2", 0),
        ("1e9 * (0.1 + 0.2 - 0.3) > 0", 0),
        ("-0.3 + 0.1 * 3 > 0", 0),
        ("floor(0.3 / 0.1)", 3),
        ("floor(-0.1 * 3 * 10)", -3),
        ("ceil(1.1 * 100)", 110),
        ("floor(2.99999999999)", 2),
        ("ceil(1e-300)", 1),
        ("1e-300 > 0", 1),
        ("1e12 + 1 > 1e12", 1),
        ("1e12 + 1 - 1e12", 1),
    ],
)
def test_formulas_ignore_rounding_and_nothing_more(formula, expected):
    model = cash_plan(f"- {{name: s, committed: true, cash: {{0: '{formula}'}}}}")
    assert ro.value(model).value == expected


def test_a_later_stage_can_bring_an_exit_forward():
    farm = "{life_years: 20, energy: {gross_mwh_per_unit: 1}, opex: {upkeep: 10}, revenue: {tariff: 0}}"
    stages = """
    - {name: build, committed: true, build: {0: 1}}
    - {name: notice, committed: true, cash: {1: -1}, abandon: 10}
    - {name: close early, committed: true, abandon: 5}
    """
    model = cash_plan(stages, more=f"farm: {farm}")
    assert (ro.value(model).value, ro.cashflow(model).npv) == pytest.approx((-51, -51))


SENSOR = """
format: 1
parameters: {prior: 0.3, hit: 0.9, p_alarm: hit * prior}
tree:
  chance: Sensor
  branches:
    alarm:
      p: p_alarm
      chance: Fault
      branches: {fault: {p: hit * prior / p_alarm, payoff: -100}, sound: {p: rest}}
    quiet:
      p: rest
      chance: Fault
      branches: {fault: {p: (1 - hit) * prior / (1 - p_alarm), payoff: -100}, sound: {p: rest}}
"""


def test_a_division_by_zero_on_a_branch_that_cannot_happen_does_no_harm():
    table = ro.sweep(ro.parse(SENSOR), "prior", (0, 1), points=5).table
    assert list(table["value"]) == pytest.approx([0, -25, -50, -75, -100])
    assert ro.value(ro.parse(SENSOR).with_parameters({"prior": 0})).value == 0
