"""The value of information in plans with unknowns, repeats, skipped stages and outcomes that are final."""

import itertools
import json

import pytest
from pytest import approx

import realoptions as ro
from tests.plans.dated_brute_force import BruteForce, random_dated_plan
from tests.plans.helpers import cash_plan
from tests.plans.test_dated import PLANS

OIL = "unknowns: {oil: {dry: {p: 50%, v: -70}, wet: {p: 30%, v: 50}, soaking: {p: rest, v: 200}}}"


def test_knowing_the_pace():
    pace, *results = ro.information(PLANS / "hidden-pace.yaml").perfect
    assert (pace.chances, pace.value, pace.note) == (("pace",), approx(35.389956, abs=5e-7), "")
    assert [x.chances for x in results] == [(f"result {year}",) for year in range(2030, 2034)]


def test_two_sites_against_plans_that_are_told_at_the_start():
    model = ro.load(PLANS / "two-sites.yaml")

    def told(name, share):
        ends = (model.with_parameters({name: p}).solved.value for p in (1, 0))
        return sum(p * value for p, value in zip((share, 1 - share), ends, strict=True))

    def with_odds(outcome, p):
        return ro.parse(model.text.replace(f"{outcome}: {{won: {{p: p_win", f"{outcome}: {{won: {{p: {p}"))

    found = {x.chances[0]: x.value for x in ro.information(model).perfect}
    assert list(found) == ["device", "auction", "retry"]
    assert found["device"] == approx(told("p_good", 0.6))
    assert found["retry"] == approx(sum(with_odds("retry", p).solved.value for p in (0, 1)) / 2)


def test_an_imperfect_test_of_an_unknown_is_the_wildcatters():
    rows = {"dry": (0.1, 0.3, 0.6), "wet": (0.3, 0.4, 0.3), "soaking": (0.5, 0.4, 0.1)}
    likelihoods = {x: dict(zip(("closed", "open", "diffuse"), row, strict=True)) for x, row in rows.items()}
    tests = {"seismic": {"chance": "oil", "cost": 10, "likelihoods": likelihoods}}
    result = ro.information(cash_plan("- {name: drill, cash: {0: v}}", more=OIL), tests=tests)
    assert (result.value, result.tests[0].value, result.perfect[0].value) == approx((20, 22.5, 55))
    readings = result.tests[0].readings
    assert [x.probability for x in readings] == approx([0.24, 0.35, 0.41])
    assert [x.decision for x in readings] == ["build", "build", "stop"]
    assert readings[0].posterior["soaking"] == approx(0.1 / 0.24)


def test_a_chance_that_is_evidence_tells_of_the_truth_on_paths_that_skip_it():
    stages = """
    - name: survey
      committed: true
      options: {skip: {}, run: {cash: {0: -1000}, reveals: {echo: {clear: {p: hit}, faint: {p: rest}}}}}
    - {name: build, cash: {0: v}}
    """
    unknown = "unknowns: {site: {good: {p: 50%, v: 100, hit: 90%}, bad: {p: rest, v: -100, hit: 20%}}}"
    blurred = {"clear": {"y": 0.75, "n": 0.25}, "faint": {"y": 0.25, "n": 0.75}}
    tests = {"rumour": {"chance": "echo", "likelihoods": blurred}}
    result = ro.information(cash_plan(stages, more=unknown), tests=tests)
    assert [x.adds for x in (*result.perfect, result.together)] == approx([50, 45 - 10, 50])
    assert result.tests[0].adds == approx(50 * (0.7 - 0.35))


def test_a_chance_that_only_one_truth_leads_to_is_no_evidence_of_it():
    stages = """
    - {name: pilot, cash: {0: -10}}
    - {name: look, committed: true, learns: site}
    - {name: bid, when: site is good, committed: true,
       reveals: {c: {won: {p: 90%}, lost: {p: rest}}}, cash: {0: v}}
    """
    unknown = "unknowns: {site: {good: {p: 50%, v: 30}, bad: {p: rest, v: 0}}}"
    assert [x.adds for x in ro.information(cash_plan(stages, more=unknown)).perfect] == approx([5, 0])


def test_a_rule_that_reads_a_belief_is_pointed_out():
    model = cash_plan("- {name: drill, cash: {0: v}}", more=OIL).following(
        {"drill": "build if oil.dry < 0.6"}
    )
    assert "belief" in ro.information(model).perfect[0].note


def test_a_plan_whose_every_stage_is_skipped():
    result = ro.information(cash_plan("- {name: drill, when: false, cash: {0: v}}", more=OIL))
    assert (result.value, result.perfect[0].adds, result.options) == (0, 0, ())


@pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning")
@pytest.mark.parametrize("seed", range(16))
def test_random_plans_against_brute_force(seed):
    plan, tolerance = random_dated_plan(seed), 25 if seed % 2 else None
    plain = BruteForce(plan, tolerance)
    outcomes = plan["unknowns"] | {name: chance for name, (chance, _) in plain.chances().items()}
    result = ro.information(ro.load(ro.parse(json.dumps(plan)), risk_tolerance=tolerance))
    for found in [*result.perfect, *([result.together] if 1 < len(result.perfect) < 5 else [])]:
        combinations = itertools.product(*(outcomes[name] for name in found.chances))
        told = (
            BruteForce(plan, tolerance, foreseen=dict(zip(found.chances, x, strict=True)))
            for x in combinations
        )
        ends = [end for case in told if list(case.worlds()) for end in case.ends()]
        assert found.value == approx(plain.worth(ends), rel=1e-8, abs=1e-7)
