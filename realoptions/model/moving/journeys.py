"""Whole paths through a plan under its policy: a scenario, a truth, and a draw at each chance."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.model.moving.blocks import Block
from realoptions.tree.structure import Level, Tree

_FEWEST = 16_384  # a block with fewer scenarios is travelled several times


@dataclass(frozen=True, eq=False)
class Leg:
    """The journeys that pass through one level, and the edge that each takes."""

    level: Level
    who: Ints
    edges: Ints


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
        """Of each journey, in the scopes of the plan's commitments."""
        return self.truth * self.block.outlook.moves.count + self.scenario

    @cached_property
    def total(self) -> Floats:
        """The NPV of each."""
        payoff, total = _by_truth(self.block).payoff, np.zeros(self.count)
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
        """Of each journey in order, of shape (journeys, depth) and padded with -1."""
        depth = np.zeros(self.count, np.intp)
        for leg in self.legs:
            depth[leg.who] += 1
        edges, depth = np.full((self.count, depth.max()), -1), np.zeros_like(depth)
        for leg in self.legs:
            edges[leg.who, depth[leg.who]] = leg.edges
            depth[leg.who] += 1
        return edges


def travel(block: Block, chosen: Bools, first: int | None) -> Journeys:
    """Follow the `chosen` edges in the valued scenarios. `first` overrules the branch taken at the root."""
    tree, moves = _by_truth(block), block.outlook.moves
    valued = np.arange(moves.count)[block.valued]
    scenario = np.tile(valued, max(1, _FEWEST // len(valued)))
    random = np.random.default_rng([moves.shocks.batches[0].seed, len(scenario)])
    truths = block.expansion.truths
    truth = _draw(truths.prior[:, scenario], random) if truths else np.zeros_like(scenario)
    node, legs = np.zeros_like(scenario), []
    for level in tree.levels:
        who = np.flatnonzero((node >= level.nodes.start) & (node < level.nodes.stop))
        if not len(who):
            continue
        edges = level.block(np.arange(len(tree.child)))[:, node[who] - level.nodes.start]
        if level.kind == "chance":
            branch = _draw(tree.probability[edges, truth[who], scenario[who]], random)
        elif level.nodes.start == 0 and first is not None:
            branch = np.full(len(who), first)
        else:
            branch = chosen[edges, scenario[who]].argmax(axis=0)
        legs.append(Leg(level, who, edges[branch, np.arange(len(who))]))
        node[who] = tree.child[legs[-1].edges]
    return Journeys(block, scenario, truth, legs)


def _by_truth(block: Block) -> Tree:
    """The tree with arrays of shape (edges, truths, scenarios), whether or not there are unknowns."""
    tree, truths = block.expansion.tree, block.expansion.truths
    if truths:
        return truths.tree
    return Tree(
        tree.questions,
        tree.question,
        tree.levels,
        tree.child,
        tree.payoff[:, None],
        tree.probability[:, None],
    )


def _draw(probability: Floats, random: np.random.Generator) -> Ints:
    """One branch for each column. The draws are spread evenly, so that each branch gets its share."""
    count = probability.shape[1]
    uniform = (random.permutation(count) + random.random(count)) / count
    branch: Ints = (np.cumsum(probability, axis=0)[:-1] <= uniform).sum(axis=0)
    return branch
