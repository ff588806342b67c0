"""Pooled losses and taxed cash, against a company's accounts kept a year at a time."""

import itertools

import numpy as np
import pytest
from pytest import approx

import realoptions as ro
from tests.farm.helpers import plan, yearly

POOLED = {"rate": 0.25, "losses": "pooled"}
STUDY = {"name": "study", "committed": True, "cash": {0: -400}, "taxed": True}


def park(year, tariff, **more):
    return {"name": f"park {year}", "committed": True, "set": {"paid": tariff}, "build": {year: 1}, **more}


def company_tax(profits, rate):
    losses, due = 0.0, []
    for profit in profits:
        due.append(rate * max(profit - losses, 0))
        losses = max(losses - profit, 0)
    return due


def test_a_pilots_losses_shelter_a_later_parks_profit():
    # The pilot loses 150 in each of years 1 to 4, and the next park makes 250 in each of years 3 to 6.
    stages, revenue = (park(0, 10), park(2, 50)), {"tariff": "paid"}
    assert yearly("tax", *stages, revenue=revenue, tax={"rate": 0.25}) == approx([0, 0, 0, *[-62.5] * 4])
    assert yearly("tax", *stages, revenue=revenue, tax=POOLED) == approx([0, 0, 0, 0, 0, -37.5, -62.5])


def test_a_deductible_study_waits_for_profit():
    taxes = yearly("tax", STUDY, park(1, 50), revenue={"tariff": "paid"}, tax=POOLED)
    assert taxes == approx([0, 0, 0, -25, -62.5, -62.5])


def test_an_owner_with_other_income_deducts_at_once_and_is_taxed_on_a_sale():
    sale = {"name": "sale", "committed": True, "cash": {1: 80}, "taxed": True}
    assert yearly("tax", STUDY, sale, tax={"rate": 0.25, "losses": "used_at_once"}) == approx([100, -20])


def test_one_park_is_taxed_the_same_pooled_or_alone():
    terms = {"rate": 0.3, "depreciation": {"straight_line": 2}, "production_credit": {"per_mwh": 4}}
    top, discounting = {"discount_rate": 0.1}, {"rate": 0.05}
    alone, pooled = (
        plan(top=top, tax=x, discounting=discounting) for x in (terms, terms | {"losses": "pooled"})
    )
    assert ro.value(pooled).value == approx(ro.value(alone).value, rel=1e-12)


def random_case(seed):
    random = np.random.default_rng(seed)
    return (*random.uniform(5, 70, 3).round(1), round(random.uniform(0, 600)), round(random.uniform(0, 900)))


def staged(case, losses, **farm):
    first, high, low, fee, price = map(float, case)
    market = {"market": {"high": {"p": 0.4, "paid": high}, "low": {"p": "rest", "paid": low}}}
    stages = [
        park(0, first) | ({"cash": {0: -fee}, "taxed": True} if losses == "pooled" and fee else {}),
        {"name": "more", "year": 1, "observes": market, "options": {"build": {"build": {1: 1}}, "wait": {}}},
        {"name": "exit", "year": 3, "options": {"sell": {"abandon": 3, "cash": {3: price}}}},
    ]
    tax = {"rate": 0.25, "losses": losses}
    return plan(stages, {"discount_rate": 0.07}, revenue={"tariff": "paid"}, tax=tax, **farm)


def by_hand(case, tariff, builds, sells):
    first, _, _, fee, price = case
    cash, profit = np.zeros((2, 6))
    cash[0] = profit[0] = -fee
    for year, paid in [(0, first), (1, tariff)][: 1 + builds]:
        last = 3 if sells else year + 4
        cash[year] -= 1000
        cash[year + 1 : last + 1] += 10 * paid
        profit[year + 1 : last + 1] += 10 * paid - 250
        profit[last] -= 250 * (year + 4 - last)  # what is not yet written off
    cash[3] += price * sells
    return (cash - company_tax(profit, 0.25)) @ 1.07 ** -np.arange(6)


@pytest.mark.parametrize("seed", range(25))
def test_a_staged_plan_matches_the_best_of_all_policies(seed):
    case = random_case(seed)
    ways = list(itertools.product([0, 1], repeat=2))
    high, low = (max(by_hand(case, tariff, *way) for way in ways) for tariff in case[1:3])
    model = staged(case, "pooled")
    assert ro.value(model).value == approx(0.4 * high + 0.6 * low, rel=1e-10)
    for builds, sells in [(1, 1), (1, 0), (0, 1)]:
        path = ["low", "more=build" if builds else "wait", "sell" if sells else "exit=stop"]
        assert ro.cashflow(model, path).npv == approx(by_hand(case, case[2], builds, sells), rel=1e-10)


@pytest.mark.parametrize("seed", range(15))
def test_pooling_never_raises_the_tax(seed):
    case = (*random_case(seed)[:3], 0, 300)
    alone, pooled = (staged(case, losses) for losses in ("carried_forward", "pooled"))
    assert (ro.outcomes(pooled)["npv"] >= ro.outcomes(alone)["npv"] - 1e-9).all()
    paid = [
        ro.cashflow(x, ["high", "more=build", "exit=stop"]).years["tax"].cumsum() for x in (alone, pooled)
    ]
    assert (paid[1] >= paid[0] - 1e-9).all()


@pytest.mark.filterwarnings("ignore:.*does not earn its loan payment")
def test_the_project_irr_leaves_interest_out_of_the_pooled_tax():
    case, path = (20, 70, 30, 100, 0), ["high", "more=build", "exit=stop"]
    geared = ro.cashflow(staged(case, "pooled", debt={"rate": 0.1, "years": 3, "gearing": 0.6}), path)
    plain = ro.cashflow(staged(case, "pooled"), path)
    assert (geared.irr, geared.project_npv) == approx((plain.irr, plain.npv), rel=1e-10)


def test_pooling_works_with_moving_prices_and_in_a_workbook(tmp_path):
    def valued(volatility):
        forecasts = {"forecasts": {"power": {"expected": 50, "volatility": volatility}}}
        return plan(
            [STUDY, park(1, 0) | {"set": {}}], forecasts, revenue={"market_price": "power"}, tax=POOLED
        )

    assert ro.value(valued(1e-6)).value == approx(2000 - 1400 - 150, abs=0.01)
    ro.report(staged((10, 70, 30, 100, 500), "pooled"), tmp_path / "report.xlsx")
    assert (tmp_path / "report.xlsx").stat().st_size


@pytest.mark.parametrize(
    ("stage", "tax", "cause"),
    [
        (STUDY, {"rate": 0.25}, "losses: pooled"),
        ({"name": "park", "build": {0: 1}, "taxed": True}, POOLED, "`taxed` is for `cash`"),
    ],
)
def test_misuse_names_the_line_and_the_cause(stage, tax, cause):
    with pytest.raises(ro.InputError, match=rf"plan.json, line \d+: .*{cause}"):
        plan([stage], tax=tax)
