"""Many simulated lives of one park of a plan: their means, how sure those are, and sweeps over parameters."""

import itertools
import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from realoptions.analysis.simulation.park import Chosen, choose_park
from realoptions.analysis.simulation.windows import TRIP_HOURS, WeatherWindows, weather_windows, windows_in
from realoptions.arrays import Floats, Progress
from realoptions.display import Result
from realoptions.errors import InputError
from realoptions.farm.park import ParkFlow, Simulated
from realoptions.finance.irr import irr
from realoptions.finance.metrics import discounted_payback
from realoptions.loader import Source, load
from realoptions.model.farm.operations import for_cash_flow, operations_of, weather_at, yearly_rows
from realoptions.model.solved import Route
from realoptions.operations import Operations, RunTotals, run_many
from realoptions.operations.accounts import COST_KINDS, VESSEL_MEASURES, WEEKS_PER_YEAR
from realoptions.operations.log import CAUSES
from realoptions.operations.missed import Missed, missed_work, warn_of_missed_work
from realoptions.operations.trips import FIRST_REPAIR
from realoptions.warned import with_warnings

MOST_SWEEP_POINTS = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation(Result):
    """One park's simulated life, as means over the runs.

    Costs are positive and in base-year prices, before learning.

    Attributes
    ----------
    name, basis : str
        The plan's name, and the terms in which its money is counted.
    path : tuple of str
        The branches that lead to the park.
    year, units : int
        When the park is built, and its number of devices.
    runs, seed : int
        How many lives were simulated, and from which seed.
    availability : float
        The share of unit-hours in which a unit could give any power.
    energy_availability : float
        Energy over what it would be with no outage.
    energy_mwh : float
        The park's energy in a year, after the plan's losses and degradation.
    failures, services, refits : float
        Over the life: the failures that arose, and the services and refits that were done.
    installation_cost, opex_per_year, removal_cost : float
        The costs of the simulated activities only.
    npv : float
        The park's alone, without any stage's `cash`.
    irr, lcoe, payback_years : float or None
        Its rate of return, cost per MWh and discounted payback. Each is None if any run has none.
    intervals : mapping
        The 95% confidence interval of each mean above, by its name. None after a single run.
    years : pandas.DataFrame
        `year`, `availability`, `energy_mwh`, and the opex of each activity.
    tasks : pandas.DataFrame
        For each `task`: the jobs `due` and `done`, and the life's `parts`, `labour`, `vessels` and `cost`.
    downtime : pandas.DataFrame
        `down_hours` and `lost_mwh`, by `task` and `cause`.
    vessels : pandas.DataFrame
        For each `vessel`: `trips`, `sea_hours`, `use`, `hires` and `hire_days`.
    windows : WeatherWindows
        The weather windows for the vessels' wave limits.
    by_run : pandas.DataFrame
        A row for each run, and a column for each mean.
    units_available : pandas.DataFrame
        By week: the `year`, and the `mean`, `p10` and `p90` of the runs.
    warnings : tuple of str
        Reasons to doubt the result.

    Examples
    --------
    >>> import realoptions as ro
    >>> result = ro.simulate(ro.load("fleet-100", {"unit_count": 5}), runs=2)
    >>> result.tasks.set_index("task").done[["installation", "refit"]].tolist()
    [5.0, 5.0]
    """

    name: str
    basis: str
    path: tuple[str, ...]
    year: int
    units: int
    runs: int
    seed: int
    availability: float
    energy_availability: float
    energy_mwh: float
    failures: float
    services: float
    refits: float
    installation_cost: float
    opex_per_year: float
    removal_cost: float
    npv: float
    irr: float | None
    lcoe: float | None
    payback_years: float | None
    intervals: Mapping[str, tuple[float, float] | None]
    years: pd.DataFrame
    tasks: pd.DataFrame
    downtime: pd.DataFrame
    vessels: pd.DataFrame
    windows: WeatherWindows
    by_run: pd.DataFrame = field(repr=False)
    units_available: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class SimulationSweep(Result):
    """A park's simulated life at every point of a grid of parameters.

    Attributes
    ----------
    name, currency : str
        The plan's.
    weather : str
        A description of the record that was used.
    runs, seed : int
        How many lives were simulated at each point, and from which seed.
    parameters : tuple of str
        The columns of `points` that were swept.
    points : pandas.DataFrame
        A row for each point: the parameters, then each mean of `Simulation`, such as `npv`, with the ends
        of its 95% confidence interval, such as `npv_low` and `npv_high`.
    warnings : tuple of str
        Reasons to doubt the result.

    Examples
    --------
    >>> import realoptions as ro
    >>> sweep = ro.simulate_sweep("fleet-100", {"unit_count": [2, 4], "workboats": [1, 2]}, runs=2)
    >>> sweep.parameters, len(sweep.points)
    (('unit_count', 'workboats'), 4)
    """

    name: str
    currency: str
    weather: str
    runs: int
    seed: int
    parameters: tuple[str, ...]
    points: pd.DataFrame
    warnings: tuple[str, ...] = ()


@with_warnings
def simulate(
    source: Source,
    runs: int | None = None,
    seed: int | None = None,
    *,
    path: Route = (),
    year: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate one park's installation, failures and maintenance, hour by hour through the site's weather.

    The method follows Teillant, Costello, Weber and Ringwood (2012).

    Parameters
    ----------
    source : model, path or name
        A plan whose farm has an `operations` section.
    runs, seed : int, optional
        How many lives to simulate, and the seed of their luck. The defaults are the plan's own.
    path : str or sequence of str, optional
        The branches that lead to the park, as for `cashflow`. The default is the likeliest path.
    year : int, optional
        Which park on the path, by the year in which it is built. The default is the first.
    executor : concurrent.futures.Executor, optional
        Shares the runs among workers, and changes no result.
    progress : callable, optional
        Called with the runs done and their total.

    Returns
    -------
    Simulation
        Mean availability, energy, costs and NPV with their confidence intervals, and tables of the causes.

    Raises
    ------
    InputError
        If the plan has no `operations`, the path builds no such park, or a trip fits no weather window.

    Examples
    --------
    >>> import realoptions as ro
    >>> result = ro.simulate(ro.load("fleet-100", {"unit_count": 10}), runs=4, seed=1)
    >>> result.units, result.refits, len(result.by_run)
    (10, 10.0, 4)
    >>> low, high = result.intervals["availability"]
    >>> 0.8 < low < result.availability < high < 1
    True
    """
    found, missed = _simulate(choose_park(source, path, year), runs, seed, executor, progress)
    warn_of_missed_work(missed)
    return found


def _simulate(
    chosen: Chosen, runs: int | None, seed: int | None, executor: Executor | None, progress: Progress | None
) -> tuple[Simulation, list[Missed]]:
    spec, case, scope = chosen.farm.spec, chosen.case, chosen.farm.sized(chosen.scope)
    operations, park = operations_of(spec), case.park
    runs, seed = operations.runs if runs is None else runs, operations.seed if seed is None else seed
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}.")
    accounts = run_many(case.study(seed), runs, seed, executor, progress)
    costs = for_cash_flow(spec, scope, yearly_rows(park, accounts)[None])
    flow = chosen.farm.cash_flow(chosen.scope, chosen.year, simulated=costs)
    by_run = _measures(park, accounts, costs, flow)
    means = by_run.mean(skipna=False).to_dict()
    first_year = flow.first_year + int((flow.time.age < 1).sum())
    found = Simulation(
        name=chosen.plan.name,
        basis=chosen.plan.basis,
        path=chosen.path,
        year=chosen.year,
        units=park.units,
        runs=runs,
        seed=seed,
        **{str(name): None if math.isnan(mean) else mean for name, mean in means.items()},  # type: ignore[arg-type]
        intervals={
            name: _interval(by_run[name].to_numpy(), share="availability" in name) for name in by_run.columns
        },
        years=_years(accounts, costs, flow, first_year),
        tasks=_tasks(park, accounts, scope.number(operations.cost_scale).item()),
        downtime=_downtime(park, accounts),
        vessels=pd.DataFrame(
            {
                "vessel": [vessel.name for vessel in park.vessels],
                **dict(zip(VESSEL_MEASURES, accounts.vessels.mean(axis=0).T, strict=True)),
            }
        ),
        windows=_windows(chosen, (), TRIP_HOURS, seed),
        by_run=by_run,
        units_available=_units_available(accounts, first_year - park.lead_years),
    )
    return found, missed_work(park, accounts)


@with_warnings
def simulate_sweep(
    source: Source,
    values: Mapping[str, Sequence[float]],
    runs: int | None = None,
    seed: int | None = None,
    *,
    path: Route = (),
    year: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> SimulationSweep:
    """Simulate a park at every combination of some parameters' values, each with the same seed.

    Parameters
    ----------
    source : model, path or name
        A plan whose farm has an `operations` section.
    values : mapping of str to sequence of float
        The values to try for each parameter. There may be 1,000 combinations.
    runs, seed : int, optional
        How many lives to simulate, and the seed of their luck. The defaults are the plan's own.
    path : str or sequence of str, optional
        The branches that lead to the park, as for `cashflow`. The default is the likeliest path.
    year : int, optional
        Which park on the path, by the year in which it is built. The default is the first.
    executor : concurrent.futures.Executor, optional
        Shares the runs among workers, and changes no result.
    progress : callable, optional
        Called with the runs done and their total.

    Returns
    -------
    SimulationSweep
        Its `points` have a row for each combination.

    Raises
    ------
    InputError
        If a parameter is unknown, there are too many points, or `simulate` would fail at one of them.

    Examples
    --------
    >>> import realoptions as ro
    >>> sweep = ro.simulate_sweep("fleet-100", {"unit_count": [5, 10]}, runs=2)
    >>> sweep.points[["unit_count", "refits"]]
       unit_count  refits
    0         5.0     5.0
    1        10.0    10.0
    """
    model = load(source)
    count = math.prod(map(len, values.values()))
    if not values or not 1 <= count <= MOST_SWEEP_POINTS:
        raise InputError(f"a sweep needs a parameter, and from 1 to {MOST_SWEEP_POINTS:,} points in all.")
    for name in values:
        model.check_parameter(name)
    rows: list[dict[str, float | None]] = []
    missed: list[Missed] = []

    def step(done: int, total: int) -> None:
        if progress:
            progress(len(rows) * total + done, count * total)

    for point in itertools.product(*values.values()):
        given = dict(zip(values, map(float, point), strict=True))
        try:
            chosen = choose_park(model.with_parameters(given), path, year)
            found, behind = _simulate(chosen, runs, seed, executor, step)
        except InputError as error:
            tried = ", ".join(f"{name} = {value:g}" for name, value in given.items())
            raise InputError(f"{error.cause} This happens with {tried}.", error.place) from None
        row: dict[str, float | None] = {f"set.{x}" if x in found.intervals else x: given[x] for x in given}
        for name, interval in found.intervals.items():
            low, high = interval or (None, None)
            row |= {name: getattr(found, name), f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
        missed += behind
    warn_of_missed_work(missed)
    points = pd.DataFrame(rows, dtype=float)
    parameters = tuple(points.columns[: len(values)])
    return SimulationSweep(
        model.name, model.currency, found.windows.weather, found.runs, found.seed, parameters, points
    )


def plan_windows(
    source: Source,
    limits_m: Sequence[float],
    trip_hours: float,
    seed: int | None,
    path: Route,
    year: int | None,
) -> WeatherWindows:
    """The windows at a plan's site; with no limits given, for those of its vessels."""
    plan = load(source)
    farms = [farm.spec for farm in plan.farms if farm.spec.energy.site]
    is_simulated = any(farm.operations and not farm.energy.lacks_periods for farm in farms)
    if len(farms) == 1 and not is_simulated and (limits_m or farms[0].operations):
        # No park can be simulated, so there is none to choose, and the site alone must serve.
        if operations := farms[0].operations:
            vessels = operations.vessels.values()
            limits_m = limits_m or [float(plan.scope().number(x.wave_limit_m).flat[0]) for x in vessels]
        return weather_windows(farms[0].energy.heights, limits_m, trip_hours, seed or 0)
    chosen = choose_park(plan, path, year)
    return _windows(
        chosen, limits_m, trip_hours, operations_of(chosen.farm.spec).seed if seed is None else seed
    )


def _windows(chosen: Chosen, limits_m: Sequence[float], trip_hours: float, seed: int) -> WeatherWindows:
    case = chosen.case
    limits_m = limits_m or sorted({vessel.wave_limit_m for vessel in case.park.vessels})
    return windows_in(weather_at(case.site, case.climate, seed), limits_m, trip_hours)


def _measures(park: Operations, accounts: RunTotals, costs: Simulated, flow: ParkFlow) -> pd.DataFrame:
    runs = len(accounts.due)
    cost, mwh = flow.levelised()
    gross_mwh = accounts.gross_mwh.sum(axis=1)
    measures = {
        "availability": accounts.availability.mean(axis=1),
        "energy_availability": accounts.energy_mwh.sum(axis=1) / np.where(gross_mwh > 0, gross_mwh, np.nan),
        "energy_mwh": flow.energy_mwh.yearly().sum(axis=-1) / park.life_years,
        "failures": accounts.due[:, FIRST_REPAIR : FIRST_REPAIR + len(park.failure_modes)].sum(axis=1),
        "services": accounts.done[:, -1] if park.service else 0.0,
        "refits": accounts.done[:, park.tasks.index(park.refit)] if park.refit else 0.0,
        "installation_cost": costs.capex["installation"],
        "opex_per_year": sum(yearly.mean(axis=-1) for yearly in costs.opex_by_age.values()),
        "removal_cost": costs.removal,
        "npv": flow.npv(),
        "irr": irr(flow.net()).rate,
        "lcoe": cost / np.where(mwh > 0, mwh, np.nan),
        "payback_years": discounted_payback(flow.net() * flow.discount),
    }
    return pd.DataFrame({name: np.broadcast_to(x, (1, runs))[0] for name, x in measures.items()}, dtype=float)


def _interval(values: Floats, share: bool) -> tuple[float, float] | None:
    from scipy.special import stdtrit

    if len(values) < 2 or np.isnan(values).any():
        return None
    reach = stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values))
    low, high = float(values.mean() - reach), float(values.mean() + reach)
    return (max(low, 0.0), min(high, 1.0)) if share else (low, high)


def _years(accounts: RunTotals, costs: Simulated, flow: ParkFlow, first_year: int) -> pd.DataFrame:
    life = accounts.availability.shape[1]
    return pd.DataFrame(
        {
            "year": first_year + np.arange(life),
            "availability": accounts.availability.mean(axis=0),
            "energy_mwh": flow.energy_mwh.yearly()[0, :, -life:].mean(axis=0),
            **{name.replace(" ", "_"): yearly[0].mean(axis=0) for name, yearly in costs.opex_by_age.items()},
        }
    )


def _tasks(park: Operations, accounts: RunTotals, cost_scale: float) -> pd.DataFrame:
    costs = cost_scale * accounts.costs.sum(axis=-1).mean(axis=0)
    return pd.DataFrame(
        {
            "task": [task.name for task in park.tasks],
            "due": accounts.due.mean(axis=0),
            "done": accounts.done.mean(axis=0),
            **dict(zip(COST_KINDS, costs.T, strict=True)),
            "cost": costs.sum(axis=1),
        }
    )


def _downtime(park: Operations, accounts: RunTotals) -> pd.DataFrame:
    table = pd.DataFrame(
        itertools.product([task.name for task in park.tasks], CAUSES), columns=["task", "cause"]
    )
    table["down_hours"] = accounts.down_hours.mean(axis=0).ravel()
    table["lost_mwh"] = accounts.lost_mwh.mean(axis=0).ravel()
    return table[(table["down_hours"] > 0) | (table["lost_mwh"] > 0)].reset_index(drop=True)


def _units_available(accounts: RunTotals, first_year: int) -> pd.DataFrame:
    low, high = np.quantile(accounts.units_available, [0.1, 0.9], axis=0)
    year = first_year + (np.arange(len(low)) + 0.5) / WEEKS_PER_YEAR
    return pd.DataFrame(
        {"year": year, "mean": accounts.units_available.mean(axis=0), "p10": low, "p90": high}
    )
