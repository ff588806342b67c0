"""The nodes of a solved lattice that are worth drawing: all of a short one, and a sample of a long one."""

import math
from dataclasses import dataclass

import numpy as np

from realoptions.errors import InputError, suggest
from realoptions.lattice.induction import WAIT, Project, StepNodes, levels
from realoptions.model.lattice.file import LatticeModel
from realoptions.model.solved import Route, Sketch, check_depth, route_steps

SCREEN_DEPTH, MAX_DEPTH = 10, 40


@dataclass(frozen=True)
class PriceNode:
    price: float
    value: float  # in that year, after its cash
    choice: str | None  # None where there is nothing to decide
    reached: bool  # by the policy, before it has used an option


@dataclass(frozen=True)
class LatticeSketch(Sketch):
    """Each column has one node more than the one before, lowest price first."""

    model: LatticeModel
    years: list[float]
    columns: list[list[PriceNode]]
    p_up: float | None  # None for a sample, whose lines each stand for many steps
    after: tuple[str, ...]
    policy_only: bool


def sketch_lattice(
    model: LatticeModel, *, depth: int | None, policy_only: bool, subtree: Route
) -> LatticeSketch:
    """Up to the last date of the options that are open once those in `subtree` have been used."""
    check_depth(depth)
    lattice, project = model.problem
    state = _state(project, subtree)
    start = lattice.step_of(max((year or 0 for year in project.states[state].values()), default=0))
    dates = [lattice.step_of(y) for x in project.switches if x.source == state for y in x.dates.years]
    ahead = [step - start for step in dates if step > start] or [lattice.step_of(project.years) - start]
    steps = [start + step for step in _columns(ahead, min(depth or SCREEN_DEPTH, MAX_DEPTH))]
    drawn = [level for level in levels(lattice, project) if level.step in steps]
    columns: list[list[PriceNode]] = []
    for level in reversed(drawn):
        year = level.step / lattice.steps_per_year
        columns.append(_nodes(project, level, year, state, columns[-1] if columns else []))
    years = [model.spec.base_year + step / lattice.steps_per_year for step in steps]
    p_up = lattice.p_up.item() if steps[-1] == len(steps) - 1 else None
    return LatticeSketch(model, years, columns, p_up, tuple(project.states[state]), policy_only)


def _state(project: Project, route: Route) -> int:
    names = [str(route)] if isinstance(route, str | int) else list(route)
    if names and not any(switch.name == names[0] for switch in project.switches):
        names = [step for name in names for step in route_steps(name)]
    state = 0
    for name in names:
        ways = [x for x in project.switches if x.source == state and project.states[x.target]]
        if not any(switch.name == name for switch in ways):
            hint = suggest(name, [switch.name for switch in ways])
            raise InputError(f"'{name}' is not an option that the project goes on from here.{hint}")
        state = next(switch.target for switch in ways if switch.name == name)
    return state


def _columns(dates: list[int], most: int) -> list[int]:
    """Evenly spread steps, from 0 to the last date, that fall on the dates as far as they can."""
    end, unit = max(dates), math.gcd(*dates) or 1
    if (spans := end // unit) > most:
        return [unit * round(x) for x in np.linspace(0, spans, most + 1)]
    return [round(x) for x in np.linspace(0, end, min(end, most - most % max(spans, 1)) + 1)]


def _nodes(
    project: Project, level: StepNodes, year: float, state: int, before: list[PriceNode]
) -> list[PriceNode]:
    """Spaced as a lattice with this many steps would space them, but with the finer one's values."""
    switches, values, best = level.choices(state)
    totals = values.max(axis=0) + project.sizes[state] * project.worth(year, level.prices)
    names = [WAIT if switches else None, *(switch.name for switch in switches)]
    column, nodes = len(before), []
    for rises in range(column + 1):
        net = (2 * rises - column) * math.sqrt(level.step / max(column, 1))
        at = 0, min(max(math.floor((net + level.prices.shape[1]) / 2), 0), level.prices.shape[1] - 1)
        parents = before[max(rises - 1, 0) : rises + 1]
        reached = not before or any(x.reached and x.choice in (None, WAIT) for x in parents)
        nodes.append(PriceNode(float(level.prices[at]), float(totals[at]), names[best[at]], reached))
    return nodes
