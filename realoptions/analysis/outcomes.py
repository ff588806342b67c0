"""Every path through a model, with its probability and what it earns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from realoptions.arrays import Floats, Ints
from realoptions.errors import InputError
from realoptions.farm.cashflow import without_rounding
from realoptions.finance.irr import irr
from realoptions.loader import Source, load_tree
from realoptions.model.base import OPTIMAL
from realoptions.model.plan.accounts import Entry
from realoptions.model.tree.solved import PathList, SolvedTree
from realoptions.progress import tell
from realoptions.tree.paths import MAX_LISTED_PATHS

_PATHS_AT_ONCE = 20_000
_STEPS_AT_ONCE = 5_000_000


def outcomes(source: Source, *, policy_only: bool = False) -> pd.DataFrame:
    """List every path through a plan or a tree, with its probability and what it earns.

    Parameters
    ----------
    source : Model, networkx.DiGraph, path or str
        A loaded model, a graph, a file, or the name of a bundled model.
    policy_only : bool
        List only the paths of the best policy, whose probabilities sum to 1. A model that follows a
        strategy always lists only that strategy's paths.

    Returns
    -------
    pandas.DataFrame
        A row for each path: its `number`, `path`, `probability` if its decisions are taken, `on_policy`
        and `npv` in the model's currency. A plan adds `lcoe` per MWh, `irr` as a fraction and
        `irr_roots`, and then each stage's NPV, LCoE and IRR. With `debt`, NPVs are the equity's,
        IRRs are the project's, and `equity_irr` is added. A model with unknowns has a row for each
        path and each `truth` that the path leaves possible, with the probability of the two together
        and what the path earns under that truth.

    Raises
    ------
    InputError
        If the model is faulty, is a lattice, has moving forecasts, or has over 2,000,000 paths to list.

    Examples
    --------
    >>> import realoptions as ro
    >>> paths = ro.outcomes("wildcatter", policy_only=True)
    >>> round(float(paths["probability"] @ paths["npv"]), 6)
    22.5
    """
    return pd.concat(OutcomeTable(source, policy_only=policy_only), ignore_index=True)


class OutcomeTable:
    """The table of `outcomes`, made a few rows at a time, since a million paths would fill the memory."""

    def __init__(self, source: Source, *, policy_only: bool = False) -> None:
        self._solved = load_tree(source, "a list of outcomes").solved
        policy_only = policy_only or self._solved.strategy != OPTIMAL
        self._index = self._solved.index_paths(policy_only=policy_only)
        self.count = self._index.count  # of paths
        self.truths = self._solved.truths.count  # the most rows that a path can have
        if (
            self.truths > 1
            and (rows := self._solved.count_outcomes(policy_only=policy_only)) > MAX_LISTED_PATHS
        ):
            raise InputError(
                f"the paths and the truths behind them make {rows:,.0f} outcomes, and at most "
                f"{MAX_LISTED_PATHS:,} can be listed. Compare strategies to see the risk in each."
            )

    @property
    def words(self) -> list[str]:
        """The names of the branches and stages, from which the paths and the headings are made."""
        accounts = self._solved.accounts
        branches = [branch for question in self._solved.tree.questions for branch in question.branches]
        return [*branches, *self._solved.truths.labels, *(accounts.stages if accounts else ())]

    def rows(self, start: int, stop: int) -> pd.DataFrame:
        return path_table(self._solved, self._solved.some_paths(self._index, start, min(stop, self.count)))

    def __iter__(self) -> Iterator[pd.DataFrame]:
        size = max(1, min(_PATHS_AT_ONCE, _STEPS_AT_ONCE // (self._index.depth + 1)) // self.truths)
        for start in range(0, self.count, size):
            tell("Listing paths", start, self.count)
            yield self.rows(start, start + size)
        tell("Listing paths", self.count, self.count)


def path_table(solved: SolvedTree, paths: PathList) -> pd.DataFrame:
    table: dict[str, object] = {
        "number": paths.number,
        "path": paths.text,
        **({"truth": np.take(solved.truths.labels, paths.truth).tolist()} if solved.truths.unknowns else {}),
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
        geared = any(farm.spec.debt for farm in solved.model.farms)
        columns = [column for column in parts[0] if geared or column != "equity_irr"]
        table |= {column: np.concatenate([part[column] for part in parts]) for column in columns}
    return pd.DataFrame(table)


@dataclass
class _Sums:
    """For some cases: net flows by year, and the present values of all flows, of costs and of energy."""

    net: Floats  # as if nothing were borrowed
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
    geared = any(line.group == "loan" for flow in flows for line in flow.lines)
    equity = np.zeros((paths, years)) if geared else None
    for entry in found:
        if equity is not None:
            equity[entry.paths] += entry.yearly(range(first, first + years))
        sums = _Sums(np.zeros((entry.cases, years)), np.zeros((entry.cases, 3)))
        for flow in entry.flows:
            net, start = flow.without_loans().net(), flow.first_year - first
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
        "equity_irr": whole["irr"] if equity is None else irr(without_rounding(equity)).rate,
        **{column: by_stage[column] for column in columns},
    }
