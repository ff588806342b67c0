"""A solved plan: a solved tree, with yearly cash flows behind its branches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.farm.cashflow import CashFlow
from realoptions.model.funding import Funding, funding_of
from realoptions.model.plan.accounts import Entry, entries, policy_flows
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

    def funding(self, *, started: bool = False) -> Funding:
        chosen = self.started if started else self.solution.chosen
        [flows] = policy_flows(self.model, self.model.expansion, chosen[:, None])
        return funding_of(flows, self.model.stage_years)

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
        tree, truths = self.solved.tree, self.solved.truths
        edges, truth = self.solved.follow_under_truth(route)
        found = entries(self.plan, _padded([edges]), np.array([truth]))
        return PathFlows(
            steps=tuple(map(tree.step_text, edges)),
            probability=float(tree.probability[edges].prod()),
            flows=[flow for entry in found for flow in entry.flows],
            truth=truths.outcomes(truth),
            truth_probability=float(truths.after_path(edges)[truth]),
        )

    def expected(self) -> Iterator[tuple[CashFlow, Floats]]:
        chance, truths = self.solved.chance_of_edges(self.solved.started), self.solved.truths
        taken, size = np.flatnonzero(chance), max(1, _EDGES_AT_ONCE // truths.count)
        for some in np.split(taken, range(size, len(taken), size)):
            rows, truth = truths.possible_after(some)
            joint = chance[some[rows]] * truths.after[some[rows], truth]
            for sign, entry in self.changes(some[rows], truth):
                weight = np.zeros((entry.cases, 1))
                np.add.at(weight[:, 0], entry.case, sign * joint[entry.paths])
                yield from ((cash, weight) for cash in entry.flows)

    def of_paths(self, paths: PathList, rows: slice) -> Iterator[Entry]:
        return entries(self.plan, paths.edges[rows], paths.truth[rows])

    def changes(self, edges: Ints, truths: Ints) -> list[tuple[int, Entry]]:
        plan, tree = self.plan, self.solved.tree
        leaves = np.zeros(len(tree.child), bool)
        for taken in plan.expansion.commitments:
            leaves[taken.edges] = taken.option.exit is not None
        before = list(ways_to(tree, (tree.parent * leaves)[edges].tolist()))
        after = [[*way, edge] for way, edge in zip(before, edges.tolist(), strict=True)]
        signed = (1, after), (-1, before)
        return [(sign, x) for sign, ways in signed for x in entries(plan, _padded(ways), truths)]

    def counts(self) -> tuple[Ints, Ints]:
        payments, parks = np.zeros((2, len(self.solved.tree.child)), np.intp)
        most_parks = sum(max(len(x.build) for x in stage.options.values()) for stage in self.plan.stages)
        for taken in self.plan.expansion.commitments:
            payments[taken.edges] = len(taken.option.cash)
            parks[taken.edges] = most_parks if taken.option.exit else len(taken.option.build)
        return payments, parks


def _padded(paths: Sequence[Sequence[int]]) -> Ints:
    depth = max(map(len, paths), default=0)
    return np.array([[*path, *[-1] * (depth - len(path))] for path in paths], np.intp).reshape(
        len(paths), depth
    )
