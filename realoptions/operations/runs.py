"""Many lives of one park. Run n depends only on the seed and n, so any executor gives the same result."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, fields

import numpy as np

from realoptions.arrays import Floats, Progress
from realoptions.errors import InputError
from realoptions.operations.accounts import RunTotals, settle
from realoptions.operations.events import live
from realoptions.operations.inputs import Operations
from realoptions.operations.log import Log
from realoptions.operations.trips import FIRST_REPAIR, Routes, plan_routes
from realoptions.operations.weather import Weather
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.bins import TIE
from realoptions.waves.devices import CaptureDevice, Device

MOST_RUNS = 10_000
MOST_TRIPS = 1_000_000
MOST_FAILURES_A_YEAR = 100
_MOST_BATCHES = 64  # each batch carries a copy of the record to its worker


@dataclass(frozen=True, eq=False)
class Study:
    """Everything that the runs of a park share."""

    park: Operations
    routes: Routes
    record_mwh: Floats

    @classmethod
    def of(cls, park: Operations, weather: Weather, device: Device) -> "Study":
        if (rate := sum(mode.rate_per_year for mode in park.failure_modes)) > MOST_FAILURES_A_YEAR:
            raise InputError(
                f"each unit would fail {rate:,.0f} times a year, and the limit is {MOST_FAILURES_A_YEAR}. "
                "The table's rates are for one component in one year."
            )
        routes = plan_routes(park, weather)
        jobs = [1.0] * FIRST_REPAIR + [mode.rate_per_year * park.life_years for mode in park.failure_modes]
        jobs += map(len, park.scheduled_ages)
        visits = [
            sum(each.work_hours / each.least_hours if each.least_hours else 1 for each in own)
            for own in routes
        ]
        trips = park.units * float(np.dot(jobs, visits))
        if trips > MOST_TRIPS:
            raise InputError(
                f"one life of this park may call for {trips:,.0f} trips, and the limit is {MOST_TRIPS:,}. "
                "Simulate fewer units, or check the failure rates and min_visit_hours."
            )
        if isinstance(device, CaptureDevice):  # so that a table's row centred on the cut-in counts half
            runs = weather.hs_m >= device.cut_in_m - TIE
            power_kw = runs * device.running_kw(weather.power_hs_m, weather.te_s)
        else:
            power_kw = device.power_kw(weather.power_hs_m, weather.te_s)
        return cls(park, routes, np.concatenate([[0], power_kw.cumsum() / 1000]))

    def log(self, seed: int, run: int) -> tuple[Log, int]:
        """One run's log, and the hour of the record at which it starts: 1 January of a random year."""
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(run,)))
        weather_hour = HOURS_PER_YEAR * int(random.integers(len(self.record_mwh) // HOURS_PER_YEAR))
        return live(self.park, self.routes, weather_hour, random), weather_hour


def run_many(
    study: Study, runs: int, seed: int, executor: Executor | None = None, progress: Progress | None = None
) -> RunTotals:
    """The accounts of all runs, stacked along a first axis. With no executor they run in this process."""
    if not 1 <= runs <= MOST_RUNS:
        raise InputError(f"runs must be from 1 to {MOST_RUNS:,}, not {runs}.")
    found: list[RunTotals] = []
    for batch in _batches(study, runs, seed, executor):
        found += batch
        if progress:
            progress(len(found), runs)
    return RunTotals(*(np.stack([getattr(run, field.name) for run in found]) for field in fields(RunTotals)))


def _batches(study: Study, runs: int, seed: int, executor: Executor | None) -> Iterator[list[RunTotals]]:
    size = math.ceil(runs / _MOST_BATCHES)
    batches = [range(first, min(first + size, runs)) for first in range(0, runs, size)]
    if executor is None:
        yield from (_run_batch(study, seed, batch) for batch in batches)
        return
    futures = [executor.submit(_run_batch, study, seed, batch) for batch in batches]
    try:
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


def _run_batch(study: Study, seed: int, runs: range) -> list[RunTotals]:
    logs = (study.log(seed, run) for run in runs)
    return [settle(study.park, log, study.record_mwh, weather_hour) for log, weather_hour in logs]
