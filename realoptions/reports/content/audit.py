"""The rollback laid open for a workbook: its nodes, the inputs they share, and its paths."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from realoptions.analysis.outcomes import path_table
from realoptions.model.base import OPTIMAL, TreeModel
from realoptions.model.tree.solved import SolvedTree
from realoptions.reports.content.flows import Flows, branch_flows, nodes_that_fit
from realoptions.tree.beliefs import Truths, is_linear
from realoptions.tree.paths import paths_below, ways_to

MAX_PATHS, _MAX_STEPS = 5_000, 500_000
WAY_STEPS = 12


@dataclass(frozen=True)
class ListedPaths:
    table: pd.DataFrame  # as `outcomes` gives it
    edges: Sequence[tuple[int, ...]]  # for each row
    truths: Sequence[int]
    policy_only: bool

    @property
    def mean(self) -> float:
        """Under the policy."""
        return float(self.table["npv"] @ (self.table["probability"] * self.table["on_policy"]))


@dataclass(frozen=True, eq=False)
class OpenRollback:
    model: TreeModel
    truths: Truths
    ways: Sequence[Sequence[int]]  # the last steps to each node laid open; these are the first in the tree
    nodes: int  # in the whole tree, leaving out its ends
    chances: Sequence[Sequence[int]]  # those that are no evidence, grouped by question and odds
    rates: Mapping[float, Sequence[str]]  # each discount rate, and the stages that use it
    flows: Flows | None
    paths: ListedPaths | None


def audit(solved: SolvedTree) -> OpenRollback | None:
    """None if there is no branch, or if an attitude to risk meets unknowns.

    In the second case a payoff is no mean over the truths, so no sum gives it.
    """
    if not solved.tree.levels:
        return None
    if solved.truths.unknowns and not is_linear(solved.model.criterion):
        return None
    tree, nodes = solved.tree, range(nodes_that_fit(solved))
    chances = defaultdict[tuple[float, ...], list[int]](list)
    for node in nodes:
        if tree.asks(node).kind == "chance" and not _is_evidence(solved, node):
            chances[tree.question[node], *tree.probability[tree.edges_of(node)]].append(node)
    edges = [edge for node in nodes for edge in tree.edges_of(node)]
    flows = branch_flows(solved, solved.accounts, edges) if solved.accounts else None
    rates = defaultdict[float, dict[str, None]](dict)
    for flow in flows.flows if flows else ():
        if flow.rate is not None:
            rates[flow.rate][flow.stage] = None
    return OpenRollback(
        model=solved.model,
        truths=solved.truths,
        ways=list(ways_to(tree, nodes, WAY_STEPS)),
        nodes=int((tree.fan > 0).sum()),
        chances=list(chances.values()),
        rates={rate: list(stages) for rate, stages in rates.items()},
        flows=flows,
        paths=paths_of(solved),
    )


def _is_evidence(solved: SolvedTree, node: int) -> bool:
    """Whether a chance's odds depend on the truth. They cannot then change unless the beliefs do too."""
    truths = solved.truths
    possible = truths.belief[node, :, 0] > 0
    odds = truths.tree.probability[solved.tree.edges_of(node)][:, possible, 0]
    return bool(np.ptp(odds, axis=1).any())


def paths_of(solved: SolvedTree) -> ListedPaths | None:
    """Every path; or if they are too many, those of the policy; or if those are too, None."""
    tree, chosen = solved.tree, solved.solution.chosen
    most = min(MAX_PATHS, _MAX_STEPS // max(1, len(tree.levels))) // solved.truths.count
    policy_only = solved.strategy != OPTIMAL or solved.paths > most
    if policy_only and paths_below(tree, chosen)[0] > most:
        return None
    listed = solved.list_paths(policy_only=policy_only)
    edges = [tuple(edge for edge in path if edge >= 0) for path in listed.edges.tolist()]
    return ListedPaths(path_table(solved, listed), edges, listed.truth.tolist(), policy_only)
