"""A networkx graph as a tree. docs/python.md lists the attributes.

Most nodes of a large tree are ends, and most of the work is on edges. So all ends become one node, each
attribute is read and checked as a whole column, and a message is only put together once a check has failed.
"""

import difflib
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from numbers import Real
from typing import Any, TypeAlias, get_args

import networkx as nx
import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.errors import InputError, suggest
from realoptions.tree.structure import PROBABILITY_ROUNDING, Kind, Question, Tree, arrange

Graph: TypeAlias = "nx.DiGraph[Any]"
_Attributes = Mapping[str, Any]
_KINDS = get_args(Kind)


@dataclass(frozen=True, eq=False)
class _Edges:
    """All the graph's edges, grouped by the node that they leave."""

    sources: Sequence[Hashable]  # the nodes that have branches: the root first, and each before its children
    starts: Sequence[int]  # where each source's edges begin, with the number of edges last
    targets: Sequence[Hashable]
    attributes: Sequence[_Attributes]

    def describe(self, edge: int) -> str:
        source = self.sources[int(np.searchsorted(self.starts, edge, side="right")) - 1]
        return f"edge {source!r} -> {self.targets[edge]!r}"


def from_graph(graph: Graph) -> tuple[Tree, list[Hashable]]:
    """The graph as a tree, and the graph's key for each of the tree's nodes that has branches."""
    if not graph.is_directed():
        raise InputError("the graph must be directed: use networkx.DiGraph.")
    nodes: dict[Hashable, _Attributes] = dict(graph.nodes(data=True))
    edges = _list_edges(graph)
    on_nodes, on_edges = set[str]().union(*nodes.values()), set[str]().union(*edges.attributes)
    _refuse_misspelt(on_nodes, "node")
    _refuse_misspelt(on_edges, "edge")

    position = {key: index for index, key in enumerate(edges.sources)}
    for key, attributes in nodes.items():
        if attributes and key not in position:
            _check_end(key, attributes)
    questions = _questions(edges, nodes, named="name" in on_edges)
    payoff = _numbers(edges.attributes, "payoff", edges.describe)
    if "payoff" in on_nodes:
        payoff += _payoffs_on_arrival(edges, nodes)
    probability = _probabilities(edges, questions)
    if edges.targets and "payoff" not in on_nodes | on_edges:
        raise InputError("no edge or node has a 'payoff', so every path would be worth 0.")

    child = tuple(map(position.get, edges.targets, repeat(len(position))))
    children = [child[start:stop] for start, stop in pairwise(edges.starts)]
    layout = arrange([*questions, Question("terminal")], [*children, ()])
    return layout.fill(payoff, probability), [edges.sources[node] for node in layout.nodes[:-1].tolist()]


def _list_edges(graph: Graph) -> _Edges:
    leaving: dict[Hashable, Mapping[Hashable, Any]] = {key: to for key, to in graph.adjacency() if to}
    sources = _root_first(graph, leaving)
    starts, targets, attributes = [0], list[Hashable](), list[_Attributes]()
    has_parallel_edges = graph.is_multigraph()
    for key in sources:
        if has_parallel_edges:
            for target, parallel in leaving[key].items():
                targets += [target] * len(parallel)
                attributes += parallel.values()
        else:
            targets += leaving[key]
            attributes += leaving[key].values()
        starts.append(len(targets))
    return _Edges(sources, starts, targets, attributes)


def _root_first(graph: Graph, leaving: Mapping[Hashable, Mapping[Hashable, Any]]) -> list[Hashable]:
    """The nodes that have branches, each after all its parents."""
    reached = set(chain.from_iterable(leaving.values()))
    parents_left = dict.fromkeys(leaving, 0)
    for child in (x for x in chain.from_iterable(leaving.values()) if x in leaving):
        parents_left[child] += 1
    ordered = [key for key, parents in parents_left.items() if not parents]
    for key in ordered:
        for child in (x for x in leaving[key] if x in leaving):
            parents_left[child] -= 1
            if not parents_left[child]:
                ordered.append(child)
    if len(ordered) < len(leaving):
        cycle = " -> ".join(repr(edge[0]) for edge in nx.find_cycle(graph))
        raise InputError(f"the graph has a cycle: {cycle} and back. A tree cannot loop.")
    if len(graph) - len(reached) != 1:
        roots = [key for key in graph if key not in reached]
        raise InputError(f"the graph needs one node with no parent, but has {len(roots)}: {roots[:5]}.")
    return ordered


def _refuse_misspelt(attributes: set[str], of: str) -> None:
    """Users may keep attributes of their own, but a misspelt payoff must not pass as zero."""
    for name in attributes:
        if name != "payoff" and difflib.get_close_matches(str(name).lower(), ["payoff"], cutoff=0.8):
            raise InputError(f"unknown {of} attribute {name!r}. Did you mean 'payoff'?")


def _wrong_kind(key: Hashable, kind: object, branches: int) -> InputError:
    if kind in _KINDS:
        return InputError(f"node {key!r} is a {kind} node with {branches} branches.")
    return InputError(f"node {key!r} has kind {kind!r}.{suggest(str(kind or ''), _KINDS)}")


def _check_end(key: Hashable, attributes: _Attributes) -> None:
    if attributes.get("kind", "terminal") != "terminal":
        raise _wrong_kind(key, attributes["kind"], 0)
    if attributes.get("value") and "payoff" not in attributes:
        raise InputError(f"node {key!r} is an end with a 'value', which is never read. Call it 'payoff'.")


def _questions(edges: _Edges, nodes: Mapping[Hashable, _Attributes], named: bool) -> list[Question]:
    names = edges.targets
    if named:
        names = [edge.get("name", to) for edge, to in zip(edges.attributes, edges.targets, strict=True)]
    labels = tuple(map(str, names))
    questions = []
    for key, (start, stop) in zip(edges.sources, pairwise(edges.starts), strict=True):
        node, branches = nodes[key], labels[start:stop]
        if node.get("kind") not in ("decision", "chance"):
            raise _wrong_kind(key, node.get("kind"), len(branches))
        if len(set(branches)) < len(branches):
            raise InputError(f"node {key!r} has two branches of the same name.")
        name, stage = str(node.get("name", key)), str(node.get("stage", ""))
        questions.append(Question(node["kind"], name, branches, stage))
    return questions


def _numbers(
    owners: Sequence[_Attributes], attribute: str, describe: Callable[[int], str], default: float | None = 0.0
) -> Floats:
    values = [owner.get(attribute, default) for owner in owners]
    if all(issubclass(kind, Real) for kind in set(map(type, values))):
        numbers = np.array(values, np.float64)
        if np.isfinite(numbers).all():
            return numbers
    first = next(i for i, x in enumerate(values) if not isinstance(x, Real) or not math.isfinite(x))
    if attribute not in owners[first]:
        raise InputError(f"{describe(first)} leaves a chance node, so it needs a '{attribute}'.")
    raise InputError(f"{describe(first)} has {attribute} {values[first]!r}, which is not a finite number.")


def _payoffs_on_arrival(edges: _Edges, nodes: Mapping[Hashable, _Attributes]) -> Floats:
    """Per edge, the payoff of the node that it leads to."""
    keys = [edges.sources[0] if edges.sources else next(iter(nodes)), *edges.targets]
    payoffs = _numbers([nodes[key] for key in keys], "payoff", lambda index: f"node {keys[index]!r}")
    if payoffs[0]:
        raise InputError(f"node {keys[0]!r} is the root and has a payoff. Put it on the branches.")
    return payoffs[1:]


def _probabilities(edges: _Edges, questions: Sequence[Question]) -> Floats:
    """Per edge, its probability, or 1 if it leaves a decision."""
    source: Ints = np.repeat(np.arange(len(questions)), np.diff(edges.starts))
    is_chance = np.array([question.kind == "chance" for question in questions], bool)
    outcomes = np.flatnonzero(is_chance[source])

    def describe(outcome: int) -> str:
        return edges.describe(int(outcomes[outcome]))

    shares = _numbers([edges.attributes[x] for x in outcomes.tolist()], "probability", describe, default=None)
    if len(outside := np.flatnonzero((shares < 0) | (shares > 1))):
        share = shares[outside[0]]
        raise InputError(f"{describe(outside[0])} has probability {share:g}, which is not between 0 and 1.")
    totals = np.bincount(source[outcomes], shares, len(questions))
    if len(wrong := np.flatnonzero(is_chance & (np.abs(totals - 1) > PROBABILITY_ROUNDING))):
        key, total = edges.sources[wrong[0]], totals[wrong[0]]
        raise InputError(f"the probabilities leaving node {key!r} sum to {total:g}, not 1.")
    probability = np.ones(len(source))
    probability[outcomes] = shares / totals[source[outcomes]]
    return probability
