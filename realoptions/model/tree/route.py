"""Picking out a path, or the way to a node, by naming branches."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from realoptions.arrays import Bools
from realoptions.errors import InputError, suggest
from realoptions.model.solved import Route, route_steps
from realoptions.tree.beliefs import Truths, outcomes_held
from realoptions.tree.paths import path_at, paths_below
from realoptions.tree.structure import Tree


def follow(tree: Tree, chosen: Bools, route: Route, *, to_end: bool) -> list[int]:
    """The edges along a route. A step is `branch` or `name=branch`.

    Where the route is silent it takes the likeliest outcome or the `chosen` option.
    Unless `to_end`, it halts after the last step named.
    """
    branches = _branches(tree)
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


def follow_under_truth(tree: Tree, truths: Truths, chosen: Bools, route: Route) -> tuple[list[int], int]:
    """The edges of a whole path, and a truth that it leaves possible.

    A step `unknown=outcome` fixes that part of the truth, and the likeliest outcomes are then those given
    it. The other unknowns take the outcomes that are likeliest at the end of the path.
    """
    if not truths.unknowns:
        return follow(tree, chosen, route, to_end=True), 0
    route, named = _named_truth(tree, truths, route)
    fits = np.ones(truths.count, bool)
    for (name, outcomes), held in zip(truths.unknowns.items(), outcomes_held(truths.unknowns), strict=True):
        if name in named:
            fits &= held == outcomes.index(named[name])
    given = replace(tree, probability=tree.probability * (truths.after @ fits))
    edges = follow(given, chosen, route, to_end=True)
    belief = truths.after_path(edges) * fits
    if not belief.any():
        assumed = " and ".join(f"{name} is {outcome}" for name, outcome in named.items())
        raise InputError(f"on the path {' > '.join(map(tree.label, edges))}, it cannot be that {assumed}.")
    return edges, int(belief.round(12).argmax() if belief.max() > 1e-6 else belief.argmax())


def _named_truth(tree: Tree, truths: Truths, route: Route) -> tuple[Route, dict[str, str]]:
    """The route without the steps that name the outcome of an unknown, and those outcomes."""
    branches = _branches(tree)
    if not isinstance(route, str | Sequence):
        return route, {}
    if isinstance(route, str):
        route = [route] if route in branches else route_steps(route)
    steps, named = [], dict[str, str]()
    for step in route:
        name, _, outcome = step.partition("=")
        having = [x for x, outcomes in truths.unknowns.items() if step in outcomes and step not in branches]
        if len(having) > 1:
            raise InputError(f"several unknowns can be '{step}'. Say which, as in {having[0]}={step}.")
        if having:
            name, outcome = having[0], step
        if name not in truths.unknowns or step in branches:
            steps.append(step)
        elif outcome not in truths.unknowns[name]:
            raise InputError(f"'{name}' cannot be '{outcome}'.{suggest(outcome, truths.unknowns[name])}")
        elif named.setdefault(name, outcome) != outcome:
            raise InputError(f"'{name}' cannot be both {named[name]} and {outcome}.")
    return steps[0] if len(steps) == 1 and steps[0].isdecimal() else steps, named


def _branches(tree: Tree) -> list[str]:
    return list(dict.fromkeys(branch for question in tree.questions for branch in question.branches))
