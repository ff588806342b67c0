"""From a plan's `farm.operations` to the parks to simulate, and from their results to the cash flow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, distinct_rows
from realoptions.errors import InputError, Place
from realoptions.farm.park import Simulated
from realoptions.language.formula import Formula
from realoptions.language.schema import Spec, formulas_in
from realoptions.language.scope import Scope
from realoptions.model.farm.operations_schema import OperationsSpec, TaskSpec
from realoptions.model.farm.progress import simulation_progress
from realoptions.model.farm.schema import FarmSpec
from realoptions.operations import (
    Climate,
    FailureMode,
    Operations,
    RunTotals,
    Study,
    Task,
    Vessel,
    hourly_weather,
    run_many,
)
from realoptions.operations.missed import Missed, missed_work, warn_of_missed_work
from realoptions.operations.trips import FIRST_REPAIR, INSTALLATION, REMOVAL
from realoptions.parallel import current_executor, started
from realoptions.warned import WarnedCache
from realoptions.waves.devices import Device
from realoptions.waves.sites import Site

MOST_UNITS = 10_000
MOST_JOBS_IN_PLAN = 20_000_000  # over all the parks and runs that one valuation asks for at once

_Number = Callable[[Formula], float]
weather_at = WarnedCache(hourly_weather, maxsize=4)


@dataclass(frozen=True)
class SimulatedCase:
    """One distinct park. Within a plan, which has one `site`, the numbers tell the devices apart."""

    park: Operations
    site: Site
    climate: Climate
    device_numbers: tuple[float, ...]
    device: Device = field(compare=False)

    def study(self, seed: int) -> Study:
        return Study.of(self.park, weather_at(self.site, self.climate, seed), self.device)


def simulated(spec: FarmSpec, scope: Scope) -> Simulated:
    """The mean over the file's runs, on each path and in each trial. `scope` has `mw` and `units`."""
    operations = operations_of(spec)
    found, case_at = cases(spec, scope)
    place = operations.distance_km.place
    if (jobs := operations.runs * sum(case.park.expected_jobs for case in found)) > MOST_JOBS_IN_PLAN:
        fit = int(len(found) * MOST_JOBS_IN_PLAN / jobs)
        raise InputError(
            f"this asks for {operations.runs} runs of each of {len(found):,} parks, which is over the "
            f"limit of {MOST_JOBS_IN_PLAN:,} jobs; about {fit:,} such parks would fit. Lower `runs`, or try "
            "fewer values or --draws.",
            place,
        )
    means = np.zeros((len(found) + 1, len(_ROWS), max((case.park.life_years for case in found), default=1)))
    missed: list[Missed] = []
    progress, sample = simulation_progress.get(), (operations.runs, operations.seed)
    fresh = [case for case in found if (sample, case) not in _mean_life]
    # Workers take whole parks if there are enough to go round, and otherwise the runs of each park.
    with started(_simulate_lives, sample, fresh, worthwhile=len(fresh) >= operations.runs) as results:
        pending = dict(zip(fresh, results, strict=True))
        for index, case in enumerate(found):
            try:
                mean, behind = _mean_life(sample, case, instead=pending.get(case))
            except InputError as error:
                _refuse(scope, case_at != index, error, place)
                continue
            means[index, :, : case.park.life_years] = mean
            missed += behind
            if progress and case in pending:
                progress(index + 1, len(found))
    if not scope.audit.trials:  # a search strays into fleets that nobody proposed
        warn_of_missed_work(missed)
    return for_cash_flow(spec, scope, means[case_at])


def _simulate_lives(sample: tuple[int, int], case: SimulatedCase) -> tuple[Floats, list[Missed]]:
    runs, seed = sample
    accounts = run_many(case.study(seed), runs, seed, current_executor())
    return yearly_rows(case.park, accounts).mean(axis=0), missed_work(case.park, accounts)


_mean_life = WarnedCache(_simulate_lives, maxsize=4096)


_OPEX = ("repairs", "service", "refit", "vessel upkeep")
_ROWS = ("energy", *_OPEX, "installation", "vessels", "removal")


def yearly_rows(park: Operations, accounts: RunTotals) -> Floats:
    """What the cash flow takes from the runs, of shape (runs, `_ROWS`, life). Lump sums fill their row."""
    costs = accounts.costs.sum(axis=2)
    rows: dict[str, Floats | float] = {
        "energy": accounts.energy_mwh,
        "repairs": costs[:, FIRST_REPAIR : FIRST_REPAIR + len(park.failure_modes), 1:].sum(axis=1),
        "service": costs[:, -1, 1:] if park.service else 0.0,
        "refit": costs[:, park.tasks.index(park.refit), 1:] if park.refit else 0.0,
        "vessel upkeep": sum(vessel.bought * vessel.cost_per_year for vessel in park.vessels),
        "installation": costs[:, INSTALLATION, :1],
        "vessels": sum(vessel.bought * vessel.price for vessel in park.vessels),
        "removal": costs[:, REMOVAL, -1:],
    }
    return np.stack([np.broadcast_to(rows[name], accounts.energy_mwh.shape) for name in _ROWS], axis=1)


def for_cash_flow(spec: FarmSpec, scope: Scope, rows: Floats) -> Simulated:
    """`rows` has shape (paths, trials or runs, `_ROWS`, life)."""
    operations = operations_of(spec)
    scale = scope.number(operations.cost_scale)[..., None]
    costs = {name: scale * rows[..., index, :] for index, name in enumerate(_ROWS) if index}
    gross_mwh = (scope.variables["units"] * spec.energy.gross_mwh(scope))[..., None]
    vessels = operations.vessels.values()
    wanted = {
        "repairs": operations.failures,
        "service": operations.service,
        "refit": operations.refit,
        "vessel upkeep": any("cost_per_year" in vessel.model_fields_set for vessel in vessels),
        "installation": True,
        "vessels": any("price" in vessel.model_fields_set for vessel in vessels),
    }
    return Simulated(
        energy_by_age=rows[..., 0, :] / np.where(gross_mwh > 0, gross_mwh, np.inf),
        opex_by_age={name: costs[name] for name in _OPEX if wanted[name]},
        capex={name: costs[name][..., 0] for name in ("installation", "vessels") if wanted[name]},
        removal=costs["removal"][..., 0],
    )


def operations_of(spec: FarmSpec) -> OperationsSpec:
    assert spec.operations
    place = spec.operations.distance_km.place
    if spec.energy.device is None:
        raise InputError(
            "`operations` needs a `site` and a `device` under `energy`, for hourly power.", place
        )
    if "availability" in spec.energy.model_fields_set:
        cause = "`operations` simulates availability, so leave this out. For other causes use `losses`."
        raise InputError(cause, next(formulas_in(spec.energy.availability)).place)
    return spec.operations


def cases(spec: FarmSpec, scope: Scope) -> tuple[list[SimulatedCase], Ints]:
    """The distinct parks, and which of them stands on each path and in each trial; -1 for none."""
    operations = operations_of(spec)
    exists = scope.variables["park MW"] > 0
    units, life = scope.variables["units"], scope.number(spec.life_years)
    scope.require(
        ~exists | ((np.abs(units - units.round()) < 1e-6 * units) & (units <= MOST_UNITS)),
        f"a simulated park needs whole units, at most {MOST_UNITS:,}, but {{:g}} MW makes {{:g}}.",
        spec.unit_mw.place if spec.unit_mw.place.line else operations.distance_km.place,
        scope.variables["mw"],
        units,
    )
    scope.require(
        life == life.round(), "a simulated life must be whole years, not {:g}.", spec.life_years.place, life
    )
    device = list(formulas_in(spec.energy.device))
    # Costs are scaled afterwards, so parks that differ only in `cost_scale` share one simulation.
    formulas = formulas_in([value for key, value in operations if key != "cost_scale"])
    values = {formula: scope.number(formula) for formula in (*formulas, *device)}
    _check_vessels(operations, scope, values)
    if scope.audit.failed.any():  # a trial that has already failed is not simulated
        exists = exists & ~scope.audit.failed
    sizes = np.where(exists, units.round(), 0.0)

    shape = np.broadcast_shapes(sizes.shape, life.shape, *(x.shape for x in values.values()))
    columns = [
        x if x.size == 1 else np.broadcast_to(x, shape).reshape(-1, 1)
        for x in (sizes, life, *values.values())
    ]
    firsts, group = distinct_rows(columns, int(np.prod(shape)))
    found: list[SimulatedCase] = []
    positions = []
    for first in firsts.tolist():
        size, years, *numbers = (column[first % len(column)].item() for column in columns)
        positions.append(len(found) if size else -1)
        if size:
            number = dict(zip(values, numbers, strict=True)).__getitem__
            found.append(
                SimulatedCase(
                    _park(operations, int(size), int(years), number),
                    spec.energy.sea,
                    Climate(**_numbers(operations.synthetic_weather, number)),
                    tuple(map(number, device)),
                    spec.energy.device_at(scope, *divmod(first, shape[1])),
                )
            )
    return found, np.array(positions, np.intp)[group].reshape(shape)


def _check_vessels(spec: OperationsSpec, scope: Scope, values: Mapping[Formula, Floats]) -> None:
    users = (spec.installation, spec.removal, spec.service, spec.refit)
    needed = {user.vessel for user in users if user} | {mode.repair.vessel for mode in spec.failure_modes}
    for name, vessel in spec.vessels.items():
        if name in needed:
            error = InputError(f"there is work for '{name}', but none is bought or hired.", name.place)
            _refuse(scope, values[vessel.bought] + values[vessel.hired] > 0, error, name.place)


def _refuse(scope: Scope, valid: Bools, error: InputError, place: Place) -> None:
    scope.require(valid, error.cause.replace("{", "{{").replace("}", "}}"), error.place or place)


def _numbers(spec: Spec, number: _Number) -> dict[str, float]:
    return {key: number(value) for key, value in spec if isinstance(value, Formula)}


def _park(spec: OperationsSpec, units: int, life_years: int, number: _Number) -> Operations:
    slower = number(spec.duration_scale)

    def task(name: str, given: TaskSpec, in_port: bool = False) -> Task:
        costs = number(given.cost_per_hour), number(given.parts_cost)
        return Task(name, str(given.vessel), slower * number(given.hours), *costs, in_port)

    def scaled(mode: FailureMode) -> FailureMode:
        assert spec.failures
        rate_per_year = mode.rate_per_year * number(spec.failures.rate_scale)
        return FailureMode(
            replace(mode.repair, hours=slower * mode.repair.hours), rate_per_year, mode.power_loss
        )

    vessels = []
    for name, vessel in spec.vessels.items():
        terms = _numbers(vessel, number)
        bought, hired = int(terms.pop("bought")), int(terms.pop("hired"))
        vessels.append(Vessel(str(name), bought=bought, hired=hired, place=name.place, **terms))
    removal = task("removal", spec.removal or spec.installation)
    refit_age = spec.refit.age_years if spec.refit else None
    return Operations(
        units,
        life_years,
        slower * number(spec.distance_km),
        tuple(vessels),
        task("installation", spec.installation),
        removal if spec.removal else replace(removal, parts_cost=0.0),
        tuple(map(scaled, spec.failure_modes)),
        fails_when_stopped=bool(spec.failures and spec.failures.when_stopped),
        service=task("service", spec.service) if spec.service else None,
        service_every_years=number(spec.service.every_years) if spec.service else 1.0,
        refit=task("refit", spec.refit, in_port=True) if spec.refit else None,
        refit_age_years=number(refit_age) if refit_age else life_years / 2,
        lead_years=int(number(spec.delivery.lead_years)),
        deliveries_per_year=number(rate) if (rate := spec.delivery.units_per_year) else None,
    )
