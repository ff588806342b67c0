"""The trips that each task takes, and the hours at which the weather lets each set out."""

from dataclasses import dataclass
from enum import IntEnum

from realoptions.errors import InputError
from realoptions.operations.inputs import KM_PER_NAUTICAL_MILE, Operations, Task, Vessel
from realoptions.operations.weather import Weather
from realoptions.operations.windows import Departures, Windows, workable
from realoptions.waves.bins import TIE

INSTALLATION, REMOVAL, FIRST_REPAIR = 0, 1, 2
"""Positions in `Operations.tasks`."""


class Move(IntEnum):
    VISIT = 0
    TOW_OUT = 1
    TOW_IN = 2


@dataclass(frozen=True, eq=False)
class Route:
    """One kind of trip from port to a unit and back. Routes of lower `priority` are served first.

    Of the `work_hours` at the unit, a trip must have time for `least_hours`; the rest may wait for another.
    """

    task: int
    move: Move
    vessel: int
    priority: int
    out_hours: float
    work_hours: float
    least_hours: float
    back_hours: float
    cost_per_hour: float
    departures: Departures


Routes = tuple[tuple[Route, ...], ...]
"""For each task its route, or for work in port its two."""


def plan_routes(park: Operations, weather: Weather) -> Routes:
    """Refuses a trip that fits no window, for which a run would wait for ever."""
    windows = [
        Windows.of(workable(weather.hs_m, vessel.wave_limit_m, vessel.shift_start_hour, vessel.shift_hours))
        for vessel in park.vessels
    ]
    names = [vessel.name for vessel in park.vessels]

    def route(index: int, task: Task, move: Move) -> Route:
        number = names.index(task.vessel)
        vessel = park.vessels[number]
        free_hours = park.distance_km / KM_PER_NAUTICAL_MILE / vessel.speed_knots
        tow_hours = park.distance_km / KM_PER_NAUTICAL_MILE / (vessel.tow_speed_knots or vessel.speed_knots)
        # A unit is hooked up and unhooked in the same way whatever the reason for the tow.
        work = {Move.VISIT: task, Move.TOW_OUT: park.installation, Move.TOW_IN: park.removal}[move]
        least_hours = work.hours
        if move == Move.VISIT and vessel.min_visit_hours:  # the work may be paused
            least_hours = min(work.hours, vessel.min_visit_hours)
        out_hours = tow_hours if move == Move.TOW_OUT else free_hours
        back_hours = tow_hours if move == Move.TOW_IN else free_hours
        trip_hours = out_hours + least_hours + back_hours
        if windows[number].longest_hours < max(trip_hours - TIE, TIE):
            raise _no_window(task, move, vessel, trip_hours, windows[number].longest_hours, weather)
        return Route(
            index,
            move,
            number,
            _priority(park, index, move),
            out_hours,
            work.hours,
            least_hours,
            back_hours,
            work.cost_per_hour,
            windows[number].departures(trip_hours),
        )

    def moves(index: int, task: Task) -> tuple[Move, ...]:
        if index < FIRST_REPAIR:
            return (Move.TOW_OUT if index == INSTALLATION else Move.TOW_IN,)
        return (Move.TOW_IN, Move.TOW_OUT) if task.in_port else (Move.VISIT,)

    return tuple(
        tuple(route(index, task, move) for move in moves(index, task))
        for index, task in enumerate(park.tasks)
    )


def _priority(park: Operations, task: int, move: Move) -> int:
    """Trips that restore power come first, then new units, the refit and the routine service."""
    if task < FIRST_REPAIR:
        return 1
    if move == Move.TOW_OUT or task < FIRST_REPAIR + len(park.failure_modes):
        return 0
    return 3 if park.tasks[task] is park.service else 2


def _no_window(
    task: Task, move: Move, vessel: Vessel, trip_hours: float, longest_hours: float, weather: Weather
) -> InputError:
    remedy = "let the work be paused with min_visit_hours" if move == Move.VISIT else "shorten the tow"
    found = f"the longest lasts {longest_hours:g} h" if longest_hours else "there is none at all"
    shift = f" within its {vessel.shift_hours:g} h shift" if vessel.shift_hours < 24 else ""
    return InputError(
        f"no weather window is ever long enough for '{task.name}'. The trip takes vessel '{vessel.name}' "
        f"{trip_hours:.1f} h with waves at or under {vessel.wave_limit_m:g} m{shift}, and in "
        f"{weather.source} {found}. Raise wave_limit_m, or {remedy}.",
        vessel.place,
    )
