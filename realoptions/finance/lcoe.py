"""Two short formulas for the levelised cost of energy. The general one is `CashFlow.levelised`."""

from numpy.typing import ArrayLike

from realoptions.arrays import Floats, Number
from realoptions.finance.rates import annuity_factor, npv
from realoptions.units import HOURS_PER_YEAR


def lcoe_si_ocean(
    *,
    capex_per_kw: Number,
    opex_per_kw_year: Number,
    capacity_factor: Number,
    rate: Number,
    years: Number,
) -> Floats:
    """The SI Ocean project's LCoE per MWh. Here its decommissioning term is part of the levelised opex."""
    return (capex_per_kw * annuity_factor(rate, years) + opex_per_kw_year) / (
        capacity_factor * HOURS_PER_YEAR / 1000
    )


def fixed_charge_rate(
    rate: Number, years: Number, tax_rate: Number = 0.0, depreciation: ArrayLike = ()
) -> Floats:
    """The yearly revenue, per unit of capex, that repays the capex and the tax on that revenue.

    `depreciation` holds the shares of capex deducted in years 1, 2, and so on, discounted at `rate`.
    """
    deducted = npv(rate, depreciation) / (1 + rate)
    return annuity_factor(rate, years) * (1 - tax_rate * deducted) / (1 - tax_rate)


def lcoe_fixed_charge(
    *, capex: Number, opex_per_year: Number, mwh_per_year: Number, fixed_charge_rate: Number
) -> Number:
    """NREL's fixed-charge LCoE per MWh, as the System Advisor Model computes it."""
    return (fixed_charge_rate * capex + opex_per_year) / mwh_per_year
