"""Numbers typed as in accounts are refused with the way out, or read with a warning that says how."""

import json
import re
from pathlib import Path

import pytest

import realoptions as ro

CASES = Path(__file__).parent / "cases"


def tree(value="1", more=""):
    return ro.parse(
        f"format: 1\nparameters:\n  cost: 1000\n  rate: 5%\n  x: {value}\n{more}\n"
        "tree: {decision: d, branches: {go: {payoff: x - cost * rate}, stop: {}}}"
    )


def said(text):
    return " ".join(text.split())


def test_a_sum_in_brackets_keeps_its_value_and_check_shows_the_warning(run):
    result = run("value", str(CASES / "brackets.yaml"), "--json")
    assert json.loads(result.stdout)["value"] == pytest.approx(500 + 100 / 1.08)
    assert "line 8: '(500)' is read as +500" in result.stderr
    checked = said(run("check", str(CASES / "brackets.yaml")).stdout)
    assert "Write -500" in checked
    assert "no faults found" not in checked


@pytest.mark.parametrize(
    ("setting", "value", "way_out"),
    [
        ("rate=8%-10%", -0.02, "NAME=LOW:HIGH"),
        ("rate=8-10%", 7.9, "NAME=LOW:HIGH"),
        ("high_tariff=200-240", -40, "NAME=LOW:HIGH"),
        ("high_tariff=200 – 240", -40, "NAME=LOW:HIGH"),
        ("high_tariff=240-200", 40, "(240-200)"),
        ("high_tariff=+20", 20, "240"),
        ("unit_cost=+10%", 0.1, "3000000 * (1 + 10%)"),
        ("unit_cost=-10 %", -0.1, "3000000 * (1 - 10 %)"),
        ("unit_cost=110%", 1.1, "3000000 * 110%"),
        ("unit_cost=3e6+10%", 3000000.1, "3e6 * (1 + 10%)"),
        ("unit_cost=3.000", 3, "3000"),
        ("unit_cost=3.125", 3.125, "3125"),
        ("low_tariff=high_tariff - 10%", 219.9, "high_tariff * (1 - 10%)"),
        ("progress=-5%", -0.05, "0.88 * (1 - 5%)"),
    ],
)
def test_a_doubtful_new_value_keeps_its_reading_and_gives_the_way_out(setting, value, way_out):
    name, text = setting.split("=")
    with pytest.warns(ro.InputWarning, match=f"--set {name}: .* is read .*{re.escape(way_out)}"):
        assert ro.load("starter", {name: text}).parameters[name] == pytest.approx(value)


def test_the_command_line_shows_the_doubt(run):
    assert "subtraction, which gives -40" in run("value", "starter", "--set", "high_tariff=200-240").stderr
    assert "--risk-tolerance: '50.000'" in run("value", "wildcatter", "--risk-tolerance", "50.000").stderr
    assert "write 3000" in run("sensitivity", "starter", "unit_cost=3.000:4.000", "--points", "2").stderr


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(5%)", 0.05),
        ("( 1.5e6 )", 1.5e6),
        ("2.500", 2.5),
        ("-12.750", -12.75),
        ("3.000 * cost", 3000),
        ("200-240", -40),
        ("200 – 240", -40),
        ("8% - 10%", -0.02),
        ("100 + 10%", 100.1),
        ("cost - 10%", 999.9),
        ("100+-10", 90),
        ("min(cost, 2,500)", 2),
        ("50/50", 1),
        ("2030/31", 2030 / 31),
        ("2030-12-31", 1987),
    ],
)
def test_a_doubtful_number_in_a_file_keeps_its_value(text, value):
    with pytest.warns(ro.InputWarning, match="line 5: .* is read"):
        assert tree(text).parameters["x"] == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        *("1.025", "0.500", "8.250%", "3.000e6", "8 %", "+2%", "−5", "–5", "1_000", "1/3", "(-500)"),
        *("1 - 30%", "1-30%", "100% - 30%", "1 + 2%", "rate + 1%", "2040 - 2030", "(200 - 240)"),
        *("cost * (1 + 10%)", "max(0,100)", "min(50, 100)"),
    ],
)
def test_plain_arithmetic_raises_no_doubt(text):
    assert tree(text).warnings == ()


@pytest.mark.parametrize("year", ["2030", "year", "year + 2"])
def test_cash_may_be_a_sum_of_costs_but_not_a_range(year):
    plan = f"format: 1\nbase_year: 2030\ndiscount_rate: 0\nstages: [{{name: a, cash: {{{year}: AMOUNT}}}}]"
    assert ro.parse(plan.replace("AMOUNT", "-10 - 3")).warnings == ()
    with pytest.warns(ro.InputWarning, match="subtraction"):
        ro.parse(plan.replace("AMOUNT", "10-30"))


def test_sound_new_values_and_payoffs_raise_no_doubt():
    assert ro.load("starter", {"rate": "-1%", "progress": "90%", "unit_cost": 3.125}).reading_warnings == ()
    assert ro.parse("format: 1\ntree: {decision: d, branches: {go: {payoff: 50 - 70}}}").warnings == ()


@pytest.mark.parametrize(
    ("text", "way_out"),
    [
        *((x, "Write 2500000") for x in ("1,000", "1 000", "1\u202f000", "1'000", "0,5", "3.000.000")),
        *((x, "Leave out units") for x in ("5M", "5 m", "3k", "2 million", "€5", "5 €", "EUR 5", "4 MEUR")),
        *((x, "Give one value") for x in ("200 to 240", "200..240", "±10%", "100 +/- 10")),
        *((x, "-2500000") for x in ("(1,000)", "500-")),
        *((x, "as 8%") for x in ("8 percent", "8% p.a.")),
        ("\u20145", "plain hyphen"),
        ("~5", "number alone"),
    ],
)
def test_what_is_no_arithmetic_is_refused_with_the_way_out(text, way_out):
    for read in (lambda: tree(text), lambda: ro.load(tree(), {"x": text})):
        with pytest.raises(ro.InputError, match=way_out):
            read()


def test_signed_percentages_in_a_file_are_changes_to_the_value():
    with pytest.warns(ro.InputWarning, match="line 5: .*changes to that value: 900 to 1100"):
        (bar,) = ro.tornado(CASES / "percent-range.yaml").bars
    assert (bar.low, bar.high, bar.value_low, bar.value_high) == pytest.approx((900, 1100, 150, 0))


@pytest.mark.parametrize(
    ("argument", "ends"),
    [
        ("unit_cost=-10%:+10%", [2.7e6, 3.3e6]),
        ("unit_cost=0:+20%", [3e6, 3.6e6]),
        ("rate=-5%:5%", [0.0855, 0.0945]),
    ],
)
def test_signed_percentages_on_the_command_line_are_changes_to_the_value(run, argument, ends):
    result = run("sensitivity", "starter", argument, "--points", "2", "--json")
    assert json.loads(result.stdout)["points"] == pytest.approx(ends)
    assert "read as changes to that value" in result.stderr


def test_percentages_that_span_the_value_are_its_own():
    assert ro.sweep(tree(), "rate", ("-10%", "+10%"), points=2).points == pytest.approx([-0.1, 0.1])


def test_a_distribution_between_signed_percentages_is_drawn_round_the_value():
    with pytest.warns(ro.InputWarning, match="changes to that value"):
        model = tree(
            "100", "uncertainty: {cost: {distribution: triangular, low: -10%, mode: 0%, high: +40%}}"
        )
    assert ro.montecarlo(model, draws=4000).table["cost"].mean() == pytest.approx(1100, abs=6)  # 3.5 errors


@pytest.mark.parametrize("given", ["[90%, 110%]", "{distribution: normal, sd: 10%}"])
def test_other_percentages_for_a_large_parameter_earn_a_warning(given):
    with pytest.warns(ro.InputWarning, match="though cost is 1000"):
        tree("1", f"uncertainty: {{cost: {given}}}")
