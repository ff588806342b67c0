"""Plans with time in them: worked values, and what their misuse is told."""

from pathlib import Path

import pytest

import realoptions as ro
from tests.plans.helpers import cash_plan

PLANS = Path(__file__).with_name("dated")


def test_two_sites():
    result = ro.value(PLANS / "two-sites.yaml")
    assert result.options["build"] == pytest.approx(6_855_590.94, abs=0.005)
    first = {rule.decision: rule for rule in reversed(result.policy)}
    assert [first[x].options for x in ("bid", "second bid", "array")] == [("build",)] * 3
    assert first["extension"].options == ("extend",)
    assert (first["full"].options, first["full"].when) == (("far",), ("device is good",))


def test_hidden_pace():
    model = ro.load(PLANS / "hidden-pace.yaml")
    assert ro.value(model).options["build"] == pytest.approx(35384 / 2187, rel=1e-12)
    no_updating = model.with_parameters({"if_fast": 0.55, "if_slow": 0.55})
    assert ro.value(no_updating).options["build"] == pytest.approx(-4.446108, abs=5e-7)


@pytest.mark.parametrize(("cost_of", "millions"), [("average", 35.49), ("last_unit", 29.62)])
def test_capex_of_fifty_mw(cost_of, millions):
    learning = f"{{progress_ratio: 85%, installed_mw: 6, reference_mw: 6, cost_of: {cost_of}}}"
    farm = "life_years: 1, energy: {gross_mwh_per_unit: 1}, revenue: {tariff: 0}, capex: {all: 1e6 * mw}"
    model = cash_plan("- {name: s, build: {0: 50}}", more=f"farm: {{{farm}, learning: {learning}}}")
    assert ro.value(model).options["build"] == pytest.approx(-1e6 * millions, abs=5e3)


UNKNOWN = "unknowns: {u: {good: {p: 50%, v: 10}, bad: {p: rest, v: -12}}}\n"
PARK = "life_years: 5, energy: {gross_mwh_per_unit: 1}, revenue: {tariff: v}"
LEARNED_IF_PAID = (
    "- {name: z, options: {pay: {cash: {0: -9}}, skip: {}}}\n- {name: a, when: z is pay, learns: u}\n"
)


@pytest.mark.parametrize(
    ("stages", "more", "line", "cause"),
    [
        ("- {name: a, cash: {0: v}}", "strategies: {s: {a: build if v > 0}}", 8, "a rule cannot read 'v'"),
        (
            "- {name: a, cash: {0: v}}",
            "strategies: {s: {a: build if u is good}}",
            8,
            "'u' is not yet revealed",
        ),
        ("- {name: a, learns: u, when: v > 0}", "", 6, "a `when` cannot read 'v'"),
        ("- {name: a, set: {w: 2 * v}, options: {b: {when: w > 0}}}", "", 6, "cannot read 'w'"),
        ("- {name: a, build: {0: v + 20}}", f"farm: {{{PARK}}}", 6, "the MW of a `build` cannot read 'v'"),
        (LEARNED_IF_PAID + "- {name: b, when: v > 0}", "", 8, "not learned on every path.*z=skip"),
        ("- {name: a, build: {0: 1}}", f"farm: {{{PARK}, may_close: true}}", 6, "`may_close`.*reads 'v'"),
        (
            LEARNED_IF_PAID + "- {name: b, build: {0: 1}}",
            f"farm: {{{PARK}, may_close: true}}",
            8,
            "`may_close`.*not learned on every path.*z=skip",
        ),
        (
            "- {name: a, learns: u, build: {0: 1}}\n- {name: b, abandon: 3}",
            f"farm: {{{PARK}, may_close: true}}",
            7,
            "cannot be used beside `may_close`",
        ),
        ("- {name: a, build: {0: 1}}", f"farms: {{near: {{{PARK}}}}}", 6, "without saying which farm"),
        ("- {name: a, farm: neer, build: {0: 1}}", f"farms: {{near: {{{PARK}}}}}", 6, "Did you mean 'near'"),
        ("- {name: a, year: 5}\n- {name: b, year: 4, cash: {4: v}}", "", 7, "years out of order"),
        ("- {name: a, year: 5, cash: {4: v}}", "", 6, "4 is before 5"),
        ("- {name: a, repeat: {until: 3}, cash: {0: v}}", "", 6, "In a stage that repeats, write `year`"),
        ("- {name: a, year: 5, repeat: {until: 3}}", "", 6, "repeats until 3, but its first year is 5"),
        ("- {name: a, cash: {year - 1: v}}", "", 6, "'year - 1' is not a year"),
        ("- {name: a, committed: true, options: {b: {when: 1 > 2}}}", "", 6, "nothing to offer"),
        ("- {name: a, learns: w}", "", 6, "there is no unknown 'w'"),
        ("- {name: a, when: b is build}\n- {name: b}", "", 6, "'b' is not yet revealed at 'a'"),
        ("- {name: a, when: u.god > 0.2}", "", 6, "Did you mean 'u.good'"),
        ("- {name: a, options: {b: {when: 1 > 2}, c: {}}}", "strategies: {s: {a: b}}", 8, "not on offer"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*set but never used:realoptions.errors.InputWarning")
def test_misuse_names_the_line_and_the_cause(stages, more, line, cause):
    with pytest.raises(ro.InputError, match=f"line {line}: .*{cause}"):
        ro.compare(cash_plan(stages, more=UNKNOWN + more))


def test_an_unknown_cannot_read_a_forecast():
    more = "forecasts: {f: {expected: 3}}\nunknowns: {u: {a: {p: 50%, v: f}, b: {p: rest, v: 1}}}"
    with pytest.raises(ro.InputError, match="line 8: an unknown holds in every year, so it cannot read 'f'"):
        cash_plan("- {name: a, cash: {0: v}}", more=more)


def test_a_parameter_that_does_not_follow_an_unknown_is_pointed_out():
    with pytest.warns(ro.InputWarning, match="line 4: 'w' is worked out from the parameter 'v' before"):
        cash_plan("- {name: a, cash: {0: w}}", "{v: 1, w: 2 * v}", more=UNKNOWN)


def test_an_unknown_that_undoes_another_is_pointed_out():
    def plan(formula):
        more = f"unknowns: {{u: {{a: {{p: 1, v: 2}}}}, w: {{a: {{p: 1, v: {formula}}}}}}}"
        return cash_plan("- {name: a, cash: {0: v}}", more=more)

    assert ro.value(plan("3 * v")).value == 6
    with pytest.warns(ro.InputWarning, match="'w' replaces the 'v' that 'u' sets"):
        plan("3")


def test_a_belief_is_current_wherever_it_is_read():
    stages = """
    - {name: a, committed: true, learns: u, observes: {c: {sure: {p: 1, held: u.good}}}}
    - {name: b, cash: {0: 10 * held - 5 + 0 * v}}
    """
    assert ro.value(cash_plan(stages, more=UNKNOWN)).value == 2.5


def test_a_stage_can_be_switched_off():
    stages = "- {name: a, when: false, cash: {0: 1}}\n- {name: b, when: true, cash: {0: 2}}"
    assert ro.value(cash_plan(stages)).value == 2


def test_a_rule_on_a_repeated_stage_can_ask_about_its_last_occurrence():
    stages = "- {name: a, repeat: {until: 4}, options: {work: {cash: {year: 10 ** year}}, rest: {}}}"
    assert cash_plan(stages).following({"a": "rest if a is work else work"}).solved.value == 10101
