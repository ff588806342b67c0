"""The best policy that ignores every outcome: one option for each decision, fixed in advance.

The search is branch and bound. It pushes probability down the tree, and where it meets a decision
that is not yet fixed it tries each option. No completion can beat the flexible value of the nodes
reached, so most tries are dropped at once, and tries that reach the same nodes are compared early.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.tree.paths import flow, step
from realoptions.tree.rollback import Solution, rollback
from realoptions.tree.structure import Ranking, Tree

_MAX_FRONTS = 100  # at one decision
_MAX_WORK = 20_000_000  # in nodes visited
_WORK_PER_TRY = 2_000
_OPEN, _CHANCE = -1, -2


@dataclass(frozen=True)
class FixedPolicy:
    options: Mapping[int, int]  # the branch taken, by index of question, at the decisions it reaches
    value: float
    proven: bool  # false if the search ran out of its budget before ruling out all others
    blind: bool  # false if outcomes lead it to decisions of different names, which give the outcome away

    def allowed(self, tree: Tree) -> Bools:
        wanted = np.full(len(tree.questions), _OPEN)
        wanted[list(self.options)] = list(self.options.values())
        return tree.open_under(wanted)

    def by_name(self, tree: Tree) -> dict[str, str]:
        """A stage of a plan may offer other options on other paths, and has a choice for each offer."""
        choices: dict[str, str] = {}
        picks = defaultdict[str, dict[tuple[str, ...], str]](dict)
        for index, branch in self.options.items():
            question = tree.questions[index]
            own = picks[question.name]
            choices[question.name] = own[question.branches] = question.branches[branch]
            if question.stage and len(own) > 1:
                choices[question.name] = Ranking.of(list(own.values()), own)
        return choices


@dataclass(frozen=True)
class _Front:
    """Where the probability stands under the options fixed so far."""

    option: Ints  # per question: the branch taken, _OPEN or _CHANCE
    nodes: Ints
    chance: Floats
    total: Floats  # payoffs so far


def best_fixed(solution: Solution, first: int | None = None) -> FixedPolicy:
    """`solution` is the free rollback, with chances at their mean. `first` fixes the root's branch."""
    tree, sign = solution.tree, solution.criterion.sign
    option = np.array([_CHANCE if question.kind == "chance" else _OPEN for question in tree.questions])
    if first is not None:
        option[tree.question[0]] = first
    flexible = solution.value[0] if first is None else list(solution.options().values())[first]

    # What the flexible policy does most often is a good first guess, and often cannot be beaten.
    best_option = np.where(option == _OPEN, _commonest(solution, option), option)
    best = float(rollback(tree, solution.criterion, tree.open_under(best_option)).value[0])
    queue = _Queue(solution)
    tries = [(float(flexible), _Front(option, np.zeros(1, np.intp), np.ones(1), np.zeros(1)))]
    while tries:
        for bound, front in tries:
            if sign * (bound - best) > 1e-12 * abs(best):
                front = _advance(solution, front)
                if tree.fan[front.nodes].any():
                    queue.add(front)
                elif sign * (value := _value(solution, front)) > sign * best:
                    best, best_option = value, front.option
        question, fronts = queue.pop()
        tries = [tried for front in fronts for tried in _try_each(solution, front, question)]
    weight = tree.open_under(best_option) * tree.probability
    reach = flow(tree, weight)
    asked = np.bincount(tree.question, reach)
    options = {int(x): int(best_option[x]) for x in np.flatnonzero(asked) if best_option[x] >= 0}
    blind = np.allclose(asked[list(options)], 1) or _one_name_a_turn(tree, reach[tree.parent] * weight > 0)
    return FixedPolicy(options, best, proven=not queue.dropped, blind=blind)


def _one_name_a_turn(tree: Tree, taken: Bools) -> bool:
    """Whether the first decision has one name on all paths over the `taken` edges, the second, and so on."""
    turn = np.zeros(len(tree.question), np.intp)
    names: dict[int, str] = {}
    for level in tree.levels:
        edges = np.flatnonzero(taken[level.edges]) + level.edges.start
        nodes, deciding = tree.parent[edges], level.kind == "decision"
        np.maximum.at(turn, tree.child[edges], turn[nodes] + deciding)
        for node in nodes if deciding else ():
            if names.setdefault(int(turn[node]), tree.asks(node).name) != tree.asks(node).name:
                return False
    return True


class _Queue:
    """Fronts by the decision they wait at. Of those with the same future, only the best is kept."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.waiting = defaultdict[int, dict[bytes, tuple[float, _Front]]](dict)
        self.work, self.dropped = 0, False

    @cached_property
    def last_node(self) -> Ints:
        tree = self.solution.tree
        last = np.zeros(len(tree.questions), np.intp)
        np.maximum.at(last, tree.question, np.arange(len(tree.question)))
        return last

    def add(self, front: _Front) -> None:
        criterion, lowest = self.solution.criterion, front.nodes.min()  # terminal nodes come last
        future = [front.nodes, front.chance.round(14), front.option[self.last_node >= lowest]]
        future += [front.total] if criterion.risk_tolerance else []
        key, score = b"".join(x.tobytes() for x in future), criterion.sign * _value(self.solution, front)
        alike = self.waiting[int(self.solution.tree.question[lowest])]
        if key not in alike or score > alike[key][0]:
            alike[key] = score, front
        self.work += _WORK_PER_TRY + len(front.nodes) + len(front.option)

    def pop(self) -> tuple[int, list[_Front]]:
        """The earliest decision and its most promising fronts; none once the work is done or spent."""
        if not self.waiting or self.work > _MAX_WORK:
            self.dropped |= bool(self.waiting)
            return 0, []
        question = min(self.waiting)
        ranked = sorted(self.waiting.pop(question).values(), key=lambda entry: -entry[0])
        self.dropped |= len(ranked) > _MAX_FRONTS
        return question, [front for _, front in ranked[:_MAX_FRONTS]]


def _commonest(solution: Solution, option: Ints) -> Ints:
    """Per question, the branch that the flexible policy takes with the most probability."""
    tree = solution.tree
    taken = np.where((option >= 0)[tree.question[tree.parent]], tree.open_under(option), solution.chosen)
    reach = flow(tree, taken * tree.probability) + 1e-200  # unreached nodes break ties
    weight = reach[tree.parent] * taken
    numbers, starts = tree.branch_numbers()
    votes = np.bincount(numbers, weight, starts[-1])
    return np.array(
        [votes[start:stop].argmax() if stop > start else _OPEN for start, stop in pairwise(starts)]
    )


def _try_each(solution: Solution, front: _Front, question: int) -> Iterator[tuple[float, _Front]]:
    tree = solution.tree
    here = tree.question[front.nodes] == question
    for branch in range(len(tree.questions[question].branches)):
        edges = tree.first_edge[front.nodes[here]] + branch * tree.stride[front.nodes[here]]
        option, nodes, total = front.option.copy(), front.nodes.copy(), front.total.copy()
        option[question], nodes[here] = branch, tree.child[edges]
        total[here] += tree.payoff[edges]
        tried = _Front(option, nodes, front.chance, total)
        yield _value(solution, tried), tried


def _advance(solution: Solution, front: _Front) -> _Front:
    """Move on through chances and fixed decisions until every path has ended or awaits a choice."""
    tree = solution.tree
    passable = front.option != _OPEN
    nodes, chance, total = front.nodes, front.chance, front.total
    while (moving := passable[tree.question[nodes]]).any():
        edges, origin = step(tree, nodes[moving])
        taken = front.option[tree.question[nodes[moving]]][origin]
        kept = ((taken == _CHANCE) | (taken == tree.branch[edges])) & (tree.probability[edges] > 0)
        edges, origin = edges[kept], origin[kept]
        nodes = np.concatenate([nodes[~moving], tree.child[edges]])
        chance = np.concatenate([chance[~moving], chance[moving][origin] * tree.probability[edges]])
        total = np.concatenate([total[~moving], total[moving][origin] + tree.payoff[edges]])
        nodes, chance, total = _join(solution, nodes, chance, total)
    return _Front(front.option, nodes, chance, total)


def _join(solution: Solution, nodes: Ints, chance: Floats, total: Floats) -> tuple[Ints, Floats, Floats]:
    """Replace the paths at each node by one whose total is worth the same under the criterion."""
    criterion, low = solution.criterion, nodes.min()
    reached = np.bincount(nodes - low) > 0
    if reached.sum() == len(nodes):
        return nodes, chance, total
    group = (np.cumsum(reached) - 1)[nodes - low]
    joined = np.bincount(group, chance).astype(np.float64)
    share = chance / np.maximum(joined, 1e-300)[group]
    worth = np.bincount(group, share * total).astype(np.float64)
    if criterion.risk_tolerance is not None:
        scale = -criterion.sign * criterion.risk_tolerance
        peak = np.full(len(joined), -np.inf)
        np.maximum.at(peak, group, total / scale)
        worth = scale * (peak + np.log(np.bincount(group, share * np.exp(total / scale - peak[group]))))
    return np.flatnonzero(reached) + low, joined, worth


def _value(solution: Solution, front: _Front) -> float:
    """What the front is worth if every later decision were free."""
    return float(solution.criterion.of_chance(front.total + solution.value[front.nodes], front.chance))
