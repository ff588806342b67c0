"""A solved tree as a graph: in networkx, or streamed as GraphML or node-link JSON.

docs/python.md lists the attributes. networkx holds about 3 kB for each branch while it writes a file, so
files are written from the tree itself, a node at a time.
"""

import json
import re
from collections import deque
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from realoptions.errors import InputError
from realoptions.model.base import TreeModel
from realoptions.model.objective import rule_of
from realoptions.progress import tell
from realoptions.tree.paths import flow
from realoptions.tree.rollback import Solution

if TYPE_CHECKING:
    from realoptions.exchange.graph.reader import Graph

MAX_UNFOLDED_NODES = 250_000

_Attributes = dict[str, str | float | bool]
_GRAPHML_KEYS = {
    "graph": {"name": "string", "currency": "string", "rule": "string"},
    "node": {"kind": "string", "name": "string", "value": "double", "stage": "string"},
    "edge": {"name": "string", "payoff": "double", "probability": "double", "best": "boolean"},
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Part(NamedTuple):
    """A node, or with a `source`, an edge to it."""

    key: int
    attributes: _Attributes
    source: int | None = None


def model_graph(model: TreeModel, merged: bool | None = None) -> "Graph":
    """The solved tree with integer keys and root 0.

    Unless `merged`, each path gets nodes of its own. By default only a huge tree is merged.
    """
    import networkx as nx

    graph: Graph = nx.DiGraph()
    graph.graph.update(_heading(model))
    for key, attributes, source in _parts(model.solution, merged):
        if source is None:
            graph.add_node(key, **attributes)
        else:
            graph.add_edge(source, key, **attributes)
    return graph


def graphml_lines(model: TreeModel) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="utf-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, keys in _GRAPHML_KEYS.items():
        for name, kind in keys.items():
            yield f'<key id="{owner}-{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'<graph edgedefault="directed">\n{_data("graph", _heading(model))}\n'
    for key, attributes, source in _parts(model.solution):
        if source is None:
            yield f'<node id="{key}">{_data("node", attributes)}</node>\n'
        else:
            yield f'<edge source="{source}" target="{key}">{_data("edge", attributes)}</edge>\n'
    yield "</graph>\n</graphml>\n"


def _data(owner: str, attributes: Mapping[str, object]) -> str:
    def text(value: object) -> str:
        if isinstance(value, str):
            return escape(_NOT_IN_XML.sub("\ufffd", value), {"\r": "&#13;"})
        return repr(value).lower()

    return "".join(f'<data key="{owner}-{name}">{text(value)}</data>' for name, value in attributes.items())


def node_link_lines(model: TreeModel) -> Iterator[str]:
    """The format lists all nodes and then all edges, so the tree is walked twice."""
    yield f'{{"directed": true, "multigraph": false, "graph": {json.dumps(_heading(model))}, "nodes": ['
    nodes = ({**x.attributes, "id": x.key} for x in _parts(model.solution) if x.source is None)
    yield from _listed(nodes)
    yield '\n], "edges": ['
    edges = (x for x in _parts(model.solution) if x.source is not None)
    yield from _listed({**x.attributes, "source": x.source, "target": x.key} for x in edges)
    yield "\n]}\n"


def _listed(records: Iterator[object]) -> Iterator[str]:
    for position, record in enumerate(records):
        yield f"{',' if position else ''}\n{json.dumps(record)}"


def _heading(model: TreeModel) -> _Attributes:
    return {"name": model.name, "currency": model.currency, "rule": rule_of(model.criterion)}


def _parts(solution: Solution, merged: bool | None = None) -> Iterator[_Part]:
    """Breadth first, with each node before the edges that touch it."""
    tree = solution.tree
    unfolded = flow(tree, np.ones(len(tree.child))).sum()
    if unfolded > MAX_UNFOLDED_NODES and merged is False:
        raise InputError(f"unmerged, the graph would pass {MAX_UNFOLDED_NODES:,} nodes. Use merged=True.")
    shares_nodes = merged or unfolded > MAX_UNFOLDED_NODES
    shared: dict[int, int] = {}
    pending, keys, done = deque([(0, 0)]), 1, 0
    yield _Part(0, _node(solution, 0))
    while pending:
        node, key = pending.popleft()
        question, targets = tree.asks(node), set[int]()
        for label, edge in zip(question.branches, tree.edges_of(node), strict=True):
            if (target := shared.get(child := int(tree.child[edge]))) is None:
                target, keys = keys, keys + 1
                yield _Part(target, _node(solution, child))
                if tree.fan[child]:
                    pending.append((child, target))
                    shared.update({child: target} if shares_nodes else {})
            if target in targets:  # a DiGraph has no parallel edges, so go by way of a certainty
                yield _Part(keys, {"kind": "chance", "name": "", "value": float(solution.value[child])})
                yield _Part(target, {"name": "", "payoff": 0.0, "probability": 1.0}, source=keys)
                target, keys = keys, keys + 1
            targets.add(target)
            branch: _Attributes = {"name": label, "payoff": float(tree.payoff[edge])}
            if question.kind == "chance":
                branch["probability"] = float(tree.probability[edge])
            else:
                branch["best"] = bool(solution.best[edge])
            yield _Part(target, branch, source=key)
        done += len(question.branches)
        tell("Writing branches", done, len(tree.child) if shares_nodes else int(unfolded) - 1)


def _node(solution: Solution, node: int) -> _Attributes:
    question = solution.tree.asks(node)
    found: _Attributes = {"kind": question.kind, "name": question.name, "value": float(solution.value[node])}
    return found | {"stage": question.stage} if question.stage else found
