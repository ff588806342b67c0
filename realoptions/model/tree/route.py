"""Picking out a path, or the way to a node, by naming branches."""

from collections.abc import Sequence

from realoptions.arrays import Bools
from realoptions.errors import InputError, suggest
from realoptions.model.solved import Route, route_steps
from realoptions.tree.paths import path_at, paths_below
from realoptions.tree.structure import Tree


def follow(tree: Tree, chosen: Bools, route: Route, *, to_end: bool) -> list[int]:
    """The edges along a route. A step is `branch` or `name=branch`.

    Where the route is silent it takes the likeliest outcome or the `chosen` option.
    Unless `to_end`, it halts after the last step named.
    """
    branches = list(dict.fromkeys(branch for question in tree.questions for branch in question.branches))
    if isinstance(route, str) and route not in branches:
        route = int(route) if route.isdecimal() and len(route) < 100 else route_steps(route)
    if not isinstance(route, str | Sequence):
        if not 1 <= route <= (count := int(paths_below(tree)[0])):
            raise InputError(f"there is no path {route}: they are numbered 1 to {count:,}.")
        return path_at(tree, route - 1)

    steps = [route] if isinstance(route, str) else list(route)
    weight, node, edges = chosen * (1 + tree.probability), 0, list[int]()
    while tree.fan[node] and (steps or to_end):
        question, offered = tree.asks(node), tree.edges_of(node)
        forms = ("", f"{question.name}=", f"{question.stage}.{question.name}=")
        named = [e for e in offered if steps and steps[0] in (form + tree.label(e) for form in forms)]
        steps = steps[1:] if named else steps
        edges.append(max(named or offered, key=lambda edge: weight[edge]))
        node = int(tree.child[edges[-1]])
    if steps:
        taken = " > ".join(map(tree.label, edges))
        branch = steps[0].rpartition("=")[2]
        hint = " Name the branches that lead to it." if branch in branches else suggest(branch, branches)
        raise InputError(f"the path {taken} never comes to '{steps[0]}'.{hint}")
    return edges
