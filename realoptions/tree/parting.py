"""Undoing just enough merging that every node knows whether some edges lie behind it.

Paths that reach the same state share a node, which then says nothing of how it was reached.
"""

from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Ints
from realoptions.tree.structure import Level, Tree


@dataclass(frozen=True, eq=False)
class Parted:
    tree: Tree
    origin: Ints  # per edge, the edge of the merged tree that it copies
    copies: Ints  # of shape (2, edges of the merged tree): the copy on each side, or -1


def sides(tree: Tree, edges: Ints) -> Bools:
    """Of shape (2, nodes): whether some way to a node avoids all the `edges`, and whether some takes one."""
    marked = np.zeros(len(tree.child), bool)
    marked[edges] = True
    avoided, taken = reached = np.zeros((2, len(tree.question)), bool)
    avoided[0] = True
    for level in tree.levels:
        child, here = level.block(tree.child), level.block(marked)
        avoided[child[avoided[level.nodes] & ~here]] = True
        taken[child[taken[level.nodes] | here]] = True
    return reached


def part_ways(tree: Tree, edges: Ints) -> Parted | None:
    """The same paths, with two copies of each node that is reached both over the `edges` and around them.

    Returns None if there is no such node. Ends stay shared.
    """
    reached, ends = sides(tree, edges), np.flatnonzero(tree.fan == 0)
    if not (reached[0] & reached[1] & (tree.fan > 0)).any():
        return None
    node_copies = np.full(reached.shape, -1)
    edge_copies = np.full((2, len(tree.child)), -1)
    levels, node_origins, edge_origins, edge_sides = [], [], [], []
    nodes_made = edges_made = 0
    for level in tree.levels:
        row, side = np.nonzero(reached[:, level.nodes].T)
        origin = np.arange(level.edges.start, level.edges.stop).reshape(level.fan, -1)
        nodes = slice(nodes_made, nodes_made + len(row))
        block = slice(edges_made, edges_made + level.fan * len(row))
        nodes_made, edges_made = nodes.stop, block.stop
        node_copies[side, level.nodes.start + row] = np.arange(nodes.start, nodes.stop)
        levels.append(Level(level.kind, nodes, block, level.fan))
        node_origins.append(level.nodes.start + row)
        edge_origins.append(origin[:, row].ravel())
        edge_sides.append(np.tile(side, level.fan))
    node_copies[:, ends] = nodes_made + np.arange(len(ends))
    origin, side = np.concatenate(edge_origins), np.concatenate(edge_sides)
    edge_copies[side, origin] = np.arange(len(origin))
    child = node_copies[side | np.isin(origin, edges), tree.child[origin]]
    question = tree.question[np.concatenate([*node_origins, ends])]
    parted = Tree(
        tree.questions, question, tuple(levels), child, tree.payoff[origin], tree.probability[origin]
    )
    return Parted(parted, origin, edge_copies)
