"""Every path through a model, with its probability and what it earns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from realoptions.arrays import Floats, Ints
from realoptions.finance.irr import irr
from realoptions.loader import Source, load_tree
from realoptions.model.base import OPTIMAL
from realoptions.model.plan.accounts import Entry
from realoptions.model.tree.solved import PathList, SolvedTree

_PATHS_AT_ONCE = 50_000


def outcomes(source: Source, *, policy_only: bool = False) -> pd.DataFrame:
    """One row for each path; docs/commands.md lists the columns.

    `probability` is the path's chance if its decisions are taken. With `policy_only`, or for a model
    that follows a strategy, only that policy's paths are listed, and their probabilities sum to 1.
    """
    solved = load_tree(source, "a list of outcomes").solved
    return path_table(solved, solved.list_paths(policy_only=policy_only or solved.strategy != OPTIMAL))


def path_table(solved: SolvedTree, paths: PathList) -> pd.DataFrame:
    table: dict[str, object] = {
        "number": paths.number,
        "path": paths.text,
        "probability": paths.probability,
        "on_policy": paths.on_policy,
        "npv": paths.total,
    }
    if accounts := solved.accounts:
        count, parts = len(paths.number), []
        for start in range(0, count, _PATHS_AT_ONCE):
            stop = min(start + _PATHS_AT_ONCE, count)
            found = list(accounts.of_paths(paths, slice(start, stop)))
            parts.append(_measures(found, stop - start, accounts.stages))
        table |= {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
    return pd.DataFrame(table)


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


def _measures(found: Sequence[Entry], paths: int, stages: Sequence[str]) -> dict[str, Floats | Ints]:
    """LCoE and IRR of whole paths, then NPV, LCoE and IRR of each stage: NaN where it commits nothing."""
    flows = [flow for entry in found for flow in entry.flows]
    first = min((flow.first_year for flow in flows), default=0)
    years = max((flow.first_year + flow.discount.shape[-1] for flow in flows), default=1) - first
    total = _Sums(np.zeros((paths, years)), np.zeros((paths, 3)))
    by_stage = defaultdict[str, Floats](lambda: np.full(paths, np.nan))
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
    columns = [f"{name}:{stage}" for name in ("npv", "lcoe", "irr") for stage in stages]
    return {
        "lcoe": whole["lcoe"],
        "irr": whole["irr"],
        "irr_roots": whole["irr_roots"].astype(np.intp),
        **{column: by_stage[column] for column in columns},
    }
