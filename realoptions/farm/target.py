"""What a park may cost if it is to meet a target price.

A park that pays its capex at once, and a fixed share of it as opex every year, breaks even when

    capex = price × yearly energy / (annuity factor + opex share).

The price is an LCoE at a discount rate or, equally, a tariff at a target IRR. All of it is before tax.
The cost centres and uncertainty bands are those published for the LiftWEC project; see docs/finance.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from realoptions.display import Result
from realoptions.errors import InputError, raise_all
from realoptions.finance.rates import annuity_factor
from realoptions.units import HOURS_PER_YEAR

if TYPE_CHECKING:
    import pandas as pd

CAPEX_CENTRES = {
    "development": 0.06,
    "structure and prime mover": 0.33,
    "power take-off": 0.14,
    "foundation and moorings": 0.14,
    "offshore cables": 0.035,
    "offshore substation": 0.05,
    "onshore connection": 0.015,
    "installation": 0.13,
    "decommissioning": 0.10,
}
OPEX_CENTRES = {"operation and maintenance": 0.94, "lease and insurance": 0.06}

# How far the true cost may lie below and above an estimate, up to each technology readiness level.
READINESS_BANDS = {3: (-0.30, 0.50), 4: (-0.25, 0.30), 6: (-0.20, 0.20), 8: (-0.15, 0.15), 9: (-0.10, 0.10)}

Range = tuple[float, float] | None
"""The low and high ends of an uncertainty band, or None where no readiness level was given."""

GRID_CAPACITY_FACTORS = (0.20, 0.25, 0.30, 0.35, 0.40, 0.45)
GRID_OPEX_SHARES = (0.02, 0.04, 0.06, 0.08)


@dataclass(frozen=True)
class CostCentre:
    """One part of the capex, or of the yearly opex.

    Attributes
    ----------
    kind : {"capex", "opex"}
        Which of the two it is part of.
    name : str
        What the money pays for, such as "power take-off".
    share : float
        Its share of the capex, or of the opex.
    per_kw : float
        Its budget for each rated kW, and for opex each year.
    range : (float, float) or None
        That budget at the two ends of the band of uncertainty.
    """

    kind: str
    name: str
    share: float
    per_kw: float
    range: Range


@dataclass(frozen=True)
class TargetCost(Result):
    """The most that a park may cost, as `target_cost` returns it. Sums are in the currency of the price.

    Attributes
    ----------
    capex_per_kw, opex_per_kw_year : float
        The capex, and the opex of one year, for each rated kW.
    mwh_per_kw_year : float
        The energy that each rated kW delivers in a year.
    annuity_factor : float
        The yearly payment that repays 1 over the park's life, at the discount rate.
    band : (float, float) or None
        How far a true cost may lie below and above an estimate, such as (-0.3, 0.5). None with no `trl`.
    capex_range, opex_range, lcoe_range : (float, float) or None
        The capex, the opex and the price at the two ends of the band.
    centres : tuple of CostCentre
        The capex and the opex, split by typical shares.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.target_cost(lcoe=120, capacity_factor=0.3, rate=0.05, years=25, opex_share=0.05, trl=4)
    >>> found.band, [round(x) for x in found.lcoe_range]
    ((-0.25, 0.3), [90, 156])
    """

    capex_per_kw: float
    opex_per_kw_year: float
    mwh_per_kw_year: float
    annuity_factor: float
    band: Range
    capex_range: Range
    opex_range: Range
    lcoe_range: Range
    centres: tuple[CostCentre, ...]


def target_cost(
    *,
    lcoe: float,
    capacity_factor: float,
    rate: float,
    years: int,
    opex_share: float,
    availability: float = 1.0,
    trl: int | None = None,
) -> TargetCost:
    """Find the most that a park may cost per kW, if its energy is to meet a target price.

    Capex is paid at once, and a fixed share of it every year as opex. All figures are real and before tax.
    For a tariff and a target IRR, give the tariff as `lcoe` and the IRR as `rate`.

    Parameters
    ----------
    lcoe : float
        The target price per MWh, in any currency.
    capacity_factor : float
        Mean power over rated power, before `availability`, such as 0.3.
    rate : float
        The discount rate a year, such as 0.08.
    years : int
        The park's life, from 1 to 200.
    opex_share : float
        A year's opex as a share of capex, such as 0.05.
    availability : float, default 1
        The share of time that the park runs.
    trl : int, optional
        The technology readiness level, from 1 to 9. It sets the band of uncertainty.

    Returns
    -------
    TargetCost
        The capex and the yearly opex per rated kW, and their split among cost centres.

    Raises
    ------
    InputError
        If a number is out of range, as when a rate of 8% is given as 8.

    References
    ----------
    The method, the cost centres and the bands are those of the LiftWEC project's guidance on setting costs
    from a target LCoE.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.target_cost(lcoe=120, capacity_factor=0.3, rate=0.05, years=25, opex_share=0.05)
    >>> round(found.capex_per_kw), round(found.opex_per_kw_year)
    (2607, 130)
    """
    share = "Write a share as 0.3 or 30%."
    checks = (
        ("price per MWh", lcoe, 0 < lcoe < 1e12, "above 0 and below 1e12."),
        ("capacity factor", capacity_factor, 0 < capacity_factor <= 1, f"above 0 and at most 1. {share}"),
        ("availability", availability, 0 < availability <= 1, f"above 0 and at most 1. {share}"),
        ("rate", rate, -0.5 <= rate < 1, "at least -0.5 and below 1. Write a rate as 0.08 or 8%."),
        ("life", years, years in range(1, 201), "a whole number of years from 1 to 200."),
        ("opex share", opex_share, 0 <= opex_share < 1, f"at least 0 and below 1. {share}"),
        ("readiness level", trl, trl is None or trl in range(1, 10), "a whole number from 1 to 9."),
    )
    raise_all(
        InputError(f"The {name} is {value:g}, but must be {rule}")
        for name, value, ok, rule in checks
        if not ok
    )

    mwh_per_kw_year = HOURS_PER_YEAR / 1000 * capacity_factor * availability
    annuity = float(annuity_factor(rate, years))
    capex = lcoe * mwh_per_kw_year / (annuity + opex_share)
    opex = capex * opex_share
    band = None if trl is None else next(band for level, band in READINESS_BANDS.items() if trl <= level)

    def spread(estimate: float) -> Range:
        return band and (estimate * (1 + band[0]), estimate * (1 + band[1]))

    centres = tuple(
        CostCentre(kind, name, part, part * budget, spread(part * budget))
        for kind, budget, parts in (("capex", capex, CAPEX_CENTRES), ("opex", opex, OPEX_CENTRES))
        for name, part in parts.items()
    )
    return TargetCost(
        capex, opex, mwh_per_kw_year, annuity, band, spread(capex), spread(opex), spread(lcoe), centres
    )


def target_grid(
    *,
    lcoe: float,
    rate: float,
    years: int,
    availability: float = 1.0,
    capacity_factors: Sequence[float] = GRID_CAPACITY_FACTORS,
    opex_shares: Sequence[float] = GRID_OPEX_SHARES,
) -> "pd.DataFrame":
    """Tabulate `target_cost` for each pair of a capacity factor and an opex share.

    Parameters
    ----------
    lcoe : float
        The target price per MWh, in any currency.
    rate : float
        The discount rate a year, such as 0.08.
    years : int
        The park's life, from 1 to 200.
    availability : float, default 1
        The share of time that the park runs.
    capacity_factors : sequence of float, optional
        Mean power over rated power, before `availability`. By default 0.2 to 0.45, in steps of 0.05.
    opex_shares : sequence of float, optional
        A year's opex as a share of capex. By default 0.02 to 0.08, in steps of 0.02.

    Returns
    -------
    pandas.DataFrame
        A row for each pair: `capacity_factor`, `opex_share`, `capex_per_kw` and `opex_per_kw_year`.

    Raises
    ------
    InputError
        If a number is out of range, as when a rate of 8% is given as 8.

    Examples
    --------
    >>> import realoptions as ro
    >>> table = ro.target_grid(lcoe=160, rate=0.1, years=25, capacity_factors=[0.45])
    >>> table["capex_per_kw"].round().tolist()
    [4845.0, 4200.0, 3706.0, 3317.0]
    """
    import pandas as pd

    solve = partial(target_cost, lcoe=lcoe, rate=rate, years=years, availability=availability)
    rows = []
    for factor, share in product(capacity_factors, opex_shares):
        target = solve(capacity_factor=factor, opex_share=share)
        rows.append((factor, share, target.capex_per_kw, target.opex_per_kw_year))
    return pd.DataFrame(rows, columns=["capacity_factor", "opex_share", "capex_per_kw", "opex_per_kw_year"])
