"""What the form holds. Every field is text as typed, and is blank until it is filled in."""

from typing import Literal

from pydantic import BaseModel

Basis = Literal["unit", "mw", "park", "capex", "mwh"]
"""A cost is for each converter, each MW or the whole park; or a share of capex; or for each MWh."""

MULTIPLIERS: dict[Basis, str] = {"unit": "units", "mw": "mw", "capex": "capex.total"}


class FormCost(BaseModel):
    name: str = ""
    amount: str = ""
    basis: Basis = "unit"


class FormOutcome(BaseModel):
    name: str = ""
    p: str = ""  # not read for the last outcome, which takes the rest
    value: str = ""  # a tariff, or else a percentage of the estimate


class FormChance(BaseModel):
    name: str = ""
    known: Literal["observes", "reveals"] = "reveals"
    changes: str = ""  # tariff, price, yield, learning, capex, or one cost by its position, such as opex.0
    outcomes: list[FormOutcome] = []


class FormStage(BaseModel):
    name: str = ""
    year: str = ""
    mw: str = ""
    tariff: str = ""
    spending: str = ""
    chances: list[FormChance] = []


class FormFile(BaseModel):
    file: str = ""
    period: Literal["", "te", "tp", "tz"] = ""
    sheet: str = ""


class FormPrice(BaseModel):
    year: str = ""
    price: str = ""


class FormPlan(BaseModel):
    name: str = ""
    currency: str = "EUR"
    base_year: str = ""
    rate: str = ""
    inflation: str = ""
    tariff_indexation: Literal["yearly", "none"] = "yearly"

    unit_mw: str = "1"
    life_years: str = "20"
    energy: Literal["yield", "capture", "matrix"] = "yield"
    gross_mwh: str = ""
    site: FormFile = FormFile()
    device: FormFile = FormFile()
    capture: str = ""
    width_m: str = ""
    availability: str = ""

    capex: list[FormCost] = [FormCost(name="converters")]
    opex: list[FormCost] = [FormCost(name="upkeep", basis="capex")]
    decommissioning: str = ""
    progress: str = ""
    installed_mw: str = ""
    reference_mw: str = ""
    cost_of: Literal["average", "last_unit"] = "average"

    income: Literal["tariff", "both", "market"] = "tariff"  # both: a tariff, and then the market
    tariff_years: str = ""
    market: Literal["flat", "curve"] = "flat"
    market_price: str = ""
    prices: list[FormPrice] = [FormPrice(), FormPrice()]
    volatility: str = ""
    reversion: str = ""

    grant: str = ""
    tax: str = ""
    gearing: str = ""
    loan_rate: str = ""
    loan_years: str = ""

    stages: list[FormStage] = [FormStage(name="pilot")]
