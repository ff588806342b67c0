"""The exercise boundary: for each option and date, the prices at which using it is best."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Floats
from realoptions.lattice.anytime import SHIFT, meet_at_tangent
from realoptions.lattice.induction import Project, StateChange, StepNodes, levels
from realoptions.lattice.prices import Lattice

_SPAN = math.log(20)  # prices are searched from a twentieth of the middle node's to 20 times it
_GRAIN = 0.005  # between neighbouring prices searched, as a share
_MOST_MARGIN = 2000
_SAMPLES = 20  # dates reported, at the least, for an option that is open all the time


@dataclass(frozen=True)
class ExerciseRange:
    """In `state`, at `year`, use `option` if the price is between `above` and `below`. None is no limit."""

    option: str
    state: int
    year: float
    above: float | None
    below: float | None

    def overlaps(self, other: "ExerciseRange") -> bool:
        return max(self.above or 0, other.above or 0) < min(self.below or math.inf, other.below or math.inf)


def triggers(lattice: Lattice, project: Project) -> list[ExerciseRange]:
    """In order of state and year. A date at which no price makes an option best has no entry."""
    # One lattice has few nodes in its early steps, and gaps between them. So it is widened, and
    # copies that start at slightly higher prices fill the gaps.
    gap = 2 * float(np.max(lattice.spread))
    copies = math.ceil(gap / _GRAIN)
    shifted = replace(lattice, price=lattice.price * np.exp(np.arange(copies)[:, None] * gap / copies))
    margin = min(math.ceil(_SPAN / gap), _MOST_MARGIN)
    reported, earliest = _reported(lattice, project)
    found = []
    for level in levels(shifted, project, copies, margin):
        taken: list[tuple[int, ExerciseRange]] = []
        for state in sorted(reported.get(level.step, ())):
            # At its first step, a state is only met at the prices that have just led to it.
            ways_in = [trigger for target, trigger in taken if target == state]
            always = state == 0 or level.step > earliest[state]
            for switch, above, below in _runs(lattice, level, state, margin):
                trigger = ExerciseRange(switch.name, state, level.step / lattice.steps_per_year, above, below)
                if always or any(map(trigger.overlaps, ways_in)):
                    taken.append((switch.target, trigger))
        found += [trigger for _, trigger in taken]
    return sorted(found, key=lambda trigger: (trigger.state, trigger.year))


def _reported(lattice: Lattice, project: Project) -> tuple[dict[int, set[int]], dict[int, int]]:
    """For each step to report, the states that have a choice to make; and each state's first step."""
    earliest = {0: 0}
    reported: dict[int, set[int]] = {}
    for switch in project.switches:
        steps = [s for s in switch.dates.steps(lattice) if s >= earliest.get(switch.source, math.inf)]
        if not steps:
            continue
        earliest[switch.target] = min(steps[0], earliest.get(switch.target, steps[0]))
        if switch.dates.between:
            stride = _stride(lattice, len(steps) // _SAMPLES)
            steps = [steps[0], *(step for step in steps if step % stride == 0), steps[-1]]
        for step in steps:
            reported.setdefault(step, set()).add(switch.source)
    return reported, earliest


def _stride(lattice: Lattice, most: int) -> int:
    """The most steps, up to `most`, that divide a year evenly."""
    return next((steps for steps in range(most, 1, -1) if lattice.steps_per_year % steps == 0), 1)


def _runs(
    lattice: Lattice, level: StepNodes, state: int, margin: int
) -> Iterator[tuple[StateChange, float | None, float | None]]:
    """Each range of prices over which one switch is best."""
    switches, values, best = level.choices(state)
    edge = level.prices.shape[1] // 2 - margin  # further out, a choice could feel where the lattice is cut
    inner = np.s_[..., edge : level.prices.shape[1] - edge]
    prices, best = level.prices[inner].T.ravel(), best[inner].T.ravel()
    values = values[inner].transpose(0, 2, 1).reshape(len(values), -1)
    changes = np.flatnonzero(best[1:] != best[:-1]).tolist()
    limits = [None, *(_crossing(prices, values[best[at]] - values[best[at + 1]], at) for at in changes), None]
    runs = best[[*changes, -1]].tolist()
    for run, choice in enumerate(runs):
        if not choice:
            continue
        switch, above, below = switches[choice - 1], limits[run], limits[run + 1]
        if lattice.smooth and switch.dates.between:
            lead, move = values[choice] - values[0], float(np.max(lattice.spread))
            if above is not None and not runs[run - 1]:
                above = _at_any_time(above, prices, lead, move)
            if below is not None and not runs[run + 1]:
                below = _at_any_time(below, prices, lead, -move)
        if (above or 0) <= (below or math.inf):
            yield switch, above, below


def _at_any_time(threshold: float, prices: Floats, lead: Floats, move: float) -> float:
    """The threshold in the limit of ever smaller steps. `move` points to the prices at which to act."""
    around = threshold * np.exp(np.array([-2, 0, 2]) * move)
    tangent = meet_at_tangent(around, np.interp(around, prices, lead))
    return threshold * math.exp(SHIFT * move) if tangent else threshold


def _crossing(prices: Floats, lead: Floats, at: int) -> float:
    """Where `lead`, taken as straight between this node and the next, is zero."""
    return float(np.interp(0.0, -lead[at : at + 2], prices[at : at + 2]))
