"""A solved plan: a solved tree, with yearly cash flows behind its branches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.farm.cashflow import CashFlow
from realoptions.model.plan.accounts import Entry, entries
from realoptions.model.plan.model import Plan
from realoptions.model.solved import PathFlows, Route
from realoptions.model.tree.solved import PathList, SolvedTree, TreeAccounts
from realoptions.tree.fixed import FixedPolicy
from realoptions.tree.paths import ways_to

_EDGES_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class SolvedPlan(SolvedTree):
    model: Plan

    @property
    def accounts(self) -> "PlanAccounts":
        return PlanAccounts(self.model, self)

    @property
    def committed_strategy(self) -> str:
        return "build everything"

    def _best_fixed(self, first: int | None) -> FixedPolicy | None:
        """A stage has one name on all paths, so meeting it gives no outcome away."""
        fixed = super()._best_fixed(first)
        return fixed and replace(fixed, blind=True)


@dataclass(frozen=True, eq=False)
class PlanAccounts(TreeAccounts):
    plan: Plan
    solved: SolvedTree

    @property
    def base_year(self) -> int:
        return self.plan.ledger.base_year

    @property
    def stages(self) -> Sequence[str]:
        return [stage.name for stage in self.plan.stages]

    def along(self, route: Route) -> PathFlows:
        tree, edges = self.solved.tree, self.solved.follow(route, to_end=True)
        flows = [flow for entry in entries(self.plan, _padded([edges])) for flow in entry.flows]
        return PathFlows(tuple(map(tree.step_text, edges)), float(tree.probability[edges].prod()), flows)

    def expected(self) -> Iterator[tuple[CashFlow, Floats]]:
        chance = self.solved.chance_of_edges(self.solved.started)
        taken = np.flatnonzero(chance)
        for edges in np.split(taken, range(_EDGES_AT_ONCE, len(taken), _EDGES_AT_ONCE)):
            for sign, entry in self.changes(edges.tolist()):
                weight = np.zeros((entry.cases, 1))
                np.add.at(weight[:, 0], entry.case, sign * chance[edges[entry.paths]])
                yield from ((cash, weight) for cash in entry.flows)

    def of_paths(self, paths: PathList, rows: slice) -> Iterator[Entry]:
        return entries(self.plan, paths.edges[rows])

    def changes(self, edges: Sequence[int]) -> list[tuple[int, Entry]]:
        plan, tree = self.plan, self.solved.tree
        leaves = np.zeros(len(tree.child), bool)
        for taken in plan.expansion.commitments:
            leaves[taken.edges] = taken.option.exit is not None
        before = list(ways_to(tree, (tree.parent * leaves)[list(edges)].tolist()))
        after = [[*way, edge] for way, edge in zip(before, edges, strict=True)]
        return [(sign, x) for sign, ways in ((1, after), (-1, before)) for x in entries(plan, _padded(ways))]

    def counts(self) -> tuple[Ints, Ints]:
        payments, parks = np.zeros((2, len(self.solved.tree.child)), np.intp)
        most_parks = sum(max(len(x.build) for x in stage.options.values()) for stage in self.plan.stages)
        for taken in self.plan.expansion.commitments:
            payments[taken.edges] = len(taken.option.cash)
            parks[taken.edges] = most_parks if taken.option.exit else len(taken.option.build)
        return payments, parks


def _padded(paths: Sequence[Sequence[int]]) -> Ints:
    depth = max(map(len, paths))
    return np.array([[*path, *[-1] * (depth - len(path))] for path in paths], np.intp)
