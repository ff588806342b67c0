"""A decision tree as flat arrays.

Node 0 is the root and every branch leads to a higher-numbered node; a node may have several parents.
Nodes come in levels: runs of one kind, with the same number of branches, none leading to another.
A level's branches are stored as a block of shape (fan, nodes), so one array operation handles them all.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError, suggest

Kind = Literal["decision", "chance", "terminal"]
_Scalar = TypeVar("_Scalar", bound=np.generic)

PROBABILITY_ROUNDING = 1e-3 + 1e-12
"""How far from 1 the probabilities of a chance may sum: three times 33.3% is accepted, and rescaled."""


@dataclass(frozen=True)
class Question:
    """What is asked at a node. All nodes of one decision or chance share it."""

    kind: Kind
    name: str = ""
    branches: tuple[str, ...] = ()
    stage: str = ""
    year: int | None = None  # of the stage


class Ranking(str):
    """A built-in strategy's choice: the first of some options that is offered. It reads as the first."""

    order: tuple[str, ...]
    picks: Mapping[tuple[str, ...], str]  # for some sets of options on offer, the one that comes first

    @classmethod
    def of(cls, order: Sequence[str], picks: Mapping[tuple[str, ...], str] | None = None) -> "Ranking":
        ranking = cls(", or else ".join(dict.fromkeys(picks.values())) if picks else order[0])
        ranking.order, ranking.picks = tuple(order), picks or {}
        return ranking

    def among(self, offered: Sequence[str]) -> list[str]:
        """The options that are offered, the most wanted first."""
        return [
            name for name in (self.picks.get(tuple(offered), ""), *self.order) if name and name in offered
        ]


@dataclass(frozen=True)
class Level:
    kind: Kind
    nodes: slice
    edges: slice
    fan: int

    def block(self, per_edge: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """This level's part of an array over edges, as a view of shape (fan, nodes, ...)."""
        return per_edge[self.edges].reshape(self.fan, -1, *per_edge.shape[1:])


@dataclass(frozen=True, eq=False)
class Tree:
    """`payoff` and `probability` have shape (edges,), or (edges, trials) to hold many cases at once."""

    questions: tuple[Question, ...]
    question: Ints  # per node, its index in `questions`
    levels: tuple[Level, ...]  # terminal nodes come last and are in no level
    child: Ints  # per edge
    payoff: Floats
    probability: Floats  # 1 on the branches of a decision

    def asks(self, node: int) -> Question:
        return self.questions[int(self.question[node])]

    def edges_of(self, node: int) -> range:
        first, stride = int(self.first_edge[node]), int(self.stride[node])
        return range(first, first + stride * int(self.fan[node]), stride)

    def trial(self, index: int) -> "Tree":
        return replace(self, payoff=self.payoff[:, index], probability=self.probability[:, index])

    @cached_property
    def fan(self) -> Ints:
        """Per node, how many branches it has."""
        return np.array([len(question.branches) for question in self.questions], np.intp)[self.question]

    @cached_property
    def first_edge(self) -> Ints:
        first = np.zeros(len(self.question), np.intp)
        for level in self.levels:
            first[level.nodes] = np.arange(level.nodes.stop - level.nodes.start) + level.edges.start
        return first

    @cached_property
    def stride(self) -> Ints:
        """Per node, the distance from one of its edges to the next."""
        stride = np.ones(len(self.question), np.intp)
        for level in self.levels:
            stride[level.nodes] = level.nodes.stop - level.nodes.start
        return stride

    @cached_property
    def parent(self) -> Ints:
        """Per edge, the node it leaves."""
        parent = np.empty_like(self.child)
        for level in self.levels:
            level.block(parent)[:] = np.arange(level.nodes.start, level.nodes.stop)
        return parent

    @cached_property
    def branch(self) -> Ints:
        """Per edge, its position among the branches of its node."""
        branch = np.empty_like(self.child)
        for level in self.levels:
            level.block(branch)[:] = np.arange(level.fan)[:, None]
        return branch

    def label(self, edge: int) -> str:
        return self.asks(self.parent[edge]).branches[int(self.branch[edge])]

    def step_text(self, edge: int) -> str:
        """The edge as a step of a path: `name=branch`."""
        return f"{self.asks(self.parent[edge]).name}={self.label(edge)}"

    def branch_numbers(self) -> tuple[Ints, Ints]:
        """Number the branches of all questions in one run.

        Returns each edge's number, and where each question's numbers start, with their count last.
        """
        starts = np.cumsum([0, *(len(question.branches) for question in self.questions)])
        return starts[self.question[self.parent]] + self.branch, starts

    def allow(self, choices: Mapping[str, str]) -> Bools:
        """The edges left open when each named decision takes the given option, wherever it is offered."""
        offered = defaultdict[str, list[str]](list)
        wanted = np.full(len(self.questions), -1)
        for index, question in enumerate(self.questions):
            if question.kind == "decision":
                offered[question.name] += question.branches
                option = choices.get(question.name)
                if isinstance(option, Ranking):
                    option = next(iter(option.among(question.branches)), None)
                if option in question.branches:
                    wanted[index] = question.branches.index(option)
        for decision, option in choices.items():
            if isinstance(option, Ranking):
                continue
            if decision not in offered:
                raise InputError(f"there is no decision '{decision}'.{suggest(decision, offered)}")
            if option not in offered[decision]:
                raise InputError(
                    f"'{decision}' has no option '{option}'.{suggest(option, offered[decision])}"
                )
        return self.open_under(wanted)

    def open_under(self, wanted: Ints) -> Bools:
        """The edges left open by one branch for each question; a negative number leaves them all open."""
        per_edge = wanted[self.question[self.parent]]
        allowed: Bools = (per_edge < 0) | (per_edge == self.branch)
        return allowed


@dataclass(frozen=True)
class Layout:
    """A tree with no numbers yet, and where each of its nodes and edges stood in the lists it came from."""

    tree: Tree
    nodes: Ints
    edges: Ints  # positions in the nodes' lists of children, joined end to end

    def fill(self, payoff: Floats, probability: Floats) -> Tree:
        return replace(self.tree, payoff=payoff[self.edges], probability=probability[self.edges])


def arrange(questions: Sequence[Question], children: Sequence[Sequence[int]]) -> Layout:
    """Sort nodes into levels. They must be listed root first, each before its children."""
    height = [0] * len(questions)
    for node in reversed(range(len(questions))):
        height[node] = 1 + max((height[child] for child in children[node]), default=-1)
    groups = defaultdict[tuple[int, Kind, int], list[int]](list)
    for node, question in enumerate(questions):
        groups[-height[node], question.kind, len(children[node])].append(node)

    starts = np.cumsum([0, *map(len, children)])
    nodes: list[int] = []
    edges = [np.zeros(0, np.intp)]
    levels: list[Level] = []
    for (_, kind, fan), members in sorted(groups.items()):
        if fan:
            first = levels[-1].edges.stop if levels else 0
            span = slice(len(nodes), len(nodes) + len(members))
            levels.append(Level(kind, span, slice(first, first + fan * len(members)), fan))
            edges.append((starts[members] + np.arange(fan)[:, None]).ravel())
        nodes += members

    edge_order = np.concatenate(edges)
    child = np.argsort(nodes)[np.fromiter(chain.from_iterable(children), np.intp)[edge_order]]
    codes: dict[Question, int] = {}
    asked = np.array([codes.setdefault(questions[node], len(codes)) for node in nodes], np.intp)
    tree = Tree(tuple(codes), asked, tuple(levels), child, np.zeros(len(child)), np.ones(len(child)))
    return Layout(tree, np.array(nodes, np.intp), edge_order)
