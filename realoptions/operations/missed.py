"""Services and refits that a fleet cannot keep up with. Missing them is free, which flatters that fleet."""

from collections.abc import Sequence
from typing import NamedTuple

from realoptions.errors import warn
from realoptions.operations.accounts import RunTotals
from realoptions.operations.inputs import Operations, Task

_MOST_MISSED = 0.1


class Missed(NamedTuple):
    """`due` and `done` are means over the runs."""

    park: Operations
    task: Task
    due: float
    done: float


def missed_work(park: Operations, accounts: RunTotals) -> list[Missed]:
    counts = zip(park.tasks, accounts.due.mean(axis=0), accounts.done.mean(axis=0), strict=True)
    return [
        Missed(park, task, due, done)
        for task, due, done in counts
        if task in (park.service, park.refit) and done < (1 - _MOST_MISSED) * due
    ]


def warn_of_missed_work(missed: Sequence[Missed]) -> None:
    """One warning, however many parks fall behind."""
    if not missed:
        return
    park, task, due, done = min(missed, key=lambda each: each.done / each.due)
    vessel = next(vessel for vessel in park.vessels if vessel.name == task.vessel)
    parks = len({each.park for each in missed})
    warn(
        f"with {vessel.bought + vessel.hired} '{vessel.name}' and a wave limit of {vessel.wave_limit_m:g} m, "
        f"a {park.units:,}-unit park gets only {done:,.0f} of its {due:,.0f} {task.name}s"
        f"{f', the worst of {parks:,} parks that fall behind' if parks > 1 else ''}. A missed {task.name} "
        "costs nothing and causes no failure, so the value is too high beside that of a fleet that keeps up. "
        "Add a vessel, or raise its wave limit.",
        vessel.place,
    )
