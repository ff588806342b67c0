import json

import numpy as np
import pytest
from pytest import approx

import realoptions as ro
from benchmarks.finance_peer import PLAN, RECORD
from realoptions.finance.lcoe import fixed_charge_rate, lcoe_fixed_charge
from realoptions.finance.rates import npv, wacc
from tests.farm.helpers import builds, plan, yearly

SAM = json.loads(RECORD.read_text(encoding="utf-8"))  # its "source" says how it was made


def test_agrees_year_by_year_with_sam_singleowner():
    result = ro.cashflow(PLAN)
    years, items = result.years, result.items
    for ours, theirs in [
        (years["energy_mwh"] * 1000, SAM["cf_energy_net"]),
        (-years["opex"], SAM["cf_operating_expenses"]),
        (items["tax.income"], SAM["cf_fedtax"]),
        (items["tax.credits"], np.add(SAM["cf_ptc_fed"], SAM["cf_itc_total"])),
        (years["net"] - years["tax"], SAM["cf_project_return_pretax"]),
        (years["net"], SAM["cf_project_return_aftertax"]),
    ]:
        assert ours.tolist() == approx(list(theirs), rel=1e-12, abs=1e-6)
    assert result.npv / 1.0812 == approx(SAM["project_return_aftertax_npv"], rel=1e-12)  # a year earlier
    # SAM's search for the IRR stops early: its rate leaves an NPV of about 30 on its own flows.
    flows = SAM["cf_project_return_aftertax"]
    assert abs(npv(result.irr, flows)) < 1e-6 < abs(npv(SAM["project_return_aftertax_irr"] / 100, flows)) < 50


@pytest.mark.filterwarnings("ignore:.*at full power all year")  # one unit stands for the whole plant
def test_fixed_charge_lcoe_agrees_with_sam_lcoefcr():
    macrs = [0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576]
    charge = fixed_charge_rate(wacc(0.12, 0.06, 0.6, 0.25), 20, 0.25, macrs)
    assert charge == approx(SAM["fixed_charge_rate"], rel=1e-12)
    price = lcoe_fixed_charge(
        capex=40e6, opex_per_year=1_205_120, mwh_per_year=26280, fixed_charge_rate=charge
    )
    model = plan(
        life_years=20,
        energy={"gross_mwh_per_unit": 26280},
        capex={"plant": 40e6},
        opex={"fixed": 1.1e6, "production": {"per_mwh": 4}},
        discounting={"wacc": {"equity": 0.12, "debt": 0.06, "debt_share": 0.6}},
        tax={"rate": 0.25, "depreciation": {"table": macrs}},
    )
    assert [price, ro.cashflow(model).lcoe_fixed_charge] == approx([1000 * SAM["lcoe_fcr"]] * 2, rel=1e-12)


@pytest.mark.parametrize(
    ("terms", "paid"),
    [
        ({}, [50, 50, 50, 50]),
        ({"depreciation": {"straight_line": 1}}, [0, 0, 100, 100]),
        ({"depreciation": {"straight_line": 1}, "losses": "used_at_once"}, [-100, 100, 100, 100]),
        ({"depreciation": {"declining_balance": 0.5}}, [0, 50, 75, 75]),
        ({"depreciation": {"table": [0.1, 0.2, 0.7]}}, [80, 60, 0, 60]),
        ({"production_credit": {"per_mwh": 8, "years": 2}}, [0, 0, 0, 40]),
        (
            {"investment_credit": {"share": 0.2, "basis_reduction": 0.5}, "losses": "used_at_once"},
            [-145, 55, 55, 55],
        ),
    ],
)
def test_tax_by_year(terms, paid):
    assert yearly("tax", tax={"rate": 0.2, **terms}) == approx([0, *(-x for x in paid)])


def leaves_after(year, **more):
    return {"name": "leave", "committed": True, "abandon": {"year": year, **more}}


def test_leaving_writes_off_what_is_left():
    tax = {"rate": 0.2, "losses": "used_at_once"}
    assert yearly("tax", builds({0: 1}), leaves_after(2), tax=tax) == approx([0, -50, 50])


def test_leaving_during_construction_saves_the_rest_of_the_capex_and_earns_no_credit():
    tax = {"rate": 0.2, "losses": "used_at_once", "investment_credit": {"share": 0.3, "basis_reduction": 1}}
    flows = yearly("net", builds({0: 1}), leaves_after(1), tax=tax, construction=[0.1, 0.2, 0.7])
    assert flows == approx([-100, -200 + 0.2 * 300])


@pytest.mark.parametrize("seed", range(10))
def test_the_tree_and_the_yearly_accounts_agree_on_every_path(seed):
    random = np.random.default_rng(seed)

    def outcomes(**ranges):
        return {x: {"p": 0.5, **{name: random.uniform(*ends) for name, ends in ranges.items()}} for x in "ab"}

    first = builds({0: 2, 1: "extra"}) | {
        "reveals": {"world": outcomes(price=(20, 90), life=(1, 8), levy=(0, 0.5), part=(0, 1), extra=(0, 3))}
    }
    first["reveals"]["world"]["a"]["extra"] = 0
    leave = {"abandon": {"year": int(random.integers(1, 9)), "decommission": bool(random.integers(2))}}
    second = {"name": "next", "options": {"grow": {"build": {2: 3}}, "leave": leave}}
    model = plan(
        [first, second],
        {"discount_rate": 0.07, "inflation": 0.03},
        life_years="life",
        degradation="levy / 10",
        construction=["part", "1 - part"],
        opex={"rent": {"share_of_revenue": "levy / 5"}, "grid": {"per_mwh": 2}},
        events={"removal": {"at": "end", "cost": 200}},
        revenue={"market_price": "price", "contract_for_difference": {"strike": 60, "years": "life / 2"}},
        indexation={"capex": "yearly", "market": "yearly"},
        learning={"progress_ratio": 0.9},
        grant={"share": "levy", "at_most": 500},
        tax={
            "rate": "levy",
            "depreciation": {"table": ["part", "1 - part"]},
            "losses": str(random.choice(["carried_forward", "used_at_once"])),
            "investment_credit": {"share": 0.1},
        },
    )
    for path in ro.outcomes(model).itertuples():
        alone = ro.cashflow(model, path.number)
        assert alone.npv == approx(path.npv, abs=1e-7)
        assert (alone.lcoe or np.nan) == approx(path.lcoe, nan_ok=True)


def test_break_even_after_tax_is_the_fixed_charge_lcoe():
    model = plan(
        [{"name": "park", "build": {0: 1}}],
        {"discount_rate": 0.08, "parameters": {"price": 50, "levy": 0.3}},
        opex={"upkeep": 40, "rent": {"share_of_revenue": 0.05}},
        revenue={"tariff": "price"},
        tax={"rate": "levy", "losses": "used_at_once", "depreciation": {"declining_balance": 0.4}},
    )
    assert ro.breakeven(model, "price").value == approx(ro.cashflow(model).lcoe_fixed_charge)
    assert ro.cashflow(ro.load(model, {"levy": ro.breakeven(model, "levy").value})).npv == approx(0, abs=1e-4)
