"""The yearly cash flow of one path through a plan, and the measures of its return."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import get_args

import numpy as np
import pandas as pd

from realoptions.analysis.loans import LoanSummary, loans_of
from realoptions.arrays import Floats
from realoptions.display import Result
from realoptions.farm.cashflow import COSTS, CashFlow, Group, without_rounding
from realoptions.farm.measures import ParkMeasures, park_measures
from realoptions.farm.park import ParkFlow
from realoptions.finance.irr import irr, irr_roots
from realoptions.finance.metrics import deepest_deficit, discounted_payback
from realoptions.finance.rates import real_rate
from realoptions.loader import Source, load
from realoptions.model.solved import Route
from realoptions.warned import with_warnings


@dataclass(frozen=True)
class Closure:
    """A park that `may_close`, and closes before the end of its life.

    Attributes
    ----------
    built : int
        The park's `build` year.
    closes : int
        The last year in which it runs.
    last_year : int
        The last year in which it would have run, had it stayed open.
    """

    built: int
    closes: int
    last_year: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Statement(ParkMeasures, Result):
    """The yearly cash flow of one path and the measures of its return, as `cashflow` returns them.

    Money in is positive and money out negative, in the model's currency and in the prices of the year it is
    paid. Measures are nominal and after any tax, unless said otherwise. Rates are fractions a year. A
    measure that has no meaning is None. With a loan, the flows, `npv`, payback and the profitability index
    are the equity's.

    Attributes
    ----------
    name, basis, currency : str
        The plan's name, what kind of money its values are, and its currency.
    nominal : bool
        False if the plan has no inflation, so that every figure is real.
    path : tuple of str
        Each branch that was taken, such as "pilot=build".
    probability : float
        The chance of the path if its decisions are taken, over all truths.
    truth : dict of str to str
        The outcome that is assumed for each unknown.
    truth_probability : float
        The chance of that truth, given the path.
    closures : tuple of Closure
        The parks that close early.
    left_early : bool
        Whether a park is sold or abandoned. Its LCoE then counts only the energy made until that year.
    mean_of : int
        Where forecasts move, the number of scenarios over which each flow is a mean. Otherwise 0.
    standard_error : float
        Of `npv`, where that is a mean over scenarios. It errs on the high side. Otherwise 0.
    scenario : int or None
        The number of the scenario, if a single one is shown.
    npv, npv_before_tax : float
        The net present value in the base year.
    project_npv : float
        The NPV as if nothing were borrowed, at the same discount rates.
    irr, irr_before_tax : float or None
        The project's rate of return, as if nothing were borrowed. Of several, it is the highest at which
        NPV turns negative as the rate rises.
    irr_real : float or None
        `irr` net of inflation. None also if the path's parks differ in inflation.
    equity_irr : float or None
        The rate of return of the owner's flows, after loans.
    all_irrs, all_equity_irrs : tuple of float
        Every rate at which the project's NPV, or the equity's, is zero.
    payback_years : float or None
        The years from the first flow until the discounted total stays at or above zero.
    profitability_index : float or None
        1 + `npv` over the present value of the capital committed, less what is borrowed for it.
    discount_rates : tuple of float
        Each rate that the path's parks use.
    peak_funding : float
        The deepest that the owner's undiscounted running total goes below zero, as a positive number.
    debt : float
        The sum borrowed.
    min_dscr, llcr : float or None
        The lowest yearly cover and the lowest loan-life cover of any loan in `loans`.
    loans : tuple of LoanSummary
        The terms and the cover of each park's loan.
    lcoe : float or None
        Discounted cost over discounted energy, per MWh and before tax: a price that is flat in the money of
        each year. No LCoE counts grants, credits or a stage's `cash`.
    lcoe_real : float or None
        The same for a price in base-year money that rises with inflation.
    lcoe_si_ocean : float or None
        The LCoE by SI Ocean's short formula, with an annuity factor.
    lcoe_fixed_charge : float or None
        The LCoE by NREL's fixed charge rate, which pays the tax too.
    cost_per_mwh : float or None
        All capex, opex and events over all energy, with neither discounted.
    capacity_factor : float or None
        The energy delivered, over rated power × 8,760 h a year.
    kwh_per_capex : float or None
        The mean kWh a year for each unit of currency of capex.
    costs : pandas.DataFrame
        A row for each item, with costs positive: its `group`, `name`, `total`, `share` of the group,
        `present_value`, part of the `lcoe`, and undiscounted cost `per_mwh`.
    years : pandas.DataFrame
        `year`, `energy_mwh`, a column for each group such as `capex`, then `net` and `present_value`.
    items : pandas.DataFrame
        `year`, and a column `group.name` for each item. A single scenario adds `forecast.name` for each
        price.
    loan_years : pandas.DataFrame
        A row for each loan and year: `built`, `year`, `drawn`, `interest`, `repaid`, the closing `balance`,
        `operating_cash` (revenue less opex), the agreed `payment`, and their ratio `dscr`.
    table : pandas.DataFrame
        `years` and `items` together and, with loans, their closing `balance` and lowest `dscr`.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> flows = ro.cashflow("geared-park")
    >>> flows.years.set_index("year").loc[2030, ["capex", "loan", "net"]].round().tolist()
    [-3000000.0, 1800000.0, -1200000.0]
    """

    name: str
    basis: str
    currency: str
    nominal: bool
    path: tuple[str, ...]
    probability: float
    truth: Mapping[str, str] = field(default_factory=dict)
    truth_probability: float = 1.0
    closures: tuple[Closure, ...] = ()
    left_early: bool = False
    mean_of: int = 0
    standard_error: float = 0.0
    scenario: int | None = None
    npv: float
    npv_before_tax: float
    irr: float | None
    irr_before_tax: float | None
    irr_real: float | None
    all_irrs: tuple[float, ...]
    project_npv: float
    equity_irr: float | None
    all_equity_irrs: tuple[float, ...]
    peak_funding: float
    debt: float
    min_dscr: float | None
    llcr: float | None
    loans: tuple[LoanSummary, ...]
    loan_years: pd.DataFrame
    cost_per_mwh: float | None
    payback_years: float | None
    profitability_index: float | None
    discount_rates: tuple[float, ...]
    costs: pd.DataFrame
    years: pd.DataFrame
    items: pd.DataFrame
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        """`years` and `items` together and, with loans, their closing `balance` and lowest `dscr`."""
        table = self.years.merge(self.items)
        if not self.loans:
            return table
        loans = self.loan_years.groupby("year", as_index=False).agg({"balance": "sum", "dscr": "min"})
        return table.merge(loans, how="left").fillna({"balance": 0.0})


@with_warnings
def cashflow(source: Source, path: Route = ()) -> Statement:
    """Give the yearly cash flow of one path through a plan, with its NPV, IRR, LCoE and loan cover.

    With unknowns, the flows are those under one truth: by default the likeliest, given the path. With
    moving forecasts, they are the mean over all scenarios that take the branches named.

    Parameters
    ----------
    source : Model, dict, path or str
        A plan, as for `load`.
    path : str, sequence of str or int, optional
        Branches in order, such as "build,optimistic", or a path's number in `outcomes`. Where it is silent,
        the path starts, and takes the likeliest outcomes and the best options. A step such as "device=weak"
        picks the truth of an unknown. With moving forecasts, a number picks one scenario.

    Returns
    -------
    Statement
        The flows by year and by item, and the measures of return.

    Raises
    ------
    InputError
        If the model is faulty, is not a plan, or has no such path.

    References
    ----------
    Costello and Pecher, "Economics of WECs", section 5.3.3, define NPV, IRR, payback and LCoE.

    Examples
    --------
    >>> import realoptions as ro
    >>> flows = ro.cashflow("geared-park")
    >>> round(flows.npv), round(flows.equity_irr, 3), round(flows.min_dscr, 2)
    (346983, 0.161, 1.4)
    >>> ro.cashflow("penguin-belmullet", "build,pessimistic").path[:2]
    ('pilot=build', 'cost=pessimistic')
    """
    plan = load(source)
    taken = plan.solved.require_accounts().along(path)
    flows = sorted(taken.flows, key=lambda flow: flow.first_year)
    parks = [flow for flow in flows if isinstance(flow, ParkFlow) and flow.park.mw > 0]
    years, sums = _by_year(flows)
    groups = [group for group in get_args(Group) if group in sums]
    items = [name for group in groups for name in sums if name.startswith(f"{group}.")]
    columns = [*(["energy_mwh"] if plan.farms else []), *groups, "net", "present_value"]

    project = _by_year([flow.without_loans() for flow in flows])[1]
    npv, rate = float(sums["present_value"].sum()), _known(irr(project["net"]).rate)
    loans, loan_years = loans_of(parks, plan.place)
    capital = sum(flow.capital().item() for flow in flows)
    inflation = {np.asarray(flow.terms.inflation).item() for flow in parks}
    begun = np.trim_zeros(sums["present_value"], "f")
    measures, producing = park_measures(parks), [flow for flow in flows if flow.levelised()[1] > 0]
    if taken.mean_of and producing:  # the expected cost over the expected energy
        cost, mwh = np.sum([flow.levelised() for flow in flows], axis=0)
        measures = replace(measures, lcoe=float(cost / mwh))
    prices = {f"forecast.{name}": [x.get(year) for year in years] for name, x in taken.forecasts.items()}
    costs = _costs(flows if taken.mean_of else parks, measures.lcoe)
    return Statement(
        name=plan.name,
        basis=plan.basis,
        currency=plan.currency,
        nominal=any(farm.nominal for farm in plan.farms),
        path=taken.steps,
        probability=taken.probability,
        truth=taken.truth,
        truth_probability=taken.truth_probability,
        left_early=any(map(_is_left_early, parks)),
        mean_of=taken.mean_of,
        standard_error=taken.standard_error,
        scenario=taken.scenario,
        closures=tuple(filter(None, map(_closure, parks))),
        npv=npv,
        npv_before_tax=npv - sum(flow.npv(["tax"]).item() for flow in flows),
        irr=rate,
        irr_before_tax=_known(irr(project["before tax"]).rate),
        irr_real=float(real_rate(rate, *inflation)) if rate is not None and len(inflation) == 1 else None,
        all_irrs=irr_roots(project["net"]),
        project_npv=float(project["present_value"].sum()),
        equity_irr=_known(irr(sums["net"]).rate),
        all_equity_irrs=irr_roots(sums["net"]),
        peak_funding=float(deepest_deficit(sums["net"])),
        debt=float((sums["loan.drawn"] + sums["loan.interest_added"]).sum()),
        min_dscr=min((loan.min_dscr for loan in loans if loan.min_dscr is not None), default=None),
        llcr=min((loan.llcr for loan in loans if loan.llcr is not None), default=None),
        loans=loans,
        loan_years=loan_years,
        cost_per_mwh=float(costs["per_mwh"].sum()) if sums["energy_mwh"].any() else None,
        payback_years=_known(discounted_payback(begun)) if len(begun) else None,
        profitability_index=1 + npv / capital if capital > 0 else None,
        discount_rates=tuple(dict.fromkeys(np.asarray(flow.terms.discount_rate).item() for flow in parks)),
        **asdict(measures),
        costs=costs,
        years=pd.DataFrame({"year": years, **{name: sums[name] for name in columns}}),
        items=pd.DataFrame({"year": years, **{name: sums[name] for name in items}, **prices}),
    )


def _last_and_full_age(flow: ParkFlow) -> tuple[int, int]:
    """The age at which a park stops, and the age at which it would if it ran for its whole life."""
    return int(flow.time.last_age.item()), int(np.ceil(flow.park.life_years).item())


def _is_left_early(flow: ParkFlow) -> bool:
    last_age, full_age = _last_and_full_age(flow)
    return flow.park.closes_at is None and last_age < full_age


def _closure(flow: ParkFlow) -> Closure | None:
    last_age, full_age = _last_and_full_age(flow)
    if flow.park.closes_at is None or last_age == full_age:
        return None
    finished = flow.first_year - int(flow.time.age[0])
    return Closure(flow.park.year, finished + last_age, finished + full_age)


def _known(number: Floats) -> float | None:
    return None if np.isnan(number) else float(number)


def _by_year(flows: Sequence[CashFlow]) -> tuple[range, defaultdict[str, Floats]]:
    first = min((flow.first_year for flow in flows), default=0)
    years = range(first, max((flow.first_year + flow.discount.shape[-1] for flow in flows), default=0))
    sums = defaultdict[str, Floats](lambda: np.zeros(len(years)))
    for flow in flows:
        span = slice(flow.first_year - first, flow.first_year - first + flow.discount.shape[-1])
        sums["energy_mwh"][span] += flow.energy_mwh.yearly().ravel()
        sums["present_value"][span] += (flow.net() * flow.discount).ravel()
        for line in flow.lines:
            totals = ["net"] if line.group == "tax" else ["net", "before tax"]
            for name in (line.group, f"{line.group}.{line.name}", *totals):
                sums[name][span] += line.yearly().ravel()
    for name in ("net", "before tax"):
        sums[name] = without_rounding(sums[name])
    return years, sums


def _costs(parks: Sequence[CashFlow], lcoe: float | None) -> pd.DataFrame:
    """Costs are positive here. The `lcoe` column adds up to the LCoE, so it charges rent on that price."""
    mwh = sum(flow.present(flow.energy_mwh).item() for flow in parks)
    sums = defaultdict[tuple[str, str], Floats](lambda: np.zeros(3))
    for group in COSTS:
        for flow, line in [(park, x) for park in parks for x in park.lines if x.group == group]:
            present = at_lcoe = -flow.present(line).item()
            if line.revenue_share is not None:
                at_lcoe = (lcoe or 0) * (line.revenue_share * flow.present(flow.energy_mwh)).item()
            sums[group, line.name] += (
                -line.yearly().sum(),
                present,
                at_lcoe / mwh if lcoe is not None else np.nan,
            )
    rows = [(*key, *values) for key, values in sums.items()]
    table = pd.DataFrame(rows, columns=["group", "name", "total", "present_value", "lcoe"])
    whole = table.groupby("group")["total"].transform("sum")
    table.insert(3, "share", table["total"] / whole.where(whole != 0))
    energy = sum(flow.energy_mwh.yearly().sum() for flow in parks)
    table["per_mwh"] = table["total"] / (energy or np.nan)
    return table
