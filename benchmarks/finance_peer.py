"""Run NREL's System Advisor Model on the park of tests/farm/after_tax.yaml. Needs NREL-PySAM.

`python -m benchmarks.finance_peer` records its results in tests/farm/sam_recorded.json, which the tests and
the validation page read, so that neither needs PySAM.
"""

import json
from pathlib import Path

PLAN = Path(__file__).parents[1] / "tests" / "farm" / "after_tax.yaml"
RECORD = PLAN.with_name("sam_recorded.json")

_NO_DEBT_OR_RESERVES = dict.fromkeys(
    ["construction_financing_cost", "cost_debt_fee", "debt_option", "debt_percent", "months_working_reserve"],
    0,
)
_SINGLEOWNER = {
    **_NO_DEBT_OR_RESERVES,
    "analysis_period": 20,
    "inflation_rate": 2,
    "real_discount_rate": 6,
    "system_capacity": 10_000,
    "gen": [3000.0] * 8760,
    "degradation": [0.5],
    "total_installed_cost": 40e6,
    "om_fixed": [500_000],
    "om_capacity": [60],
    "om_production": [4],
    "salvage_percentage": 5,
    "ppa_price_input": [0.22],
    "ppa_escalation": 2,
    "ibi_fed_percent": 10,
    "ibi_fed_percent_tax_fed": 0,
    "ibi_fed_percent_deprbas_fed": 1,
    "federal_tax_rate": [25],
    "state_tax_rate": [0],
    "depr_alloc_macrs_5_percent": 100,
    "depr_alloc_macrs_15_percent": 0,
    "depr_alloc_sl_15_percent": 0,
    "depr_alloc_sl_20_percent": 0,
    "ptc_fed_amount": [0.02],
    "ptc_fed_term": 10,
    "itc_fed_percent": [30],
    "depr_itc_fed_macrs_5": 1,
}
LOANS = {
    "level": "{rate: 6%, years: 15, gearing: 60%}",
    "sculpted": "{rate: 6%, years: 12, dscr: 1.6}",
    "capped": "{rate: 6%, years: 15, dscr: 1.3, gearing: 50%}",
}
"""Each is a `debt` for the same park, and SAM is given it as below."""
_SAM_LOANS = {
    "level": {"term_tenor": 15, "debt_percent": 60},
    "sculpted": {"term_tenor": 12, "debt_option": 1, "dscr": 1.6},
    "capped": {
        "term_tenor": 15,
        "debt_option": 1,
        "dscr": 1.3,
        "dscr_limit_debt_fraction": 1,
        "dscr_maximum_debt_fraction": 50,
    },
}
_FIXED_CHARGE = {
    "annual_energy": 26_280_000,
    "fixed_operating_cost": 1_100_000,
    "variable_operating_cost": 0.004,
}
_FINANCING = {
    "ui_fcr_input_option": 1,
    "c_lifetime": 20,
    "c_inflation": 0,
    "c_equity_return": 12,
    "c_nominal_interest_rate": 6,
    "c_debt_percent": 60,
    "c_tax_rate": 25,
    "c_depreciation_schedule": [20, 32, 19.2, 11.52, 11.52, 5.76],
    "c_construction_cost": [100],
    "c_construction_interest": 0,
    "total_installed_cost": 40e6,
    "sim_type": 1,
    "annual_electricity_consumption": 0,
    "electricity_rate": 0,
}


def _outputs(model, inputs: dict) -> dict:
    for name, value in inputs.items():
        model.value(name, value)
    model.execute()
    return model.Outputs.export()


def singleowner() -> dict:
    """Yearly figures and the NPV start from the year of building. The IRR is in percent."""
    from PySAM import Singleowner

    outputs = _outputs(Singleowner.default("MEwaveSingleOwner"), _SINGLEOWNER)
    names = "cf_energy_net cf_operating_expenses cf_fedtax cf_ptc_fed cf_itc_total cf_project_return_pretax"
    names += " cf_project_return_aftertax project_return_aftertax_npv project_return_aftertax_irr"
    return {name: outputs[name] for name in names.split()}


def geared(loan: str) -> dict:
    """The same with one of the `LOANS`. SAM's "project" flows and returns are then the equity's."""
    from PySAM import Singleowner

    inputs = _SINGLEOWNER | {"term_int_rate": 6} | _SAM_LOANS[loan]
    outputs = _outputs(Singleowner.default("MEwaveSingleOwner"), inputs)
    names = "size_of_debt min_dscr cf_debt_balance cf_debt_payment_interest cf_debt_payment_principal"
    names += " cf_pretax_dscr cf_project_return_aftertax project_return_aftertax_npv"
    return {name: outputs[name] for name in [*names.split(), "project_return_aftertax_irr"]}


def geared_plan(loan: str) -> str:
    return PLAN.read_text(encoding="utf-8").replace("  tax:\n", f"  debt: {LOANS[loan]}\n  tax:\n")


def fixed_charge() -> dict:
    """SAM's own fixed charge rate, and its LCoE per kWh at that rate."""
    from PySAM import Lcoefcr, LcoefcrDesign

    rate = _outputs(LcoefcrDesign.new(), _FIXED_CHARGE | _FINANCING)["fixed_charge_rate_calc"]
    outputs = _outputs(Lcoefcr.new(), _FIXED_CHARGE | {"capital_cost": 40e6, "fixed_charge_rate": rate})
    return {"fixed_charge_rate": rate, "lcoe_fcr": outputs["lcoe_fcr"]}


if __name__ == "__main__":
    import PySAM

    source = f"PySAM {PySAM.__version__}, run by python -m benchmarks.finance_peer"
    results = {"source": source, **singleowner(), **fixed_charge()}
    results |= {f"{loan} loan": geared(loan) for loan in LOANS}
    lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in results.items())
    RECORD.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
