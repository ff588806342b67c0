"""Backward induction over a lattice of prices and the states of a project.

A project is in one state at a time (not yet built, running, expanded, sold) and an option is a switch
from one state to another. With V[s] the value in state s, at every node, from the last step to the first:

    wait[s] = discount * (p * V[s] after a rise + (1 - p) * V[s] after a fall)
    V[s]    = cash[s] + max(wait[s], payoff + V[t] for each open switch from s to t)

What is held may also have a known `worth` at each node, which counts all it will ever pay. V leaves that
out, and a switch gains the worth that it adds. Only one step is in memory at a time.
"""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from realoptions.arrays import Floats, Ints, Number
from realoptions.lattice.anytime import SHIFT, corrected_lead, meet_at_tangent
from realoptions.lattice.prices import Lattice
from realoptions.progress import tracked

WAIT = "wait"
_TIE = 1e-10

Payoff = Callable[[float, Floats], Number]
"""An amount, from the year (0 is now) and the prices at that year's nodes."""


@dataclass(frozen=True)
class Dates:
    """These years, in order; or, with `between`, any time from the first of them to the last."""

    years: tuple[float, ...]
    between: bool = False

    def first_from(self, year: float) -> float | None:
        """The first of the dates that is not before `year`."""
        if self.between and self.years[0] <= year <= self.years[-1]:
            return year
        return next((date for date in self.years if date >= year), None)

    def steps(self, lattice: Lattice) -> Sequence[int]:
        steps = sorted({lattice.step_of(year) for year in self.years})
        return range(steps[0], steps[-1] + 1) if self.between else steps


@dataclass(frozen=True)
class StateChange:
    name: str
    source: int
    target: int
    dates: Dates
    payoff: Payoff
    capital: Payoff  # what it commits
    forced: bool = False  # taken whatever the price; it is then the only switch from its source


@dataclass(frozen=True)
class Project:
    """Starts in state 0. Switches are in the order of their source, and lead only to later states."""

    states: tuple[Mapping[str, float | None], ...]
    """For each state, the options used so far; with the year, for those that built a park."""
    switches: tuple[StateChange, ...]
    years: float
    sizes: tuple[Number, ...]
    """How many times `worth` each state holds."""
    worth: Payoff
    cash_years: Sequence[float] = ()
    cash: Callable[[float, Floats], Mapping[int, Number]] = field(default=lambda year, prices: {})
    """What states are paid in one of `cash_years`, before that year's decisions."""

    def schedule(self, lattice: Lattice) -> list[tuple[StateChange, Sequence[int]]]:
        """Each switch and its steps. Last first, so that a state is settled before the switches into it."""
        return [(switch, switch.dates.steps(lattice)) for switch in reversed(self.switches)]

    def paydays(self, lattice: Lattice) -> dict[int, float]:
        """The `cash_years`, by their step."""
        return {lattice.step_of(year): year for year in self.cash_years}

    def gain(self, switch: StateChange, year: float, prices: Floats, worth: Number) -> Number:
        return (self.sizes[switch.target] - self.sizes[switch.source]) * worth + switch.payoff(year, prices)


class StepNodes(NamedTuple):
    """One step's nodes, lowest price first. Values are at that step, after its cash, and without `worth`."""

    step: int
    prices: Floats  # (trials, nodes)
    wait: Floats  # (states, trials, nodes)
    acts: list[tuple[StateChange, Floats]]  # each open switch, and the value of taking it: (trials, nodes)

    def choices(self, state: int) -> tuple[list[StateChange], Floats, Ints]:
        """The open switches, the values of waiting (row 0) and of each, and the best row. Ties wait."""
        # Of equal options the one that goes furthest comes first: to close, not to shrink and then close.
        acts = sorted((act for act in self.acts if act[0].source == state), key=lambda act: -act[0].target)
        values = np.stack([self.wait[state], *(value for _, value in acts)])
        good = values >= values.max(axis=0) - _TIE * np.abs(values).max(axis=0)
        good[0] &= not any(switch.forced for switch, _ in acts)
        return [switch for switch, _ in acts], values, good.argmax(axis=0)


def levels(lattice: Lattice, project: Project, trials: int = 1, margin: int = 0) -> Iterator[StepNodes]:
    """Every step, last first. `margin` adds nodes on both sides, which today's price cannot reach."""
    steps = lattice.step_of(project.years)
    rise, fall = lattice.discount * lattice.p_up, lattice.discount * (1 - lattice.p_up)
    reach = lattice.reach(steps) + 2 * margin
    centres, rungs = lattice.centres(steps), lattice.rungs(reach)
    paydays = project.paydays(lattice)
    schedule = project.schedule(lattice)

    values = np.zeros((len(project.states), trials, reach + 2 - (reach - steps) % 2))
    for step in tracked("Rolling back", range(steps, -1, -1)):
        width = min(step + 2 * margin, reach - (reach - step) % 2)
        if values.shape[-1] == width:  # the outermost nodes stand in for those beyond reach
            values = np.concatenate([values[..., :1], values, values[..., -1:]], axis=-1)
        wait = rise * values[..., 1:] + fall * values[..., :-1]
        prices = centres[step] * rungs[:, reach - width : reach + width + 1 : 2]
        switches = [switch for switch, dates in schedule if step in dates]
        values, acts = _decide(lattice, project, switches, step, prices, wait) if switches else (wait, [])
        yield StepNodes(step, prices, wait, acts)
        if step in paydays:
            values = values.copy()
            for state, amount in project.cash(paydays[step], prices).items():
                values[state] += amount


def _decide(
    lattice: Lattice, project: Project, switches: list[StateChange], step: int, prices: Floats, wait: Floats
) -> tuple[Floats, list[tuple[StateChange, Floats]]]:
    year, values, acts = step / lattice.steps_per_year, wait.copy(), []
    worth = project.worth(year, prices)
    kinks: dict[int, Number] = {}  # added last, so that smoothing does not sway a choice
    for switch in switches:
        act = values[switch.target] + project.gain(switch, year, prices, worth)
        acts.append((switch, act))
        best = values[switch.source]
        if switch.forced:
            best[:] = wait[switch.source] = act
        last_chance = not switch.dates.between or step == lattice.step_of(switch.dates.years[-1])
        if (lattice.smooth and last_chance and step) or kinks:
            kept = np.where(act >= best, kinks.get(switch.target, 0.0), kinks.get(switch.source, 0.0))
            kinks[switch.source] = kept + _kink(act - best) * last_chance
        np.maximum(best, act, out=best)
    for state, kink in kinks.items():
        values[state] += kink
    return values, acts


def _kink(advantage: Floats) -> Floats:
    """What max(advantage, 0) gains when it is averaged over the prices that each node stands for.

    Without it the error swings with where the break-even price falls between two nodes. With it the
    error shrinks evenly with the step, so it can be extrapolated away.
    """
    below, above = advantage[:, :-1], advantage[:, 1:]
    crosses = (below > 0) != (above > 0)
    slope = np.where(crosses, np.abs(above - below), 1.0)
    gain = np.zeros_like(advantage)
    for side, nodes in ((below, gain[:, :-1]), (above, gain[:, 1:])):
        nodes += crosses * np.maximum(0.5 - np.abs(side) / slope, 0) ** 2 * slope / 2
    return gain


def first_choices(lattice: Lattice, project: Project, trials: int = 1) -> dict[str, Floats]:
    """The value today, in each trial, of waiting and of each option that is open now."""
    if not lattice.smooth:
        return _values(_today(lattice, project, trials), project)
    any_time = any(
        x.dates.between and x.source == 0 and 0 in x.dates.steps(lattice) for x in project.switches
    )
    today = _today(lattice, project, trials, margin=int(any_time))
    # Richardson extrapolation: half the steps make twice the error.
    fine, coarse = _values(today, project), _values(_today(lattice.coarse, project, trials), project)
    limit = {name: 2 * fine[name] - coarse[name] for name in fine}
    # In the limit a moment's delay costs nothing, which would hide that acting now is best.
    # So waiting stays as far behind the best choice as it is on the finer lattice.
    best_fine, best_coarse = (np.max(list(values.values()), axis=0) for values in (fine, coarse))
    limit[WAIT] = fine[WAIT] + (best_fine - best_coarse)
    if any_time:
        limit[WAIT] += _lead_overstated(lattice, project, today)
    return limit


def _today(lattice: Lattice, project: Project, trials: int, margin: int = 0) -> StepNodes:
    [today] = deque(levels(lattice, project, trials, margin), maxlen=1)
    return today


def _values(today: StepNodes, project: Project) -> dict[str, Floats]:
    """At today's price, which is the middle node."""
    switches, values, _ = today.choices(0)
    values = values + project.sizes[0] * project.worth(0.0, today.prices)
    wait, *acts = values[..., values.shape[-1] // 2]
    return {**{switch.name: act for switch, act in zip(switches, acts, strict=True)}, WAIT: wait}


def _lead_overstated(lattice: Lattice, project: Project, today: StepNodes) -> Floats:
    """Per trial, how far the lattice overstates the lead of acting now over waiting. See `anytime`.

    `today` has a node on either side of today's price.
    """
    switches, values, best = today.choices(0)
    leads = values[1:].max(axis=0) - values[0]
    acts_any_time = np.array([False, *(switch.dates.between for switch in switches)])[best[:, 1]]
    waits_below = leads[:, :1] < leads[:, 2:]
    prices, leads = (np.where(waits_below, x, x[:, ::-1]).T for x in (today.prices, leads))
    near_threshold = acts_any_time & meet_at_tangent(prices, leads)
    if not near_threshold.any():
        return np.zeros(len(near_threshold))
    price = lattice.price * np.exp(np.where(waits_below, -SHIFT, SHIFT) * lattice.spread)
    _, shifted, _ = _today(replace(lattice, price=price), project, len(near_threshold)).choices(0)
    lead = corrected_lead((shifted[1:].max(axis=0) - shifted[0])[:, 0], leads[1:].max(axis=0))
    return np.where(near_threshold, np.maximum(leads[1] - lead, 0), 0.0)
