"""What a tree becomes when a signal about one of its chances is read before anything is decided.

The likelihood of each reading is pushed up from that chance to the root, and every chance on the way
is reweighted by Bayes' rule:

    likelihood(chance)            = sum of probability(branch) * likelihood(branch)
    probability(branch | reading) = probability(branch) * likelihood(branch) / likelihood(chance)

No decision can change what has been read already, so all options that lead to the chance must agree on
the likelihood. All nodes with one name are one chance, and a path that never meets it is taken not to
depend on it. Where such a path has merged with one that does meet it, the two are parted again first.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.tree.parting import part_ways, sides
from realoptions.tree.paths import flow
from realoptions.tree.structure import Tree

_AGREE = 2e-3  # as a share of a probability, so that those typed to three digits still count as the same
# Names that only number a node, as readers and people do: 4, c1, CN-2, node 4, Chance node #3, 2.1, 3b.
_UNNAMED = re.compile(
    r"(?:(?:chance|node|event|random|uncertainty|outcome|lottery|unnamed|untitled)[\W_]*)*"
    r"[a-z]{0,2}[\W_]*\d[\d\W_]*[a-z]?",
    re.IGNORECASE,
)
NEVER = 1e-60  # a reading that is less likely cannot happen
_TINY = 1e-300
_CELLS_AT_ONCE = 2_000_000


class Undefined(Exception):
    """The tree does not say what knowing a chance would mean. The message says why."""

    @classmethod
    def too_many(cls, combinations: int) -> "Undefined":
        count = f"{combinations:,}" if combinations < 10**12 else "over a million million"
        return cls(f"there are {count} combinations, too many to list. Name fewer")


@dataclass(frozen=True, eq=False)
class Variable:
    """A chance, wherever it stands in the tree."""

    name: str
    outcomes: tuple[str, ...]
    edges: Ints
    outcome: Ints  # for each of `edges`, its position in `outcomes`


@dataclass(frozen=True, eq=False)
class Informed:
    """A tree with one trial for each reading, and how likely each reading is."""

    tree: Tree
    chances: Floats
    readings: (
        Ints  # per trial, its number among all readings, of which those that cannot happen may be left out
    )
    origin: Ints | None = None  # if merged paths were parted: per edge, the edge that it copies

    def carried(self, per_edge: Bools | None) -> Bools | None:
        """A mask over the edges of the tree that was informed, as one over this tree's."""
        return per_edge if per_edge is None or self.origin is None else per_edge[self.origin]


@dataclass(frozen=True, eq=False)
class _Evidence:
    """The edges of a tree that bear on a reading, and its likelihood on each."""

    tree: Tree
    origin: Ints | None  # as in `Informed`
    edges: Ints
    likelihood: Floats
    indirect: bool = False  # whether some of the edges are those of another chance


def variables(tree: Tree) -> dict[str, Variable]:
    """Every chance, the earliest first."""
    found, asked = {}, tree.question[tree.parent]
    codes: dict[str, list[int]] = {}
    for code, question in enumerate(tree.questions):
        if question.kind == "chance":
            codes.setdefault(question.name, []).append(code)
    for name, own in codes.items():
        outcomes = tuple(dict.fromkeys(x for code in own for x in tree.questions[code].branches))
        edges = [np.flatnonzero(asked == code) for code in own]
        places = [np.array([outcomes.index(x) for x in tree.questions[code].branches]) for code in own]
        outcome = [place[tree.branch[run]] for place, run in zip(places, edges, strict=True)]
        found[name] = Variable(name, outcomes, np.concatenate(edges), np.concatenate(outcome))
    return found


def at_random(tree: Tree, probability: Floats) -> Floats:
    """The edges' probabilities, of shape (edges, trials), if every decision is left to a fair draw."""
    shares = probability.copy()
    for level in tree.levels:
        if level.kind == "decision":
            shares[level.edges] = 1 / level.fan
    return shares


def inform(tree: Tree, variable: Variable, likelihood: Floats, others: Iterable[Variable]) -> Informed:
    """Read a signal with a `likelihood` of shape (outcomes, readings). The tree has no axis for trials."""
    found = _evidence(tree, variable, likelihood, others)
    informed = _update(_unread(found.tree), variable.name, found.edges, found.likelihood)
    return replace(informed, origin=found.origin)


def reveal(tree: Tree, chances: Sequence[Variable], others: Iterable[Variable]) -> Iterator[Informed]:
    """Every combination of the chances' outcomes, in batches. The chances must be listed earliest first."""
    hidden = [other for other in others if other not in chances]
    evidence = [_evidence(tree, x, np.eye(len(x.outcomes)), hidden) for x in chances]
    for variable, found in zip(chances, evidence, strict=True):
        if len(chances) > 1 and found.indirect:
            raise Undefined(f"a chance that is left out depends on '{variable.name}'")
    tree, origin = evidence[0].tree, evidence[0].origin  # only indirect evidence is on a tree of its own
    pending = [(_unread(tree), len(chances))]
    size = max(1, _CELLS_AT_ONCE // len(tree.child) // max(len(x.outcomes) for x in chances))
    while pending:
        known, left = pending.pop()
        if not left:
            yield replace(known, origin=origin)
            continue
        found = evidence[left - 1]
        known = _update(known, chances[left - 1].name, found.edges, found.likelihood)
        possible = np.flatnonzero(known.chances)
        for some in np.split(possible, range(size, len(possible), size)):
            batch = _informed(
                tree, known.tree.probability[:, some], known.chances[some], known.readings[some]
            )
            pending.append((batch, left - 1))


def bypass(tree: Tree, variable: Variable, others: Iterable[Variable]) -> int | None:
    """The first option that goes on without ever meeting the chance, where another does meet it."""
    found = _evidence(tree, variable, np.eye(len(variable.outcomes)), others)
    parted = found.tree
    ahead, not_yet_met = _leads_to(parted, found.edges), sides(parted, found.edges)[0]
    decides = np.array([x.kind == "decision" for x in parted.questions])[parted.question]
    leaves = (decides & not_yet_met & ahead)[parted.parent] & (~ahead & (parted.fan > 0))[parted.child]
    edges = np.flatnonzero(leaves)
    return next(iter((edges if found.origin is None else found.origin[edges]).tolist()), None)


def lookalikes(tree: Tree, chances: Iterable[Variable]) -> list[str]:
    """The unnamed chances that may be copies: another has the same outcomes, and no path meets both."""
    alike: dict[tuple[str, frozenset[str]], list[Variable]] = {}
    for variable in chances:
        if _UNNAMED.fullmatch(variable.name):
            stage = tree.asks(tree.parent[variable.edges[0]]).stage  # in a plan, each has events of its own
            alike.setdefault((stage, frozenset(map(str.casefold, variable.outcomes))), []).append(variable)
    found: dict[str, None] = {}
    for group in (group for group in alike.values() if len(group) > 1):
        for variable in (variable for variable in group if variable.name not in found):
            linked = _on_paths_through(tree, variable.edges)
            apart = [other for other in group if not linked[tree.parent[other.edges]].any()]
            found |= {x.name: None for other in apart for x in (variable, other)}
    return list(found)


def as_one(chances: Sequence[Variable]) -> Variable:
    """The chances taken as one event. Their outcomes must be the same, but for order and case."""
    first = chances[0]
    folded = [outcome.casefold() for outcome in first.outcomes]
    outcome = [np.array([folded.index(name.casefold()) for name in x.outcomes])[x.outcome] for x in chances]
    return replace(first, edges=np.concatenate([x.edges for x in chances]), outcome=np.concatenate(outcome))


def _unread(tree: Tree) -> Informed:
    return _informed(tree, tree.probability[:, None], np.ones(1), np.zeros(1, np.intp))


def _informed(tree: Tree, probability: Floats, chances: Floats, readings: Ints) -> Informed:
    payoff = np.broadcast_to(tree.payoff.reshape(len(probability), -1)[:, :1], probability.shape)
    return Informed(replace(tree, payoff=payoff, probability=probability), chances, readings)


def _update(known: Informed, name: str, edges: Ints, evidence: Floats) -> Informed:
    """Split each trial by a reading. `evidence` is its likelihood on each of the `edges`."""
    tree, readings = known.tree, evidence.shape[1]
    row = np.full(len(tree.child), -1)
    row[edges] = np.arange(len(edges))
    # It stays 0 at the nodes that do not have the chance ahead of them.
    likelihood = np.zeros((len(tree.question), len(known.chances), readings))
    given = np.repeat(tree.probability[..., None], readings, axis=2)
    conflict = np.zeros(likelihood.shape[:2], bool)
    for level in reversed(tree.levels):
        branch, rows = likelihood[level.block(tree.child)], level.block(row)
        if branch[rows >= 0].any():
            raise Undefined(f"a path meets '{name}' twice. Give each time its own name")
        branch[rows >= 0] = evidence[rows[rows >= 0], None]
        meets = branch.any(axis=-1, keepdims=True)
        if not meets.any():
            continue
        weight = level.block(tree.probability)[..., None] * meets
        here = likelihood[level.nodes] = (weight * branch).sum(axis=0) / (weight.sum(axis=0) + _TINY)
        if level.kind == "chance":
            np.divide(weight * branch, here, out=level.block(given), where=meets & (here > 0))
        else:
            differs = np.abs(branch - here) > _AGREE * np.minimum(here, 1 - here) + 1e-12
            conflict[level.nodes] = (meets & differs).any(axis=(0, 3))
    if conflict.any() and (conflict := conflict & (flow(tree, at_random(tree, tree.probability)) > 0)).any():
        decision = tree.asks(int(np.flatnonzero(conflict.any(axis=1))[-1])).name
        raise Undefined(f"the probabilities of '{name}' depend on the option taken at '{decision}'")
    root = np.where(likelihood[0].any(axis=1, keepdims=True), likelihood[0], 1 / readings)
    root[root < NEVER] = 0
    numbers = (known.readings[:, None] * readings + np.arange(readings)).ravel()
    return _informed(tree, given.reshape(len(given), -1), (known.chances[:, None] * root).ravel(), numbers)


def _evidence(tree: Tree, variable: Variable, likelihood: Floats, others: Iterable[Variable]) -> _Evidence:
    """The edges that bear on the reading, and its likelihood on each.

    They are the variable's own, and those of a chance that depends on it where that stands on paths that
    skip it: a seismic reading tells of the oil even on a path with no test.
    """
    direct = _Evidence(tree, None, variable.edges, likelihood[variable.outcome])
    others, origin = list(others), None
    if others and (parted := part_ways(tree, variable.edges)):
        tree, origin = parted.tree, parted.origin
        variable, *others = (_copied(x, parted.copies) for x in (variable, *others))
    edges, evidence = variable.edges, likelihood[variable.outcome]
    linked = _on_paths_through(tree, edges)[tree.parent]
    split = [x for x in others if linked[x.edges].any() and not linked[x.edges].all()]
    if not split:
        return direct
    found = _update(_unread(tree), variable.name, edges, evidence)
    shares = at_random(tree, found.tree.probability)
    traffic = flow(tree, shares)[tree.parent] * shares
    related = [(x, told) for x in split if (told := _tells_of(x, linked, traffic, found.chances)) is not None]
    if not related:
        return direct
    other, told = related[0]
    if len(related) > 1 or (np.abs(told.sum(axis=1) - 1) > _AGREE).any():
        raise Undefined(f"'{other.name}' depends on '{variable.name}' in a way that some paths leave unsaid")
    apart, told = ~linked[other.edges], told / told.sum(axis=1, keepdims=True)
    edges, evidence = np.append(edges, other.edges[apart]), np.vstack([evidence, told[other.outcome[apart]]])
    return _Evidence(tree, origin, edges, evidence, indirect=True)


def _copied(variable: Variable, copies: Ints) -> Variable:
    """The variable in a tree whose ways were parted."""
    edges = copies[:, variable.edges]
    outcome = np.broadcast_to(variable.outcome, edges.shape)
    return replace(variable, edges=edges[edges >= 0], outcome=outcome[edges >= 0])


def _leads_to(tree: Tree, edges: Ints) -> Bools:
    """Per node, whether one of the edges lies ahead."""
    ahead = np.zeros(len(tree.question), bool)
    ahead[tree.parent[edges]] = True
    for level in reversed(tree.levels):
        ahead[level.nodes] |= ahead[level.block(tree.child)].any(axis=0)
    return ahead


def _on_paths_through(tree: Tree, edges: Ints) -> Bools:
    """Per node, whether it comes before or after one of the edges."""
    linked: Bools = _leads_to(tree, edges) | sides(tree, edges)[1]
    return linked


def _tells_of(other: Variable, linked: Bools, traffic: Floats, chances: Floats) -> Floats | None:
    """The likelihood of each reading given another chance's outcome; None if the two are unrelated."""

    def distribution(where: Bools) -> Floats:
        total = np.zeros((len(other.outcomes), len(chances)))
        np.add.at(total, other.outcome[where], traffic[other.edges[where]])
        total /= total.sum(axis=0) + _TINY
        return total

    given, prior = distribution(linked[other.edges]), distribution(~linked[other.edges]) @ chances
    seen = given[:, given.any(axis=0) & (chances > 0)]
    usual = seen[:, :1] if seen.shape[1] == np.count_nonzero(chances) else prior[:, None]
    if not prior.any() or np.allclose(seen, usual, rtol=0, atol=1e-9):
        return None
    return np.where(prior[:, None] > 0, given * chances / (prior[:, None] + _TINY), chances)
