"""Every path through a model, with its probability and what it earns."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from realoptions.arrays import Floats, Ints
from realoptions.finance.irr import irr
from realoptions.loader import Source, load_tree
from realoptions.model.base import OPTIMAL
from realoptions.model.plan.accounts import entries
from realoptions.model.plan.file import Plan
from realoptions.tree.paths import list_paths
from realoptions.tree.structure import Tree

_PATHS_AT_ONCE = 50_000


def outcomes(source: Source, *, policy_only: bool = False) -> pd.DataFrame:
    """One row for each path; docs/commands.md lists the columns.

    `probability` is the path's chance if its decisions are taken. With `policy_only`, or for a model
    that follows a strategy, only that policy's paths are listed, and their probabilities sum to 1.
    """
    model = load_tree(source, "a list of outcomes")
    tree, chosen = model.solution.tree, model.solution.chosen
    paths, position = list_paths(tree, chosen if policy_only or model.strategy != OPTIMAL else None)
    table: dict[str, object] = {
        "number": position + 1,
        "path": _describe(tree, paths),
        "probability": np.append(tree.probability, 1)[paths].prod(axis=1),  # the padding, -1, takes the last
        "on_policy": np.append(chosen, True)[paths].all(axis=1),
        "npv": np.append(tree.payoff, 0)[paths].sum(axis=1),
    }
    if isinstance(model, Plan):
        parts = [
            _measures(model, paths[i : i + _PATHS_AT_ONCE]) for i in range(0, len(paths), _PATHS_AT_ONCE)
        ]
        table |= {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
    return pd.DataFrame(table)


def _describe(tree: Tree, paths: Ints) -> list[str]:
    labels = [branch for question in tree.questions for branch in question.branches]
    steps = np.array([*labels, None], object)[np.append(tree.branch_numbers()[0], -1)]
    return [" > ".join(filter(None, row)) for row in steps[paths].tolist()]


@dataclass
class _Sums:
    """For some cases: net flows by year, and the present values of all flows, of costs and of energy."""

    net: Floats
    present: Floats

    def add(self, rows: Ints, other: "_Sums", cases: Ints) -> None:
        self.net[rows] += other.net[cases]
        self.present[rows] += other.present[cases]

    def measures(self) -> dict[str, Floats]:
        npv, cost, energy = self.present.T
        returns = irr(self.net)
        lcoe = np.divide(cost, energy, out=np.full(len(cost), np.nan), where=energy > 0)
        return {"npv": npv, "lcoe": lcoe, "irr": returns.rate, "irr_roots": returns.count.astype(np.float64)}


def _measures(plan: Plan, paths: Ints) -> dict[str, Floats | Ints]:
    """LCoE and IRR of whole paths, then NPV, LCoE and IRR of each stage: NaN where it commits nothing."""
    found = list(entries(plan, paths))
    flows = [flow for entry in found for flow in entry.flows]
    first = min((flow.first_year for flow in flows), default=0)
    years = max((flow.first_year + flow.discount.shape[-1] for flow in flows), default=1) - first
    total = _Sums(np.zeros((len(paths), years)), np.zeros((len(paths), 3)))
    by_stage = defaultdict[str, Floats](lambda: np.full(len(paths), np.nan))
    for entry in found:
        sums = _Sums(np.zeros((entry.cases, years)), np.zeros((entry.cases, 3)))
        for flow in entry.flows:
            net, start = flow.net(), flow.first_year - first
            sums.net[:, start : start + net.shape[-1]] += net.reshape(-1, net.shape[-1])
            for column, value in enumerate([flow.npv(), *flow.levelised()]):
                sums.present[:, column] += np.ravel(value)
        total.add(entry.paths, sums, entry.case)
        for name, values in sums.measures().items():
            by_stage[f"{name}:{entry.stage}"][entry.paths] = values[entry.case]
    whole = total.measures()
    columns = [f"{name}:{stage.name}" for name in ("npv", "lcoe", "irr") for stage in plan.stages]
    return {
        "lcoe": whole["lcoe"],
        "irr": whole["irr"],
        "irr_roots": whole["irr_roots"].astype(np.intp),
        **{column: by_stage[column] for column in columns},
    }
