"""networkx graphs, the public form of a tree. docs/python.md lists the attributes."""

import difflib
import math
from collections.abc import Hashable, Mapping
from itertools import chain
from numbers import Real
from typing import Any, TypeAlias, get_args

import networkx as nx
import numpy as np

from realoptions.errors import InputError, suggest
from realoptions.tree.paths import flow
from realoptions.tree.rollback import Solution
from realoptions.tree.structure import PROBABILITY_ROUNDING, Kind, Question, Tree, arrange

Graph: TypeAlias = "nx.DiGraph[Any]"
MAX_UNFOLDED_NODES = 250_000


def from_graph(graph: Graph) -> tuple[Tree, list[Hashable]]:
    """The graph as a tree, and the graph's key for each of the tree's nodes."""
    keys = _root_first(graph)
    index = {key: position for position, key in enumerate(keys)}
    _refuse_misspelt({name for _, data in graph.nodes(data=True) for name in data}, "node")
    _refuse_misspelt({name for *_, data in graph.edges(data=True) for name in data}, "edge")
    arrival = {key: _number(data, "payoff", f"node {key!r}") for key, data in graph.nodes(data=True)}
    if arrival[keys[0]]:
        raise InputError(f"node {keys[0]!r} is the root and has a payoff. Put it on the branches.")

    questions, children, payoff, probability = [], [], [], []
    for key in keys:
        edges = list(graph.out_edges(key, data=True))
        labels = tuple(str(data.get("name", child)) for _, child, data in edges)
        questions.append(_question(key, graph.nodes[key], labels))
        children.append([index[child] for _, child, _ in edges])
        payoff += [_number(data, "payoff", f"edge {key!r} -> {to!r}") + arrival[to] for _, to, data in edges]
        probability += _probabilities(key, edges) if questions[-1].kind == "chance" else [1.0] * len(edges)
    if payoff and not any("payoff" in x[-1] for x in chain(graph.nodes(data=True), graph.edges(data=True))):
        raise InputError("no edge or node has a 'payoff', so every path would be worth 0.")
    layout = arrange(questions, children)
    return layout.fill(np.array(payoff, float), np.array(probability)), [keys[node] for node in layout.nodes]


def _root_first(graph: Graph) -> list[Hashable]:
    if not graph.is_directed():
        raise InputError("the graph must be directed: use networkx.DiGraph.")
    try:
        keys: list[Hashable] = list(nx.topological_sort(graph))
    except nx.NetworkXUnfeasible:
        cycle = " -> ".join(repr(edge[0]) for edge in nx.find_cycle(graph))
        raise InputError(f"the graph has a cycle: {cycle} and back. A tree cannot loop.") from None
    roots = [key for key in keys if not graph.pred[key]]
    if len(roots) != 1:
        raise InputError(f"the graph needs one node with no parent, but has {len(roots)}: {roots[:5]}.")
    return keys


def _refuse_misspelt(attributes: set[Hashable], of: str) -> None:
    """Users may keep attributes of their own, but a misspelt payoff must not pass as zero."""
    for name in attributes:
        if name != "payoff" and difflib.get_close_matches(str(name).lower(), ["payoff"], cutoff=0.8):
            raise InputError(f"unknown {of} attribute {name!r}. Did you mean 'payoff'?")


def _question(key: Hashable, data: Mapping[str, Any], labels: tuple[str, ...]) -> Question:
    kind = data.get("kind", None if labels else "terminal")
    if kind not in get_args(Kind):
        raise InputError(f"node {key!r} has kind {kind!r}.{suggest(str(kind or ''), get_args(Kind))}")
    if (kind == "terminal") == bool(labels):
        raise InputError(f"node {key!r} is a {kind} node with {len(labels)} branches.")
    if kind == "terminal" and data.get("value") and "payoff" not in data:
        raise InputError(f"node {key!r} is an end with a 'value', which is never read. Call it 'payoff'.")
    if len(set(labels)) < len(labels):
        raise InputError(f"node {key!r} has two branches of the same name.")
    name = "" if kind == "terminal" else str(data.get("name", key))
    return Question(kind, name, labels, str(data.get("stage", "")))


def _number(data: Mapping[str, Any], attribute: str, owner: str) -> float:
    value = data.get(attribute, 0.0)
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{owner} has {attribute} {value!r}, which is not a finite number.")
    return float(value)


def _probabilities(key: Hashable, edges: list[tuple[Hashable, Hashable, dict[str, Any]]]) -> list[float]:
    shares = []
    for _, child, data in edges:
        edge = f"edge {key!r} -> {child!r}"
        if "probability" not in data:
            raise InputError(f"{edge} leaves a chance node, so it needs a 'probability'.")
        shares.append(_number(data, "probability", edge))
        if not 0 <= shares[-1] <= 1:
            raise InputError(f"{edge} has probability {shares[-1]:g}, which is not between 0 and 1.")
    total = sum(shares)
    if abs(total - 1) > PROBABILITY_ROUNDING:
        raise InputError(f"the probabilities leaving node {key!r} sum to {total:g}, not 1.")
    return [share / total for share in shares]


def to_graph(solution: Solution, merged: bool | None = None) -> Graph:
    """The solved tree as a graph with integer keys and root 0.

    Unless `merged`, each path gets nodes of its own. By default only a huge tree is merged.
    """
    tree = solution.tree
    huge = flow(tree, np.ones(len(tree.child))).sum() > MAX_UNFOLDED_NODES
    if huge and merged is False:
        raise InputError(f"unmerged, the graph would pass {MAX_UNFOLDED_NODES:,} nodes. Use merged=True.")
    graph: Graph = nx.DiGraph()
    shared: dict[int, int] = {}
    pending: list[tuple[int, int]] = []

    def add(node: int) -> int:
        if node in shared:
            return shared[node]
        key, question = len(graph), tree.asks(node)
        graph.add_node(key, kind=question.kind, name=question.name, value=float(solution.value[node]))
        if question.stage:
            graph.nodes[key]["stage"] = question.stage
        if question.branches and (merged or huge):
            shared[node] = key
        pending.append((node, key))
        return key

    add(0)
    for node, key in pending:
        question = tree.asks(node)
        for label, edge in zip(question.branches, tree.edges_of(node), strict=True):
            target = add(int(tree.child[edge]))
            if graph.has_edge(key, target):  # a DiGraph has no parallel edges, so go by way of a certainty
                graph.add_node(via := len(graph), kind="chance", name="", value=graph.nodes[target]["value"])
                graph.add_edge(via, target, name="", payoff=0.0, probability=1.0)
                target = via
            graph.add_edge(key, target, name=label, payoff=float(tree.payoff[edge]))
            if question.kind == "chance":
                graph.edges[key, target]["probability"] = float(tree.probability[edge])
            else:
                graph.edges[key, target]["best"] = bool(solution.best[edge])
    return graph
