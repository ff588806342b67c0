"""Paths from the root to an end: how many, how likely, and which."""

from collections.abc import Iterator, Sequence

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError
from realoptions.tree.structure import Tree

MAX_LISTED_PATHS = 2_000_000
MAX_LISTED_STEPS = 100_000_000


def paths_below(tree: Tree, open_edges: Bools | None = None) -> Ints:
    """Per node, the number of paths to an end. Counts too large for 64 bits come as Python integers."""
    count = np.ones(len(tree.question), np.intp)
    for level in reversed(tree.levels):
        below = count[level.block(tree.child)]
        if below.dtype != object and int(below.max()) * level.fan >= 2**63:
            count, below = count.astype(object), below.astype(object)
        count[level.nodes] = (below if open_edges is None else below * level.block(open_edges)).sum(axis=0)
    return count


def flow(tree: Tree, weight: Floats | Bools) -> Floats:
    """Per node, the sum over the ways to it of the product of the edges' weights.

    With the probabilities of a policy's edges as weights, this is the chance of reaching the node.
    """
    total = np.zeros((len(tree.question), *weight.shape[1:]))
    total[0] = 1
    for level in tree.levels:
        passed = total[level.nodes] * level.block(weight)
        np.add.at(total, tree.child[level.edges], passed.reshape(-1, *weight.shape[1:]))
    return total


def step(tree: Tree, nodes: Ints, open_edges: Bools | None = None) -> tuple[Ints, Ints]:
    """The open edges that leave `nodes`, in order, and for each the position in `nodes` it leaves."""
    fan = tree.fan[nodes]
    origin = np.repeat(np.arange(len(nodes)), fan)
    branch: Ints = np.arange(len(origin)) - (np.cumsum(fan) - fan)[origin]
    edges: Ints = tree.first_edge[nodes][origin] + branch * tree.stride[nodes][origin]
    if open_edges is None:
        return edges, origin
    kept = open_edges[edges]
    return edges[kept], origin[kept]


class PathIndex:
    """Every path over open edges, in the order a drawing shows them from top to bottom."""

    def __init__(self, tree: Tree, open_edges: Bools | None = None) -> None:
        below = paths_below(tree, open_edges)
        self.count = int(below[0])
        if self.count > MAX_LISTED_PATHS:
            raise InputError(
                f"there are {self.count:,} paths, and at most {MAX_LISTED_PATHS:,} can be listed. "
                + ("List the policy's paths only, or" if open_edges is None else "Draw the tree, or")
                + " compare strategies."
            )
        self.depth, nodes = 0, np.zeros(1, np.intp)
        while len(nodes := np.unique(tree.child[step(tree, nodes, open_edges)[0]])):
            self.depth += 1
        if self.depth * self.count > MAX_LISTED_STEPS:
            raise InputError(f"the paths have more than {MAX_LISTED_STEPS:,} steps in all: too many to list.")
        self._tree, self._open_edges, self._skipped = tree, open_edges, _paths_skipped(tree)
        self._below = np.minimum(below, self.count).astype(np.intp)  # only nodes never reached have more

    def take(self, start: int, stop: int) -> tuple[Ints, Ints]:
        """The paths from `start` up to `stop`, counting from 0.

        Returns their edges, of shape (paths, depth) and padded with -1, and each path's position among
        all paths of the tree, open or not.
        """
        table, position = np.full((self.depth, stop - start), -1), np.zeros(stop - start, self._skipped.dtype)
        nodes, first_row = np.zeros(1, np.intp), np.array([-start])
        for column in table:
            edges, origin = step(self._tree, nodes, self._open_edges)
            nodes = self._tree.child[edges]
            before = np.cumsum(self._below[nodes]) - self._below[nodes]
            first_row = first_row[origin] + before - before[np.searchsorted(origin, origin)]
            low, high = np.clip([first_row, first_row + self._below[nodes]], 0, stop - start)
            wanted = high - low  # of the paths through each edge
            rows = np.repeat(high - np.cumsum(wanted), wanted) + np.arange(wanted.sum())
            column[rows] = np.repeat(edges, wanted)
            position[rows] += self._skipped[column[rows]]
            nodes, first_row = nodes[wanted > 0], first_row[wanted > 0]
            if not len(nodes):
                break
        return table.T, position


def path_at(tree: Tree, position: int) -> list[int]:
    """The edges of the path at a position, counted from 0, in the order of `PathIndex`."""
    skipped, node, edges = _paths_skipped(tree), 0, []
    while tree.fan[node]:
        edges.append(max(edge for edge in tree.edges_of(node) if skipped[edge] <= position))
        position -= int(skipped[edges[-1]])
        node = int(tree.child[edges[-1]])
    return edges


def ways_to(tree: Tree, nodes: Sequence[int], most: float = np.inf) -> Iterator[list[int]]:
    """For each node, the edges of one path from the root to it, or the last `most` of them."""
    arrival = np.full(len(tree.question), len(tree.child))
    np.minimum.at(arrival, tree.child, np.arange(len(tree.child)))
    for node in nodes:
        way: list[int] = []
        while node and len(way) < most:
            way.append(int(arrival[node]))
            node = int(tree.parent[way[-1]])
        yield way[::-1]


def _paths_skipped(tree: Tree) -> Ints:
    """Per edge, the number of paths through the earlier branches of its node."""
    skipped = paths_below(tree)[tree.child]
    for level in tree.levels:
        block = level.block(skipped)
        block[:] = np.cumsum(block, axis=0) - block
    return skipped
