"""The tree that the page lets its reader explore, with the cash flows at each node."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from realoptions.analysis.sketch import MAX_DEPTH, Sketch, sketch
from realoptions.arrays import Floats, Ints
from realoptions.model.base import TreeModel
from realoptions.model.plan.file import Plan
from realoptions.reports.content.audit import paths_of
from realoptions.reports.content.flows import node_flows, nodes_that_fit

MAX_ENDS = 300
_OPEN_ENDS, _OPEN_DEPTH = 10, 5
_Edges = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Explorer:
    sketch: Sketch
    unfolded: Collection[_Edges]  # the twigs that are open at first
    years: Ints
    flows: Mapping[str, Floats]  # as `node_flows` gives them; empty unless the model is a plan
    expected: bool  # whether the flows go on past the node, as the policy expects them
    returns: Mapping[_Edges, tuple[float, float]]  # LCoE and IRR of whole paths; NaN where there is none


def explorer(model: TreeModel) -> Explorer:
    whole = sketch(model, depth=MAX_DEPTH, rows=MAX_ENDS)
    first = sketch(model, depth=_OPEN_DEPTH, rows=_OPEN_ENDS)
    unfolded = {twig.edges for twig in first.twigs if twig.children}
    if not isinstance(model, Plan):
        return Explorer(whole, unfolded, np.arange(0), {}, False, {})
    expected = not model.solution.tree.fan[nodes_that_fit(model)]
    years, flows = node_flows(model, whole.twigs, expected)
    paths, returns = paths_of(model), {}
    if paths:
        returns = dict(
            zip(paths.edges, zip(paths.table["lcoe"], paths.table["irr"], strict=True), strict=True)
        )
    return Explorer(whole, unfolded, years, flows, expected, returns)
