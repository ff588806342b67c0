"""Slips that leave a model valid, and would give a plausible wrong number in silence."""

import pandas as pd
import pytest

import realoptions as ro

FARM = {
    "life_years": 10,
    "energy": {"gross_mwh_per_unit": 3000},
    "capex": {"plant": "1e6 * mw"},
    "revenue": {"tariff": "price"},
}
PARK = {"name": "park", "build": {2030: 1}}


def plan(farm=(), stages=(PARK,), **more):
    top = {"format": 1, "base_year": 2030, "discount_rate": "8%", "parameters": {"price": 100}}
    return top | {"farm": FARM | dict(farm), "stages": list(stages), **more}


def bids(when):
    auction = {"auction": {"won": {"p": 0.5}, "lost": {"p": "rest"}}}
    bid = {"name": "bid", "year": 2030, "repeat": {"until": 2031}, "when": when, "reveals": auction}
    return plan(
        stages=[bid | {"cash": {"year": -1}}, {"name": "park", "when": "auction is won", "build": {2032: 1}}]
    )


def survey(name, branches):
    seabed = {"sand": {"p": 0.5}, "rock": {"p": "rest"}}
    return {"format": 1, "unknowns": {"Seabed": seabed}, "tree": {"chance": name, "branches": branches}}


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (plan({"learning": {"progress_ratio": "10%", "installed_mw": 1}}), "learning rate of 10%, write 90%"),
        (plan({"energy": {"gross_mwh_per_unit": 876000}}), "100.0 times what it could at full power"),
        (bids("auction is lost"), "no path meets stage 'bid'"),
        (survey("seabed", {"sand": {"p": 0.5}, "rock": {"p": 0.5}}), "write `chance: Seabed`"),
        (plan(stages=[PARK | {"reveals": {"x": {"a": {"p": 1, "cash": -5}}}}]), "`cash` belongs on a stage"),
    ],
)
def test_it_is_valued_with_a_warning(model, said):
    with pytest.warns(ro.InputWarning, match=said):
        assert len(ro.check(model).warnings) == 1


@pytest.mark.parametrize(
    "model",
    [
        bids("auction is not won"),
        bids("price > 1000"),
        plan({"unit_mw": 10, "energy": {"gross_mwh_per_unit": 30000}}),
        survey("Sonar", {"sand": {"p": 0.5}, "rock": {"p": 0.5}}),
    ],
)
def test_what_is_deliberate_gets_none(model):
    assert ro.check(model).warnings == ()


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (survey("seabed", {"sand": {"payoff": 1}, "rock": {"payoff": 2}}), "write `chance: Seabed`"),
        (plan(stages=[PARK | {"reveals": {"x": {"a": {"p": 1, "finale": "true"}}}}]), "write `final: true`"),
        (
            plan(forecasts={"diesel": {"expected": 1}}, stages=[PARK | {"when": "deisel > diesel"}]),
            "Did you mean 'diesel'",
        ),
    ],
)
def test_the_error_gives_the_cure(model, said):
    with pytest.raises(ro.InputError, match=said):
        ro.check(model)


def test_parameters_may_come_as_a_series():
    assert ro.load(plan(), pd.Series({"price": 150})).parameters == {"price": 150}


def test_a_sold_park_says_why_its_lcoe_is_high():
    sale = {
        "name": "exit",
        "options": {"keep": {}, "sell": {"abandon": {"year": 2032, "decommission": False}}},
    }
    kept, sold = (ro.cashflow(plan(stages=[PARK, sale]), f"build,{x}") for x in ("keep", "sell"))
    assert (kept.left_early, sold.left_early) == (False, True)
    assert sold.lcoe == pytest.approx(1e6 / (3000 / 1.08 + 3000 / 1.08**2))
    assert "left early" in str(sold)


def test_one_geared_farm_makes_the_whole_plan_an_equity_value():
    model = plan(stages=[PARK | {"farm": "pilot"}, {"name": "array", "farm": "array", "build": {2031: 1}}])
    farm = model.pop("farm")
    model["farms"] = {"pilot": farm, "array": farm | {"debt": {"rate": "5%", "years": 5, "gearing": "50%"}}}
    assert ro.value(model).basis == "present value in 2030, equity value, real, before tax"
