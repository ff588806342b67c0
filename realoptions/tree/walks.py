"""The whole paths of a policy in many trials at once: all of them, or some drawn at random."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.tree.paths import paths_below
from realoptions.tree.structure import Level, Tree

MOST_LISTED, DRAWN = 20_000, 8192
"""A policy with more outcomes than the first is judged on a sample the size of the second."""
_AT_ONCE = 60_000


@dataclass(frozen=True, eq=False)
class Walks:
    """Outcomes of a policy, for a run of trials. The weights of each trial add up to 1."""

    edges: Ints  # of shape (walks, depth), padded with -1
    truth: Ints
    trial: Ints
    weight: Floats
    exact: bool


@dataclass(frozen=True, eq=False)
class Leg:
    """The walks that pass through one level, and the edge that each takes."""

    level: Level
    who: Ints
    edges: Ints


def walk(tree: Tree, chosen: Bools, truth: Ints, trial: Ints, random: np.random.Generator) -> list[Leg]:
    """One walk for each pair of a `truth` and a `trial`.

    The tree's probabilities have shape (edges, truths, trials), and `chosen` has shape (edges, trials).
    """
    node, legs = np.zeros_like(trial), []
    for level in tree.levels:
        who = np.flatnonzero((node >= level.nodes.start) & (node < level.nodes.stop))
        if not len(who):
            continue
        edges = level.block(np.arange(len(tree.child)))[:, node[who] - level.nodes.start]
        if level.kind == "chance":
            branch = draw_branches(tree.probability[edges, truth[who], trial[who]], random)
        else:
            branch = chosen[edges, trial[who]].argmax(axis=0)
        legs.append(Leg(level, who, edges[branch, np.arange(len(who))]))
        node[who] = tree.child[legs[-1].edges]
    return legs


def outcomes_of(tree: Tree, chosen: Bools, prior: Floats) -> Iterator[Walks]:
    """The paths of each trial in turn. Shapes are as for `walk`; `prior` has shape (truths, trials)."""
    truths, trials = prior.shape
    possible = chosen & (tree.probability > 0).any(axis=1)
    most = int(paths_below(tree, np.logical_or.reduce(possible, axis=1))[0]) * truths
    if most > MOST_LISTED:  # the trials may choose differently, and each have far fewer
        most = max(int(paths_below(tree, x)[0]) for x in np.unique(possible, axis=1).T) * truths
    step = max(1, _AT_ONCE // most) if most <= MOST_LISTED else 1
    for start in range(0, trials, step):
        if most <= MOST_LISTED:
            truth, trial = np.nonzero(prior[:, start : start + step])
            yield _listed(tree, chosen, truth, trial + start, prior[truth, trial + start])
        else:
            random, trial = np.random.default_rng(0), np.full(DRAWN, start)
            truth = draw_branches(prior[:, trial], random)
            edges = edges_walked(walk(tree, chosen, truth, trial, random), DRAWN)
            yield Walks(edges, truth, trial, np.full(DRAWN, 1 / DRAWN), exact=False)


def _listed(tree: Tree, chosen: Bools, truth: Ints, trial: Ints, weight: Floats) -> Walks:
    """Each round takes every unfinished walk one step along each of its open branches."""
    first_edge = np.zeros(len(tree.question), np.intp)
    stride = np.ones(len(tree.question), np.intp)
    for level in tree.levels:
        first_edge[level.nodes] = level.block(np.arange(len(tree.child)))[0]
        stride[level.nodes] = level.nodes.stop - level.nodes.start
    node, edges = np.zeros_like(trial), np.zeros((len(trial), 0), np.intp)
    while (fan := tree.fan[node]).any():
        count = np.maximum(fan, 1)
        old = np.repeat(np.arange(len(node)), count)
        branch = np.arange(len(old)) - np.repeat(count.cumsum() - count, count)
        edge = np.where(fan[old] > 0, first_edge[node[old]] + branch * stride[node[old]], -1)
        share = np.where(
            edge < 0, 1.0, tree.probability[edge, truth[old], trial[old]] * chosen[edge, trial[old]]
        )
        old, edge, share = old[share > 0], edge[share > 0], share[share > 0]
        node = np.where(edge < 0, node[old], tree.child[edge])
        edges, truth, trial, weight = (
            np.column_stack([edges[old], edge]),
            truth[old],
            trial[old],
            weight[old] * share,
        )
    return Walks(edges, truth, trial, weight, exact=True)


def edges_walked(legs: Sequence[Leg], count: int) -> Ints:
    """The edges of each walk in order, of shape (walks, depth) and padded with -1."""
    depth = np.zeros(count, np.intp)
    for leg in legs:
        depth[leg.who] += 1
    edges, depth = np.full((count, depth.max()), -1), np.zeros_like(depth)
    for leg in legs:
        edges[leg.who, depth[leg.who]] = leg.edges
        depth[leg.who] += 1
    return edges


def draw_branches(probability: Floats, random: np.random.Generator) -> Ints:
    """One branch for each column. The draws are spread evenly, so that each branch gets its share."""
    count = probability.shape[1]
    uniform = (random.permutation(count) + random.random(count)) / count
    branch: Ints = (np.cumsum(probability, axis=0)[:-1] <= uniform).sum(axis=0)
    return branch
