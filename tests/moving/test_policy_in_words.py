"""What a sampled policy says of states that differ: by yield, by what is built, by evidence or a storm."""

import re

import numpy as np
import pytest

import realoptions as ro
from realoptions.views.outlook import outlook_figure

FARM = {
    "life_years": 10,
    "energy": {"gross_mwh_per_unit": 3000},
    "capex": {"plant": "cost * mw"},
    "revenue": {"market_price": "power"},
}
BASE = {
    "format": 1,
    "base_year": 2030,
    "discount_rate": "8%",
    "parameters": {"cost": 2e6},
    "forecasts": {"power": {"expected": 100, "volatility": "25%", "reversion": 0.3}},
    "farm": FARM,
}
BUILD_OR_WAIT = {"build": {"build": {"year": 1}, "final": True}, "wait": {}}


def sampled(**changes):
    return ro.load({key: x for key, x in (BASE | changes).items() if x is not None}, scenarios=2048)


def words(result):
    return " ".join(str(result).split())


def test_each_yield_has_its_own_closing_price():
    yields = {"low": {"p": 0.3, "mwh": 1600}, "high": {"p": "rest", "mwh": 2000}}
    farm = FARM | {"may_close": True, "energy": {"gross_mwh_per_unit": "mwh"}, "opex": {"upkeep": 150000}}
    stage = {"name": "park", "committed": True, "learns": ["sea"], "build": {2030: 1}}
    result = ro.value(sampled(unknowns={"sea": yields}, farm=farm, stages=[stage]))
    last = {x.state: x.below for x in result.triggers if x.year == 2039 and x.option == "close"}

    def closes_below(mwh):
        """With one year left, run on if next year's expected price pays the upkeep."""
        kept, variance = np.exp(-0.3), 0.25**2 * (1 - np.exp(-0.6 * 9)) / 0.6
        return (
            100 * (150000 / mwh / 100 * np.exp(kept**2 * variance / 2)) ** (1 / kept) * np.exp(-variance / 2)
        )

    assert last == pytest.approx(
        {"mwh = 1,600": closes_below(1600), "mwh = 2,000": closes_below(2000)}, rel=0.05
    )


def yearly_contracts(**stage):
    farms = {"open": FARM, "fixed": FARM | {"revenue": {"tariff": "power"}}}
    learning = {"learning": {"progress_ratio": "90%", "installed_mw": 1}}
    options = {name: {"farm": name, "build": {"year": 1}} for name in farms}
    if stage:
        options = {name: x | {"when": "storm is calm"} for name, x in options.items()}
        options["quit"] = {"when": "storm is hit", "final": True}
    return sampled(
        farm=None,
        parameters={"cost": 5e5},
        farms={name: farm | learning for name, farm in farms.items()},
        stages=[{"name": "add", "year": 2030, "repeat": {"until": 2035}, "options": options, **stage}],
    )


def test_a_stage_that_builds_every_year_shows_every_year():
    result = ro.value(yearly_contracts())
    for year in range(2031, 2036):
        assert re.search(rf"{year} {year - 2030} MW built (open|fixed) if power", words(result))
    [line] = [x for x in outlook_figure(result).axes[0].lines if "likeliest" in x.get_label()]
    assert list(line.get_xdata()) == list(range(2031, 2036))


def test_an_option_that_a_chance_forces_is_put_down_to_that_chance():
    storm = {"storm": {"hit": {"p": "5%"}, "calm": {"p": "rest"}}}
    result = ro.value(yearly_contracts(committed=True, observes=storm))
    assert {x.state.split(" and ")[-1] for x in result.triggers if x.option == "quit"} == {"storm is hit"}
    assert "with storm is hit, take quit" in words(result)


def test_beliefs_are_told_by_the_evidence():
    truths = {
        "low": {"p": 0.5, "mwh": 2800, "p_good": 0.2},
        "high": {"p": "rest", "mwh": 3400, "p_good": 0.8},
    }
    reading = {"reading": {"good": {"p": "p_good"}, "poor": {"p": "rest"}}}
    stages = [
        {"name": "buoy", "cash": {2030: -1}, "reveals": reading},
        {"name": "park", "year": 2031, "repeat": {"until": 2034}, "options": BUILD_OR_WAIT},
    ]
    farm = FARM | {"energy": {"gross_mwh_per_unit": "mwh"}}
    result = ro.value(sampled(unknowns={"sea": truths}, farm=farm, stages=stages))
    assert {x.state for x in result.triggers if x.stage == "park"} == {"reading is good", "reading is poor"}


@pytest.mark.parametrize("seed", [0, 1])
def test_free_waiting_has_no_break_even_but_building_at_once_has(seed):
    stages = [{"name": "park", "year": 2030, "repeat": {"until": 2034}, "options": BUILD_OR_WAIT}]
    model = ro.load(sampled(stages=stages), scenarios=1024, seed=seed)
    found = ro.breakeven(model, "cost")
    assert (found.status, found.value) == ("fades", None)
    assert "only fades towards 0" in words(found)
    income = 3000 * 100 * (1 - 1.08**-10) / 0.08
    assert ro.breakeven(model, "cost", option="build").value == pytest.approx(income, rel=0.005)


def test_a_value_that_falls_straight_to_zero_has_a_break_even():
    toss = {"toss": {"on": {"p": 0.5}, "off": {"p": "rest", "final": True}}}
    found = ro.breakeven(sampled(stages=[{"name": "park", "observes": toss, "build": {2030: 1}}]), "cost")
    assert found.value == pytest.approx(3000 * 100 * (1 - 1.08**-10) / 0.08, rel=0.005)


def test_expected_flows_with_a_loan_tell_the_equity_from_the_project():
    farm = FARM | {"debt": {"rate": "5%", "years": 8, "gearing": "60%"}}
    model = sampled(farm=farm, stages=[{"name": "park", "committed": True, "build": {2030: 1}}])
    flows = ro.cashflow(model)
    assert flows.debt == pytest.approx(0.6 * 2e6)
    assert "Equity IRR" in words(flows)
    assert "Project IRR" in words(flows)
    assert 0 < abs(flows.npv - ro.value(model).value) < 3 * flows.standard_error < 0.02 * 2e6


def test_a_stage_before_the_base_year_is_warned_of():
    with pytest.warns(ro.InputWarning, match="prices move only after `base_year`, which is 2072"):
        ro.value(sampled(base_year=2072, stages=[{"name": "park", "build": {2027: 1}}]))
