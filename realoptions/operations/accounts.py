"""From the log of one life to its energy, availability, costs and vessel use."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from realoptions.arrays import Floats
from realoptions.operations.inputs import Operations
from realoptions.operations.log import CAUSES, Completion, Hire, Log, Outage, Trip
from realoptions.operations.trips import INSTALLATION, REMOVAL
from realoptions.units import HOURS_PER_YEAR

COST_KINDS = ("parts", "labour", "vessels")
VESSEL_MEASURES = ("trips", "sea_hours", "use", "hires", "hire_days")
WEEKS_PER_YEAR = 52


@dataclass(frozen=True, eq=False)
class RunTotals:
    """The totals of one run; for many, each array gains a first axis of runs.

    Energy and downtime cover the running years. In `costs`, year 0 holds the whole installation and the last
    year the whole removal, whenever the weather let them happen.
    """

    gross_mwh: Floats  # (life,)
    energy_mwh: Floats  # (life,)
    availability: Floats  # (life,), the share of unit-hours in which a unit could give any power
    units_available: Floats  # (weeks from the first delivery,)
    costs: Floats  # (tasks, COST_KINDS, life + 1)
    due: Floats  # (tasks,)
    done: Floats  # (tasks,)
    down_hours: Floats  # (tasks, CAUSES)
    lost_mwh: Floats  # (tasks, CAUSES)
    vessels: Floats  # (vessels, VESSEL_MEASURES)


def settle(park: Operations, log: Log, record_mwh: Floats, weather_hour: int) -> RunTotals:
    """`record_mwh` is one unit's energy from the start of the record to each hour, and to its end."""

    def mwh_until(hours: Floats) -> Floats:
        repeats, within = np.divmod(hours + weather_hour, len(record_mwh) - 1)
        whole = within.astype(np.intp)
        in_hour = (within - whole) * (record_mwh[whole + 1] - record_mwh[whole])
        return np.asarray(repeats * record_mwh[-1] + record_mwh[whole] + in_hour)

    tasks = len(park.tasks)
    _, task, cause, start, end, loss = _columns(log.outages, Outage._fields)
    stopped = (loss == 1).astype(float)
    years = np.linspace(park.start_hour, park.end_hour, park.life_years + 1)
    weeks = np.linspace(0, park.end_hour, WEEKS_PER_YEAR * (park.lead_years + park.life_years) + 1)
    gross_mwh = park.units * np.diff(mwh_until(years))
    lost_mwh = _spread(loss, mwh_until(start), mwh_until(end), mwh_until(years))
    units_down = _spread(stopped, start, end, weeks) / np.diff(weeks)

    def by_cause(amounts: Floats) -> Floats:
        cells = (task * len(CAUSES) + cause).astype(np.intp)
        return np.bincount(cells, amounts, tasks * len(CAUSES)).astype(float).reshape(tasks, -1)

    first, last = np.clip([start, end], park.start_hour, park.end_hour)
    return RunTotals(
        gross_mwh=gross_mwh,
        energy_mwh=np.maximum(gross_mwh - lost_mwh, 0),
        availability=np.maximum(1 - _spread(stopped, start, end, years) / (park.units * HOURS_PER_YEAR), 0),
        units_available=np.maximum(park.units - units_down, 0),
        costs=_costs(park, log),
        due=np.array(log.due, float),
        done=np.bincount([done.task for done in log.completions], minlength=tasks).astype(float),
        down_hours=by_cause(stopped * (last - first)),
        lost_mwh=by_cause(loss * (mwh_until(last) - mwh_until(first))),
        vessels=_vessel_use(park, log),
    )


def _columns(rows: Sequence[tuple[float, ...]], fields: tuple[str, ...]) -> Floats:
    return np.fromiter(chain.from_iterable(rows), float).reshape(-1, len(fields)).T


def _spread(weights: Floats, starts: Floats, ends: Floats, edges: Floats) -> Floats:
    """The weighted length of many intervals that falls between each pair of edges."""
    points = np.concatenate([starts, ends]).clip(edges[0], edges[-1])
    steps = np.concatenate([weights, -weights])
    cell = np.searchsorted(edges[1:-1], points)
    cells = len(edges) - 1
    change = np.bincount(cell, steps, cells)
    level_before = change.cumsum() - change
    return np.asarray(
        level_before * np.diff(edges) + np.bincount(cell, steps * (edges[cell + 1] - points), cells)
    )


def _costs(park: Operations, log: Log) -> Floats:
    costs = np.zeros((len(park.tasks), len(COST_KINDS), park.life_years + 1))

    def book(kind: str, task: Floats, hour: Floats, amounts: Floats) -> None:
        year = np.clip((hour - park.start_hour) // HOURS_PER_YEAR + 1, 1, park.life_years)
        year = np.select([task == INSTALLATION, task == REMOVAL], [0, park.life_years], year)
        cells = (task * (park.life_years + 1) + year).astype(np.intp)
        costs[:, COST_KINDS.index(kind)] += np.bincount(cells, amounts, costs[:, 0].size).reshape(
            len(costs), -1
        )

    task, hour, port_labour = _columns(log.completions, Completion._fields)
    book("parts", task, hour, np.array([each.parts_cost for each in park.tasks])[task.astype(np.intp)])
    book("labour", task, hour, port_labour)

    vessel, _, hire, task, _, start, end, labour = _columns(log.trips, Trip._fields)
    book("labour", task, start, labour)
    hourly = np.array([each.cost_per_hour for each in park.vessels])
    book("vessels", task, start, (end - start) * hourly[vessel.astype(np.intp)])
    # A hire is shared among its trips by their length. Position 0 stands for the vessels that were bought.
    rates = [(park.vessels[each.vessel], each.days) for each in log.hires]
    bills = np.array([0, *(hired.mobilisation_cost + days * hired.day_rate for hired, days in rates)])
    bill, weight = hire.astype(np.intp) + 1, np.maximum(end - start, 1e-9)
    book("vessels", task, start, bills[bill] * weight / np.bincount(bill, weight)[bill])
    return costs


def _vessel_use(park: Operations, log: Log) -> Floats:
    """Use is the share of the running years that a vessel spends at sea, over all the park may have."""
    types = len(park.vessels)
    vessel, *_, start, end, _ = _columns(log.trips, Trip._fields)
    hired, _, days = _columns(log.hires, Hire._fields)
    of_trip, of_hire = vessel.astype(np.intp), hired.astype(np.intp)
    first, last = np.clip([start, end], park.start_hour, park.end_hour)
    boats = np.array([max(each.bought + each.hired, 1) for each in park.vessels])
    return np.column_stack(
        [
            np.bincount(of_trip, minlength=types),
            np.bincount(of_trip, end - start, types),
            np.bincount(of_trip, last - first, types) / (boats * (park.end_hour - park.start_hour)),
            np.bincount(of_hire, minlength=types),
            np.bincount(of_hire, days, types),
        ]
    )
