"""Loans, against SAM, closed forms, and accounts kept a year at a time."""

import json

import numpy as np
import pytest
from pytest import approx

import realoptions as ro
from benchmarks import finance_peer
from realoptions.farm.cashflow import total
from realoptions.farm.closing import closing_cash
from realoptions.farm.park import Exit, park_cash_flow
from realoptions.farm.returns import equity_irr, peak_funding, project_irr
from tests.farm.helpers import builds, plan, yearly

GEARED = ro.bundled()["geared-park"].read_text(encoding="utf-8")
LEVEL = {"rate": 0.1, "years": 3, "gearing": 0.6}


def geared(terms):
    return GEARED.replace("gearing: gearing}", f"{terms}}}")


def flows_of(model):
    return model.solved.accounts.along(()).flows


@pytest.mark.parametrize(
    ("terms", "debt", "npv", "irr"),
    [
        ("gearing: 60%", 1_800_000, 346_983.47, 0.1606428),
        ("dscr: 1.3", 2_009_237.55, 378_942.35, 0.1749198),
        ("dscr: 1.3, gearing: 60%", 1_800_000, 349_819.27, None),
    ],
)
def test_the_bundled_park_has_the_values_that_sam_gives_it(terms, debt, npv, irr):
    model = ro.parse(geared(terms))
    assert ro.value(model).value == approx(npv, abs=0.005)
    assert ro.cashflow(model).items["loan.drawn"].sum() == approx(debt, abs=0.005)
    if irr:
        assert equity_irr(flows_of(model)).item() == approx(irr, abs=2e-6)  # SAM's own precision


@pytest.mark.parametrize("loan", finance_peer.LOANS)
def test_every_year_agrees_with_sam(loan):
    sam = json.loads(finance_peer.RECORD.read_text(encoding="utf-8"))[f"{loan} loan"]
    result = ro.cashflow(ro.parse(finance_peer.geared_plan(loan)))
    exact = {"rel": 1e-11, "abs": 1e-5}
    assert result.years["loan"].cumsum().tolist() == approx(sam["cf_debt_balance"], **exact)
    assert (-result.years["interest"]).tolist() == approx(sam["cf_debt_payment_interest"], **exact)
    assert (-result.items["loan.repaid"]).tolist() == approx(sam["cf_debt_payment_principal"], **exact)
    assert result.years["net"].tolist() == approx(sam["cf_project_return_aftertax"], **exact)
    assert result.npv / 1.0812 == approx(sam["project_return_aftertax_npv"], **exact)


@pytest.mark.parametrize(("price", "debt"), [(400, 3e6), (40, 0)])
def test_a_sculpted_loan_is_neither_above_capex_nor_negative(price, debt):
    model = ro.parse(geared("dscr: 1.3")).with_parameters({"price": price})
    assert ro.cashflow(model).items["loan.drawn"].sum() == approx(debt)


def test_interest_while_building_is_added_and_the_fee_is_paid_at_once():
    farm = {"construction": [0.4, 0.6], "grant": {"at_most": 100}, "debt": LEVEL | {"fee": 0.02}}
    owed = 180 * 1.1 + 360
    payment = owed * 0.1 / (1 - 1.1**-3)
    assert yearly("loan.drawn", **farm) == approx([180, 360, 0, 0, 0, 0])
    assert yearly("net", **farm) == approx([-120 - 0.02 * owed, -240, *[500 - payment] * 3, 500])
    taxed = yearly("tax", **farm, tax={"rate": 0.5, "losses": "used_at_once"})
    assert taxed[:3] == approx([0.01 * owed, 9, -0.5 * (500 - 900 / 4 - 0.1 * owed)])


def test_a_year_that_loses_money_has_no_sculpted_payment():
    farm = {"opex": {"refit": "900 * (age == 2)"}, "debt": {"rate": 0.1, "years": 3, "dscr": 2}}
    assert yearly("net", **farm) == approx([250 / 1.1 + 250 / 1.1**3 - 1000, 250, -400, 250, 500])


def random_farm(seed):
    draw = np.random.default_rng(seed)
    life = int(draw.integers(2, 12))
    debt = {"rate": draw.choice([0, 0.07, 0.2]), "years": int(draw.integers(1, life + 1))}
    debt |= [{"gearing": draw.random()}, {"gearing": 1}, {"dscr": 1.2}, {"dscr": 0.8, "gearing": 0.7}][
        seed % 4
    ]
    return {
        "life_years": life + draw.choice([0, 0.5]),
        "construction": draw.dirichlet(np.ones(draw.integers(1, 4))).tolist(),
        "grant": {"share": draw.random(), "at_most": 500 * draw.random()},
        "opex": {"upkeep": f"{draw.uniform(0, 150)} * age"},
        "events": {"overhaul": {"every": 2, "cost": 90}, "removal": {"at": "end", "cost": 200}},
        "debt": debt,
    }


def leaving(year, decommission=True):
    return {"name": "leave", "committed": True, "abandon": {"year": year, "decommission": decommission}}


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.filterwarnings("ignore:.*does not earn its loan payment")
def test_a_loan_is_repaid_stays_within_capex_and_at_the_discount_rate_changes_nothing(seed):
    farm = random_farm(seed)
    stages = [builds({0: 1, 1: 2}), *([leaving(seed % 7, seed % 2 == 0)] if seed % 3 else [])]
    top = {"discount_rate": farm["debt"]["rate"]}
    model = plan(stages, top, **farm)
    unborrowed = plan(stages, top, **{key: x for key, x in farm.items() if key != "debt"})
    assert ro.value(model).value == approx(ro.value(unborrowed).value)
    assert ro.cashflow(model).npv == approx(ro.value(model).value)
    for flow in flows_of(model):
        balance = total(x for x in flow.lines if x.group == "loan").cumsum()
        assert balance[-1] == approx(0, abs=1e-9) and balance.min() > -1e-9
    for flow in flows_of(plan(stages[:1], top, **farm)):
        capex = -total(x for x in flow.lines if x.group in ("capex", "grant")).sum()
        assert 0 <= flow.park.loan.amount.item() <= capex + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_closing_costs_what_leaving_in_that_year_does(seed):
    tax = {"rate": 0.3, "losses": "carried_forward" if seed < 4 else "used_at_once"}
    [flow] = flows_of(plan(**random_farm(seed), tax=tax))
    for index in np.flatnonzero(flow.time.age > 0).tolist():
        left = park_cash_flow(flow.park, flow.terms, Exit(index)).net().ravel()[index]
        assert left - flow.net().ravel()[index] == approx(closing_cash(flow).ravel()[index], abs=1e-9)


@pytest.mark.parametrize(("rate", "last_year"), [(0, 4), (0.1, 2)])
def test_a_park_runs_on_at_a_loss_to_keep_a_cheap_loan(rate, last_year):
    farm = {"opex": {"upkeep": "505 * (age > 2)"}, "debt": {"rate": rate, "years": 4, "gearing": 0.8}}
    top = {"discount_rate": 0.1}
    left = [ro.value(plan([builds({0: 1}), leaving(year)], top, **farm)).value for year in range(1, 5)]
    assert np.argmax(left) + 1 == last_year
    assert ro.value(plan(top=top, **farm, may_close=True)).value == approx(max(left))


def test_a_loan_is_sized_on_what_is_believed_and_not_on_the_truth():
    unknowns = {"device": {"good": {"p": 0.25, "mwh": 14}, "poor": {"p": 0.75, "mwh": 6}}}
    farm = {"energy": {"gross_mwh_per_unit": "mwh"}, "debt": {"rate": 0, "years": 2, "dscr": 2}}
    top = {"discount_rate": 0.1, "unknowns": unknowns}

    def loans(stage):
        [taken] = plan([stage], top, **farm).expansion.commitments
        [flow] = plan([stage], top, **farm).ledger.cash_flows(taken.option, taken.scope, None)
        return np.broadcast_to(flow.park.loan.amount, taken.scope.shape)

    assert loans(builds({0: 1})).tolist() == [approx([400, 400])]
    assert loans(builds({0: 1}) | {"learns": "device"}).diagonal().tolist() == approx([700, 300])


def test_the_project_is_the_same_park_without_its_loan():
    tax = {"rate": 0.3, "production_credit": {"per_mwh": 2}}
    with_loan, without = flows_of(plan(debt=LEVEL, tax=tax)), flows_of(plan(tax=tax))
    assert project_irr(with_loan) == approx(equity_irr(without))
    assert (peak_funding(with_loan).item(), peak_funding(without).item()) == approx((400, 1000))
    assert with_loan[0].capital().item() == approx(400)


def test_titles_say_whose_value_it_is():
    assert "equity value" in plan(debt=LEVEL).basis and "project value" in plan().basis


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ("years: 9, gearing: 60%", "runs for 9 years, which is longer than the park's life of 8"),
        ("years: 2.5, gearing: 60%", "a whole number of years"),
        ("years: 0, gearing: 60%", "a whole number of years, 1 or more"),
        ("years: 5, gearing: 110%", "'gearing' is 1.1 but must be"),
        ("years: 5, gearing: 60", "For 60 percent, write 60%"),
        ("years: 5, gearing: -10%", "'gearing' is -0.1 but must be"),
        ("years: 5, dscr: 0", "'dscr' is 0 but must be above 0"),
        ("years: 5, dscr: -1", "'dscr' is -1 but must be above 0"),
        ("years: 5, gearing: 60%, fee: 2", "For 2 percent, write 2%"),
        ("years: 5, gearing: 60% - age / 100", "cannot read `age`"),
        ("years: 5", "needs `gearing` for level payments, or `dscr`"),
        (
            "years: 5, dscr: 2}\n  discounting: {wacc: {equity: 9%, debt: 5%, debt_share: 0.5}",
            "the loan twice",
        ),
    ],
)
def test_impossible_terms_name_the_line_and_the_cause(terms, cause):
    text = GEARED.replace("years: 5, gearing: gearing", terms).replace(", gearing: 60%}\n\nfarm", "}\n\nfarm")
    line = text[: text.index(terms) + len(terms)].count("\n") + 1
    with pytest.raises(ro.InputError, match=f"line {line}: .*{cause}"):
        ro.value(ro.parse(text, "plan.yaml"))


def test_a_lattice_refuses_debt():
    text = ro.bundled()["when-to-build"].read_text(encoding="utf-8")
    with pytest.raises(ro.InputError, match="`debt` is for plans"):
        ro.parse(text.replace("\nfarm:\n", "\nfarm:\n  debt: {rate: 5%, years: 5, gearing: 50%}\n"))


@pytest.mark.parametrize("market", [{"market_premium": 0.05}, {"market_return": 0.08}])
def test_capm_gives_the_cost_of_equity(market):
    capm = {"risk_free": 0.03, "beta": 1.4, **market}
    assert ro.cashflow(plan(discounting={"capm": capm})).discount_rates == approx((0.10,))
    wacc = {"equity": capm, "debt": 0.04, "debt_share": 0.5}
    assert ro.cashflow(plan(discounting={"wacc": wacc})).discount_rates == approx((0.07,))
