"""The tree that the page lets its reader explore, with the cash flows at each node."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.model.base import Model
from realoptions.model.tree.sketch import MAX_DEPTH, TreeSketch
from realoptions.reports.content.audit import paths_of
from realoptions.reports.content.flows import COLUMNS, node_flows, nodes_that_fit

MAX_ENDS = 300
_OPEN_ENDS, _OPEN_DEPTH = 10, 5
_Edges = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Explorer:
    sketch: TreeSketch
    unfolded: Collection[_Edges]  # the twigs that are open at first
    years: Ints
    flows: Mapping[str, Floats]  # as `node_flows` gives them; empty unless the model is a plan
    expected: bool  # whether the flows go on past the node, as the policy expects them
    returns: Mapping[_Edges, tuple[float, float]]  # LCoE and IRR of whole paths; NaN where there is none


def outline(model: Model) -> Explorer | None:
    """The tree without its cash flows, which is quick. None if the model cannot be drawn as a tree."""
    solved = model.solved
    whole, first = solved.browsable(MAX_DEPTH, MAX_ENDS), solved.browsable(_OPEN_DEPTH, _OPEN_ENDS)
    if whole is None or first is None:
        return None
    unfolded = {twig.edges for twig in first.twigs if twig.children}
    return Explorer(whole, unfolded, np.arange(0), {}, False, {})


def explorer(model: Model) -> Explorer | None:
    """The `outline`, with the cash flows at each node if the model has any."""
    bare, solved = outline(model), model.solved.exact_tree
    if bare and bare.sketch.mean_flows:
        years, flows = bare.sketch.mean_flows()
        names = [name for name in COLUMNS if name in flows]
        return replace(bare, years=years, flows={name: flows[name] for name in names}, expected=True)
    if bare is None or solved is None or solved.accounts is None:
        return bare
    expected = not solved.tree.fan[nodes_that_fit(solved) :].any()
    years, flows = node_flows(solved, solved.accounts, bare.sketch.twigs, expected)
    paths, returns = paths_of(solved), {}
    if paths:
        truths = Counter(paths.edges)  # a path that leaves several open has no one LCoE or IRR
        rows = zip(paths.edges, paths.table["lcoe"], paths.table["irr"], strict=True)
        returns = {edges: (lcoe, irr) for edges, lcoe, irr in rows if truths[edges] == 1}
    return replace(bare, years=years, flows=flows, expected=expected, returns=returns)
