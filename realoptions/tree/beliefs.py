"""Trees whose payoffs and probabilities depend on a truth that decisions cannot see.

Each node holds a belief: the probability of each truth, given the way there. By Bayes' rule,

    probability(branch) = sum of belief(truth) * probability(branch | truth)
    belief(truth | branch) = belief(truth) * probability(branch | truth) / probability(branch)

and a branch pays the mean of its payoffs over the belief after it. That leaves an ordinary tree, which the
one rollback solves. Paths may share a node only if they agree on the belief.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.tree.rollback import Criterion
from realoptions.tree.structure import Tree


@dataclass(frozen=True, eq=False)
class Truths:
    """What lies behind the tree that decisions see. A truth is one outcome of each unknown."""

    unknowns: Mapping[str, Sequence[str]]  # the outcomes of each
    tree: Tree  # its arrays have shape (edges, truths, trials)
    belief: Floats  # (nodes, truths, trials); of no use at an end, which many paths share

    @classmethod
    def single(cls, tree: Tree) -> "Truths":
        """One truth, which is certain, for a tree with one trial and no unknowns."""
        spread = replace(tree, payoff=tree.payoff[:, None, None], probability=tree.probability[:, None, None])
        return cls({}, spread, np.broadcast_to(1.0, (len(tree.question), 1, 1)))

    @property
    def count(self) -> int:
        return int(self.belief.shape[1])

    @cached_property
    def after(self) -> Floats:
        """The belief after each edge in the first trial, of shape (edges, truths)."""
        if not self.unknowns:
            return np.broadcast_to(1.0, (len(self.tree.child), 1))
        return updated(self.belief[self.tree.parent, :, :1], self.tree.probability[:, :, :1])[1][:, :, 0]

    def after_path(self, edges: Sequence[int]) -> Floats:
        """The belief in the first trial after some edges from the root, or after none."""
        belief: Floats = self.after[edges[-1]] if len(edges) else self.prior[:, 0]
        return belief

    def possible_after(self, edges: Ints) -> tuple[Ints, Ints]:
        """Each pair of a position among the edges and a truth that the way there has not ruled out."""
        positions, truths = np.nonzero(self.after[edges] > 0)
        return positions, truths

    @property
    def prior(self) -> Floats:
        prior: Floats = self.belief[0]
        return prior

    @cached_property
    def labels(self) -> list[str]:
        return truth_labels(self.unknowns)

    def outcomes(self, truth: int) -> dict[str, str]:
        """The outcome of each unknown under one truth."""
        held = outcomes_held(self.unknowns)[:, truth]
        return {name: x[position] for (name, x), position in zip(self.unknowns.items(), held, strict=True)}

    def under(self, truth: int, trial: int = 0) -> Tree:
        """The tree as it is if one truth holds."""
        payoff, probability = (x[:, truth, trial] for x in (self.tree.payoff, self.tree.probability))
        return replace(self.tree, payoff=payoff, probability=probability)

    def along(self, edges: Sequence[int], trial: int = 0) -> tuple[Floats, Floats]:
        """The belief after some edges from the root, and what they pay in all under each truth."""
        belief = self.prior[:, [trial]]
        for edge in edges:
            belief = updated(belief, self.tree.probability[edge][:, [trial]])[1]
        return belief[:, 0], self.tree.payoff[list(edges), :, trial].sum(axis=0)


def outcomes_held(unknowns: Mapping[str, Sequence[object]]) -> Ints:
    """For each unknown and each truth, the position of the outcome that holds."""
    sizes = [len(outcomes) for outcomes in unknowns.values()]
    return np.indices(sizes).reshape(len(sizes), math.prod(sizes))


def truth_labels(unknowns: Mapping[str, Sequence[str]]) -> list[str]:
    """Each truth in words, such as `device is good and pace is slow`."""
    return [
        " and ".join(f"{name} is {unknowns[name][x]}" for name, x in zip(unknowns, held, strict=True))
        for held in outcomes_held(unknowns).T
    ]


def updated(belief: Floats, likelihood: Floats) -> tuple[Floats, Floats]:
    """An outcome's probability, and the belief after it. The last two axes are truths and trials."""
    joint = belief * likelihood
    probability = joint.sum(axis=-2, keepdims=True)
    happens = probability > 0  # if not, any belief will do
    return probability[..., 0, :], np.where(happens, joint / np.where(happens, probability, 1), belief)


def is_linear(criterion: Criterion) -> bool:
    """Whether an uncertain payoff can be settled at its mean when it is committed."""
    return criterion.chance == "mean" and criterion.risk_tolerance is None


def believe(tree: Tree, prior: Floats, criterion: Criterion) -> tuple[Tree, Floats]:
    """The tree that decisions see, and the belief at each node. Shapes are as in `Truths`.

    Under a risk tolerance or a worst-case rule, what is learned later changes what an earlier payoff is
    worth. Each truth's total so far is then carried along, and a branch pays the change in its worth. Paths
    that share a node must agree on how those totals differ.
    """
    belief = np.zeros((len(tree.question), *prior.shape))
    belief[0] = prior
    unsettled = None if is_linear(criterion) else np.zeros_like(belief)
    payoff, probability = np.zeros_like(tree.payoff[:, 0]), np.ones_like(tree.payoff[:, 0])
    for level in tree.levels:
        children, paid = level.block(tree.child), level.block(tree.payoff)
        after = np.broadcast_to(belief[level.nodes], paid.shape)
        if level.kind == "chance":
            level.block(probability)[:], after = updated(after, level.block(tree.probability))
        belief[children] = after
        if unsettled is None:
            level.block(payoff)[:] = np.einsum("...kt,...kt->...t", after, paid)
        else:
            totals = unsettled[level.nodes] + paid
            level.block(payoff)[:] = worth = worth_over_truths(totals, after, criterion)
            unsettled[children] = totals - worth[..., None, :]
    return replace(tree, payoff=payoff, probability=probability), belief


def worth_over_truths(totals: Floats, belief: Floats, criterion: Criterion) -> Floats:
    """What sums that depend on the truth are worth. The last two axes are truths and trials."""
    likeliest = np.take_along_axis(totals, belief.argmax(axis=-2, keepdims=True), axis=-2)
    possible = np.where(belief > 0, totals, likeliest)  # a worst case must not be one that is ruled out
    return criterion.of_chance(np.moveaxis(possible, -2, 0), np.moveaxis(belief, -2, 0))
