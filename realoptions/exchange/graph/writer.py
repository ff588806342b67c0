"""A solved tree as a networkx graph. docs/python.md lists the attributes."""

import networkx as nx
import numpy as np

from realoptions.errors import InputError
from realoptions.exchange.graph.reader import Graph
from realoptions.model.base import TreeModel
from realoptions.model.objective import rule_of
from realoptions.tree.paths import flow
from realoptions.tree.rollback import Solution

MAX_UNFOLDED_NODES = 250_000
MAX_FILE_BRANCHES = 250_000


def model_graph(model: TreeModel, merged: bool | None = None) -> Graph:
    graph = to_graph(model.solution, merged)
    graph.graph.update(name=model.name, currency=model.currency, rule=rule_of(model.criterion))
    return graph


def file_graph(model: TreeModel) -> Graph:
    """The graph for a file, which takes about 3 kB of memory for each branch to write."""
    if (branches := len(model.solution.tree.child)) > MAX_FILE_BRANCHES:
        raise InputError(
            f"even with nodes shared between paths, the tree has {branches:,} branches, and the limit "
            f"for a graph file is {MAX_FILE_BRANCHES:,}. `outcomes --csv` lists the paths.",
            model.place,
        )
    return model_graph(model)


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
