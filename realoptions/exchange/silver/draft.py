"""A SilverDecisions tree as it was typed, for drawing one that cannot be valued yet."""

from collections import deque
from dataclasses import dataclass, field

from realoptions.exchange.silver.deep_json import Record
from realoptions.exchange.silver.nodes import branch_names, node_kind, one_line
from realoptions.exchange.silver.reader import open_tree
from realoptions.model.solved import check_depth
from realoptions.model.tree.sketch import MAX_DEPTH, MAX_ROWS
from realoptions.tree.structure import Kind


@dataclass(eq=False)
class DraftNode:
    """A node and the branch that leads to it. Its numbers are text, since they may be blank or wrong."""

    kind: Kind
    name: str
    branch: str = ""
    probability: str = ""
    payoff: str = ""
    children: list["DraftNode"] = field(default_factory=list)
    left_out: int = 0  # branches that found no room


@dataclass(frozen=True, eq=False)
class DraftTree:
    name: str
    root: DraftNode


def read_draft(text: str, source: str, tree: int | None = None, depth: int | None = None) -> DraftTree:
    """The first `depth` levels, or as many as fit a picture."""
    check_depth(depth)
    file, _, record = open_tree(text, source, tree)
    root, rows = _node(record), 1
    waiting = deque([(root, record, 0)])
    while waiting:
        node, record, level = waiting.popleft()
        edges = record.records("childEdges")
        if level >= min(depth or MAX_DEPTH, MAX_DEPTH) or rows + len(edges) > MAX_ROWS:
            node.left_out = len(edges)
            continue
        rows += max(len(edges) - 1, 0)
        for edge, name in zip(edges, branch_names(edges), strict=True):
            child = _node(edge.record("childNode"))
            child.branch, child.payoff = name, _payoff(edge)
            if node.kind == "chance":
                child.probability = one_line(edge.get("probability")) or "?"
            node.children.append(child)
            waiting.append((child, edge.record("childNode"), level + 1))
    return DraftTree(one_line(file.get("title")), root)


def _node(record: Record) -> DraftNode:
    return DraftNode(node_kind(record), one_line(record.get("name")))


def _payoff(edge: Record) -> str:
    given = edge.get("payoff")
    payoffs = [one_line(x) or "0" for x in (given if isinstance(given, list) else [given])]
    while payoffs and payoffs[-1] == "0":
        payoffs.pop()
    return "; ".join(payoffs)
