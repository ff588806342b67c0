"""The spread of outcomes under the best policy, from following price paths through the lattice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, Number
from realoptions.lattice.induction import Project, StateChange, StepNodes, levels
from realoptions.lattice.prices import Lattice

_EVERY_PATH_UP_TO = 16  # steps
_DRAWS = 20_000


@dataclass(frozen=True)
class Paths:
    """One entry for each path. What is still held at the end counts at its worth then."""

    chance: Floats
    npv: Floats
    capital: Floats
    exact: bool  # false for a sample


def follow(lattice: Lattice, project: Project) -> Paths:
    """Every path of a short lattice, or a seeded sample of a long one. Chances are risk-neutral."""
    policy = [(level.prices, list(_taken(level))) for level in levels(lattice, project)][::-1]
    paydays = project.paydays(lattice)
    p_up, discount = float(np.max(lattice.p_up)), float(np.max(lattice.discount))
    chance, moves = _moves(len(policy) - 1, p_up)
    sizes = np.array([np.max(size) for size in project.sizes])
    state, net_rises = np.zeros((2, len(chance)), np.intp)
    npv, capital = np.zeros((2, len(chance)))
    npv += sizes[0] * np.max(project.worth(0.0, policy[0][0]))
    for step, (prices, taken) in enumerate(policy):
        year, width = step / lattice.steps_per_year, prices.shape[1] - 1
        node = np.clip((net_rises + width) // 2, 0, width)
        if step in paydays:
            for paid, amount in project.cash(paydays[step], prices).items():
                npv[state == paid] += discount**step * _at(amount, node[state == paid])
        for switch, where in taken:
            takers = np.flatnonzero((state == switch.source) & where[node])
            gain = project.gain(switch, year, prices, project.worth(year, prices))
            npv[takers] += discount**step * _at(gain, node[takers])
            capital[takers] += discount**step * _at(switch.capital(year, prices), node[takers])
            state[takers] = switch.target
        if (rises := next(moves, None)) is not None:
            # Worth already counts what is expected, so holding it adds only the surprise in each move.
            later = (step + 1) / lattice.steps_per_year
            high, low = (project.worth(later, lattice.moved(prices, way)) for way in (1, -1))
            npv += sizes[state] * _at(discount ** (step + 1) * (high - low), node) * (rises - p_up)
            net_rises += 2 * rises - 1
    return Paths(chance, npv, capital, len(policy) - 1 <= _EVERY_PATH_UP_TO)


def _taken(level: StepNodes) -> Iterator[tuple[StateChange, Bools]]:
    """Each switch that is best somewhere, and at which nodes; earlier states first, so switches chain."""
    for state in sorted({switch.source for switch, _ in level.acts}):
        switches, _, best = level.choices(state)
        for row in np.unique(best[best > 0]):
            yield switches[row - 1], best[0] == row


def _moves(steps: int, p_up: float) -> tuple[Floats, Iterator[Ints]]:
    """Each path's chance, and for each step 1 where a path rises and 0 where it falls."""
    if steps > _EVERY_PATH_UP_TO:
        random = np.random.default_rng(0)
        draws = ((random.random(_DRAWS) < p_up).astype(np.intp) for _ in range(steps))
        return np.full(_DRAWS, 1 / _DRAWS), draws
    rises = (np.arange(2**steps) >> np.arange(steps)[:, None]) & 1
    return np.where(rises, p_up, 1 - p_up).prod(axis=0), iter(rises)


def _at(amount: Number, nodes: Ints) -> Number:
    flat = np.ravel(amount)
    return flat[nodes] if len(flat) > 1 else float(flat[0])
