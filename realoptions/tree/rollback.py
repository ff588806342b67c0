"""Backward induction.

A branch is worth its payoff plus the value of the node it leads to, and a terminal node is worth 0:

    value(decision) = max of worth(branch) over the allowed branches
    value(chance)   = sum of probability(branch) * worth(branch)

Allow every branch and the rollback optimises; allow one at each decision and it follows that policy.

Where the columns are scenarios of moving prices, a branch's worth holds that scenario's future, which a
decision must not see. `decide` then chooses by what can be expected, and carries back what happened.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.tree.structure import Level, Tree

_TIE = 1e-11  # as a share of the sums of money behind the two values; rounding stays well under this


@dataclass(frozen=True)
class Criterion:
    """What decisions seek, and what a chance is taken to be worth.

    With a `risk_tolerance` R, values are certainty equivalents under the utility -exp(-NPV / R).
    Adding a sum to every outcome adds it to that certainty equivalent, so working branch by branch
    gives the same answer as applying the utility to each whole path.
    """

    maximise: bool = True
    chance: Literal["mean", "min", "max"] = "mean"
    risk_tolerance: float | None = None

    @property
    def sign(self) -> int:
        return 1 if self.maximise else -1

    def of_chance(self, worth: Floats, probability: Floats) -> Floats:
        """Reduce arrays of shape (branches, ...) over their first axis."""

        if self.chance != "mean":
            value = worth.min(axis=0) if self.chance == "min" else worth.max(axis=0)
        elif self.risk_tolerance is None:
            value = np.einsum("b...,b...->...", probability, worth)
        else:
            gain = np.where(probability > 0, self.sign * worth, np.inf)
            worst = gain.min(axis=0)  # measuring from the worst outcome keeps exp() in range
            utility = (probability * np.exp((worst - gain) / self.risk_tolerance)).sum(axis=0)
            value = self.sign * (worst - self.risk_tolerance * np.log(utility))
        return np.asarray(value, np.float64)


EXPECTED_VALUE = Criterion()


def rollback(
    tree: Tree,
    criterion: Criterion = EXPECTED_VALUE,
    allowed: Bools | None = None,
    decide: Callable[[Level, Floats], Floats] | None = None,
) -> "Solution":
    """`allowed` has shape (edges,) or (edges, trials), and leaves at least one branch at each decision."""
    if allowed is not None and allowed.ndim < tree.payoff.ndim:
        allowed = allowed[:, None]
    value = np.zeros((len(tree.question), *tree.payoff.shape[1:]))
    for level in reversed(tree.levels):
        worth = value.take(level.block(tree.child), axis=0)
        worth += level.block(tree.payoff)
        if level.kind == "chance":
            value[level.nodes] = criterion.of_chance(worth, level.block(tree.probability))
        elif decide is not None:
            value[level.nodes] = decide(level, worth)
        else:
            if allowed is not None:
                worth = np.where(level.block(allowed), worth, -criterion.sign * np.inf)
            value[level.nodes] = worth.max(axis=0) if criterion.maximise else worth.min(axis=0)
    return Solution(tree, criterion, allowed, value)


@dataclass(frozen=True, eq=False)
class Solution:
    tree: Tree
    criterion: Criterion
    allowed: Bools | None
    value: Floats  # per node: what is still to come, leaving out payoffs on the way to it

    def options(self, node: int = 0) -> dict[str, Floats]:
        """What each branch of a node is worth."""
        tree = self.tree
        branches = zip(tree.asks(node).branches, tree.edges_of(node), strict=True)
        return {name: tree.payoff[edge] + self.value[tree.child[edge]] for name, edge in branches}

    @cached_property
    def best(self) -> Bools:
        """Per edge: every branch of a chance, and each option that ties for best at its decision."""
        tree = self.tree
        best = np.ones(tree.payoff.shape, bool)
        size = np.zeros_like(self.value)  # the sums behind each value, whose rounding a tie must allow for
        for level in reversed(tree.levels):
            child, payoff = level.block(tree.child), level.block(tree.payoff)
            sizes = np.abs(payoff) + size[child]
            if level.kind == "chance":
                size[level.nodes] = (level.block(tree.probability) * sizes).sum(axis=0)
                continue
            gap = np.abs(payoff + self.value[child] - self.value[level.nodes])
            if self.allowed is not None:
                gap = np.where(level.block(self.allowed), gap, np.inf)
            size[level.nodes] = np.where(gap == 0, sizes, 0).max(axis=0)
            level.block(best)[:] = gap <= _TIE * (sizes + size[level.nodes])
        return best

    @cached_property
    def chosen(self) -> Bools:
        """`best` with one option at each decision: of those that tie, the first written."""
        chosen = self.best.copy()
        for level in self.tree.levels:
            if level.kind == "decision":
                block = level.block(chosen)
                block[1:] &= ~np.logical_or.accumulate(block[:-1], axis=0)
        return chosen
