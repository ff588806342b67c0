"""What it is worth to read a signal before anything is decided, in a tree with unknowns.

A reading of a chance is evidence of the truth as well. So each truth's tree is informed by itself, which
gives the likelihood of each reading under that truth. The reading then becomes the first chance of a new
tree, whose beliefs are worked out afresh. Paths that shared a node are parted where those now differ.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Floats, Ints, distinct_rows
from realoptions.tree.beliefs import Truths, believe, outcomes_held, updated
from realoptions.tree.information import NEVER, Informed, Undefined, Variable, inform, reveal
from realoptions.tree.rollback import Solution, rollback
from realoptions.tree.structure import Level, Question, Tree

MAX_CELLS = 10_000_000  # combinations of outcomes times branches times truths
_ALL_BUT_NEVER = NEVER**2


@dataclass(frozen=True, eq=False)
class Readings:
    """One entry for each reading."""

    chances: Floats
    values: Floats  # of the model, once it is read
    first_branch: Ints | None = None  # the best at the root


@dataclass(frozen=True, eq=False)
class _Cases:
    """The tree's probabilities under each truth, for each reading of its chances."""

    tree: Tree
    origin: Ints  # per edge, the edge of the uninformed tree that it copies
    probability: Floats  # (edges, cases, truths)
    likelihood: Floats  # (cases, truths)


def with_unknowns(
    chances: Mapping[str, Variable], unknowns: Mapping[str, Sequence[str]]
) -> dict[str, Variable]:
    """The unknowns, and then the chances other than those that show an unknown. An unknown has no edges."""
    none = np.zeros(0, np.intp)
    hidden = {name: Variable(name, tuple(outcomes), none, none) for name, outcomes in unknowns.items()}
    return hidden | {name: chance for name, chance in chances.items() if name not in hidden}


def read_first(
    base: Solution,
    truths: Truths,
    wanted: Sequence[Variable],
    known: Iterable[Variable],
    likelihood: Floats | None = None,
) -> Readings:
    """Read all the `wanted` outcomes; or a signal of just one, with a `likelihood` as for `inform`."""
    held = dict(zip(truths.unknowns, outcomes_held(truths.unknowns), strict=True))
    chances, others = ([x for x in some if x.name not in held] for some in (wanted, known))
    cases = _inform_each_truth(base.tree, truths, chances, others, likelihood)
    case, by_truth = np.arange(len(cases.likelihood)), cases.likelihood
    for unknown in (x for x in wanted if x.name in held):
        signal = (np.eye(len(unknown.outcomes)) if likelihood is None else likelihood)[held[unknown.name]].T
        case = np.repeat(case, len(signal))
        by_truth = (by_truth[:, None] * signal).reshape(-1, signal.shape[1])
    tree, origin = _with_reading_first(cases, case, by_truth, truths.prior[:, 0])
    paid = np.concatenate([np.zeros((len(case), len(truths.prior), 1)), truths.tree.payoff[origin]])
    believed, _ = believe(replace(tree, payoff=paid), truths.prior, base.criterion)
    allowed = None if base.allowed is None else np.append(np.ones(len(case), bool), base.allowed[origin])
    solution = rollback(believed.trial(0), base.criterion, allowed)
    roots, branch = tree.child[: len(case)], np.zeros(len(tree.question), np.intp)
    branch[tree.parent[solution.chosen]] = tree.branch[solution.chosen]
    return Readings(believed.probability[: len(case), 0], solution.value[roots], branch[roots])


def _inform_each_truth(
    tree: Tree,
    truths: Truths,
    chances: Sequence[Variable],
    others: Sequence[Variable],
    likelihood: Floats | None,
) -> _Cases:
    by_truth, origin = truths.tree.probability[..., 0], np.arange(len(tree.child))
    if not chances:
        return _Cases(tree, origin, by_truth[:, None], np.ones((1, by_truth.shape[1])))
    count = math.prod(len(x.outcomes) for x in chances) if likelihood is None else likelihood.shape[1]
    if len(chances) > 1 and count * by_truth.size > MAX_CELLS:
        raise Undefined.too_many(count)
    # A truth that closes the way to a chance is taken not to bear on it, as is a path that never meets it.
    open_to_all = np.maximum(by_truth, _ALL_BUT_NEVER * (tree.probability > 0)[:, None])
    distinct, like = distinct_rows([by_truth.T], by_truth.shape[1])

    def informed(truth: int) -> Iterable[Informed]:
        own = replace(tree, probability=open_to_all[:, truth])
        return (
            reveal(own, chances, others)
            if likelihood is None
            else [inform(own, chances[0], likelihood, others)]
        )

    found = [(index, part) for index, truth in enumerate(distinct) for part in informed(truth)]
    for _, part in found:
        if part.origin is not None:  # parting depends on the shape alone, so is the same wherever it is done
            tree, origin = part.tree, part.origin
    probability, chance = np.zeros((len(origin), count, len(distinct))), np.zeros((count, len(distinct)))
    for index, part in found:
        probability[:, part.readings, index] = part.tree.probability[origin if part.origin is None else ...]
        chance[part.readings, index] = part.chances
    probability[probability < NEVER] = 0
    return _Cases(tree, origin, probability[..., like], chance[:, like])


def _with_reading_first(cases: _Cases, case: Ints, likelihood: Floats, prior: Floats) -> tuple[Tree, Ints]:
    """A tree with a node for each node, case and belief that can be reached, and no payoffs yet.

    `case` and `likelihood` have a row for each reading. Also returns the origin of each edge but the root's.
    """
    old, readings = cases.tree, len(case)
    starts = [level.nodes.start for level in old.levels]
    waiting = defaultdict[int, list[tuple[Ints, Ints, Ints, Floats]]](list)  # by level: the edges into it

    def send(first_edge: int, nodes: Ints, case: Ints, belief: Floats, probability: Floats) -> None:
        chance, after = updated(belief[..., None], probability[..., None])
        onward = np.flatnonzero((chance[:, 0] > 0) & (old.fan[nodes] > 0))
        level = np.searchsorted(starts, nodes[onward], side="right") - 1
        for index in np.unique(level).tolist():
            rows = onward[level == index]
            waiting[index].append((first_edge + rows, nodes[rows], case[rows], after[rows, :, 0]))

    send(0, np.zeros(readings, np.intp), case, prior[None], likelihood)
    levels = [Level("chance", slice(0, 1), slice(0, readings), readings)]
    asked, origins, shares, links = [np.array([len(old.questions)])], [], [likelihood], []
    for index, level in enumerate(old.levels):
        if index not in waiting:
            continue
        arriving, nodes, case, belief = map(np.concatenate, zip(*waiting.pop(index), strict=True))
        first, state = distinct_rows([np.column_stack([nodes, case, belief])], len(nodes))
        node, edge = levels[-1].nodes.stop, levels[-1].edges.stop
        block = slice(edge, edge + level.fan * len(first))
        levels.append(Level(level.kind, slice(node, node + len(first)), block, level.fan))
        links.append((arriving, node + state))
        asked.append(old.question[nodes[first]])
        rows = np.tile(first, level.fan)
        edges = (
            old.first_edge[nodes[rows]]
            + np.repeat(np.arange(level.fan), len(first)) * old.stride[nodes[rows]]
        )
        origins.append(cases.origin[edges])
        shares.append(cases.probability[edges, case[rows]])
        send(edge, old.child[edges], case[rows], belief[rows], shares[-1])
    child = np.full(levels[-1].edges.stop, levels[-1].nodes.stop)  # one end for all paths
    for arriving, nodes in links:
        child[arriving] = nodes
    questions = (*old.questions, Question("chance", "reading", ("",) * readings))
    question, probability = np.concatenate([*asked, old.question[-1:]]), np.concatenate(shares)[..., None]
    tree = Tree(questions, question, tuple(levels), child, np.zeros_like(probability), probability)
    return tree, np.concatenate([np.zeros(0, np.intp), *origins])
