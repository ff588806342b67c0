"""The distribution of a policy's total payoff."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, distinct_rows
from realoptions.tree.beliefs import Truths
from realoptions.tree.paths import paths_below, step
from realoptions.tree.structure import Tree

MAX_PATHS = 2_000_000  # followed one by one, unless the tree itself is larger
MAX_ATOMS = 200_000  # beyond that: distinct totals at distinct nodes, past which near ones are pooled
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Distribution:
    """The sums that a policy can end in, and how likely each is.

    Attributes
    ----------
    values : numpy.ndarray
        The distinct sums, in rising order.
    probabilities : numpy.ndarray
        The probability of each. They add up to 1.
    exact : bool
        False if the sums are a sample, or if near ones were pooled.
    mean, p_loss : float
        The expected sum, and the probability of a sum below zero.

    Methods
    -------
    quantile(share)
        The lowest sum that at least this share of outcomes do not exceed.
    cvar(share)
        The mean of the lowest share of outcomes.
    """

    values: Floats
    probabilities: Floats
    exact: bool = True

    @classmethod
    def of(cls, values: Floats, probabilities: Floats, exact: bool = True) -> "Distribution":
        """From outcomes in any order. Those that differ only by rounding become one."""
        possible = probabilities > 0
        order = np.argsort(values[possible])
        values, probabilities = values[possible][order], probabilities[possible][order]
        values = np.where(np.abs(values) <= 1e-3 * _ROUNDING * np.abs(values).max(), 0.0, values)
        starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > _ROUNDING * np.abs(values))
        return cls(values[starts], np.add.reduceat(probabilities, starts), exact)

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    @property
    def p_loss(self) -> float:
        return min(float(self.probabilities[self.values < 0].sum()), 1.0)

    def quantile(self, share: float) -> float:
        """The lowest value that at least this share of outcomes do not exceed."""
        index = np.searchsorted(np.cumsum(self.probabilities), share - _ROUNDING)
        return float(self.values[min(int(index), len(self.values) - 1)])

    def cvar(self, share: float) -> float:
        """The mean of the lowest share of outcomes, splitting the outcome on the boundary."""
        taken = np.diff(np.minimum(np.cumsum(self.probabilities), share), prepend=0.0)
        return float(self.values @ taken / taken.sum())

    def negated(self) -> "Distribution":
        return Distribution(-self.values[::-1], self.probabilities[::-1], self.exact)

    def dominance(self, other: "Distribution") -> Literal[0, 1, 2]:
        """The order of stochastic dominance over `other`, or 0 for none.

        First order: everyone who prefers more prefers this. Second: everyone risk-averse does.
        """
        scale = max(np.abs(self.values).max(), np.abs(other.values).max())
        if self.mean < other.mean - _ROUNDING * scale or self.values[0] < other.values[0] - _ROUNDING * scale:
            return 0
        points = np.concatenate([self.values, other.values])
        order = np.argsort(points, kind="stable")
        lead = np.cumsum(np.concatenate([-self.probabilities, other.probabilities])[order])[:-1]
        areas = lead * np.diff(points[order])  # between the two cumulative curves
        noise = 10 * _ROUNDING * scale
        if not (areas > noise).any():
            return 0
        return 1 if areas[areas < 0].sum() >= -noise else 2 if (np.cumsum(areas) >= -noise).all() else 0


def distribution(tree: Tree, chosen: Bools, truths: Truths | None = None) -> Distribution:
    """The distribution under a policy that leaves one branch open at each decision.

    With `truths`, the one policy is followed under each, and a path counts at what it then really earns.
    """
    truths = truths or Truths.single(tree)
    payoff, probability, count = truths.tree.payoff[..., 0], truths.tree.probability[..., 0], truths.count
    open_edges = chosen & (tree.probability > 0)
    paths_meet = int(paths_below(tree, open_edges)[0]) * count > max(MAX_PATHS, payoff.size)
    states = np.flatnonzero(truths.prior[:, 0])  # a node times the count of truths, plus a truth
    totals, chances = np.zeros(len(states)), truths.prior[states, 0]
    ends, exact = [], True
    while len(states):
        nodes = states // count
        ended = tree.fan[nodes] == 0
        ends.append((totals[ended], chances[ended]))
        edges, origin = step(tree, nodes, open_edges)
        truth: Ints | int = 0
        if count > 1:
            possible = probability[edges, states[origin] % count] > 0
            edges, origin = edges[possible], origin[possible]
            truth = states[origin] % count
        grown, states = len(edges) > len(states), tree.child[edges] * count + truth
        totals, chances = totals[origin] + payoff[edges, truth], chances[origin] * probability[edges, truth]
        if paths_meet and exact and grown and len(states) > 1000:
            first, group = distinct_rows([np.column_stack([states, totals])], len(states))
            states, totals, chances = states[first], totals[first], np.bincount(group, chances).astype(float)
            exact = len(states) <= MAX_ATOMS
        if not exact and len(states) > MAX_ATOMS // 2:
            states, totals, chances = _pool(states, totals, chances)
    totals, chances = np.concatenate(ends, axis=1)
    return Distribution.of(totals, chances, exact)


def _pool(nodes: Ints, totals: Floats, chances: Floats) -> tuple[Ints, Floats, Floats]:
    """Join the paths that stand at one node with near totals, at their mean total."""
    reached = np.bincount(nodes) > 0
    count, at = int(reached.sum()), (np.cumsum(reached) - 1)[nodes]
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(low, at, totals)
    np.maximum.at(high, at, totals)
    bins = max(MAX_ATOMS // 4 // count, 2)  # for each node, over the range of its own totals
    place = (totals - low[at]) / np.where(high > low, high - low, 1)[at]
    group = at * bins + (place * (bins - 1)).round().astype(np.intp)
    pooled = np.bincount(group, chances).astype(float)
    kept = np.flatnonzero(pooled)
    means = np.bincount(group, chances * totals)[kept] / pooled[kept]
    return np.flatnonzero(reached)[kept // bins], means, pooled[kept]
