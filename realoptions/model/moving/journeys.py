"""Whole paths through a plan under its policy: a scenario, a truth, and a draw at each chance."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.model.moving.blocks import Block
from realoptions.tree.walks import Leg, draw_branches, edges_walked, walk

_FEWEST = 16_384  # a block with fewer scenarios is travelled several times


@dataclass(frozen=True, eq=False)
class Journeys:
    """Each is as likely as any other."""

    block: Block
    scenario: Ints
    truth: Ints
    legs: Sequence[Leg]

    @property
    def count(self) -> int:
        return len(self.scenario)

    @cached_property
    def column(self) -> Ints:
        """The column of each journey, in the scopes of the plan's commitments."""
        return self.truth * self.block.outlook.moves.count + self.scenario

    @cached_property
    def total(self) -> Floats:
        """The NPV of each."""
        payoff, total = self.block.expansion.by_truth[0].payoff, np.zeros(self.count)
        for leg in self.legs:
            total[leg.who] += payoff[leg.edges, self.truth[leg.who], self.scenario[leg.who]]
        return total

    @property
    def capital(self) -> float:
        """The mean of the money that they commit."""
        total = 0.0
        for taken in self.block.expansion.commitments:
            who, rows = self.along(taken.edges)
            total += np.broadcast_to(taken.capital, taken.scope.shape)[rows, self.column[who]].sum()
        return total / self.count

    def along(self, edges: slice) -> tuple[Ints, Ints]:
        """The journeys that take one of a run of edges in a level, and each one's position in that run."""
        for leg in self.legs:
            if leg.level.edges.start < edges.stop and edges.start < leg.level.edges.stop:
                inside = (leg.edges >= edges.start) & (leg.edges < edges.stop)
                return leg.who[inside], leg.edges[inside] - edges.start
        return np.zeros(0, np.intp), np.zeros(0, np.intp)

    @cached_property
    def edges(self) -> Ints:
        """The edges of each journey in order, of shape (journeys, depth) and padded with -1."""
        return edges_walked(self.legs, self.count)


def travel(block: Block, chosen: Bools, first: int | None) -> Journeys:
    """Follow the `chosen` edges in the valued scenarios. `first` overrules the branch taken at the root."""
    (tree, prior), moves = block.expansion.by_truth, block.outlook.moves
    valued = np.arange(moves.count)[block.valued]
    scenario = np.tile(valued, max(1, _FEWEST // len(valued)))
    random = np.random.default_rng([moves.shocks.batches[0].seed, len(scenario)])
    truth = draw_branches(prior[:, scenario], random)
    if first is not None:
        chosen = chosen.copy()
        chosen[tree.edges_of(0)] = (np.arange(tree.fan[0]) == first)[:, None]
    return Journeys(block, scenario, truth, walk(tree, chosen, truth, scenario, random))
