"""The yearly cash flows behind a plan's paths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.farm.cases import pick_cases
from realoptions.farm.cashflow import CashFlow
from realoptions.farm.park import Exit
from realoptions.farm.returns import yearly_net
from realoptions.model.plan.expand import PlanExpansion
from realoptions.model.plan.growth import Commitment
from realoptions.model.plan.model import Plan
from realoptions.tree.walks import outcomes_of

_CELLS_AT_ONCE = 250_000  # rows times columns


@dataclass(frozen=True, eq=False)
class Entry:
    """The flows of one option, for the paths that take it. Each flow has shape (cases, 1, years)."""

    stage: str
    flows: Sequence[CashFlow]
    cases: int
    paths: Ints
    case: Ints  # for each of those paths

    def yearly(self, years: range) -> Floats:
        """The owner's cash on each of the `paths`, of shape (paths, years)."""
        cash = yearly_net(self.flows, years).reshape(-1, len(years))
        return np.broadcast_to(cash, (self.cases, len(years)))[self.case]


@dataclass(frozen=True, eq=False)
class PolicyFlows:
    """The flows of every outcome of a policy, for a run of trials."""

    entries: Iterator[Entry]
    weight: Floats  # the probability of each path
    trial: Ints  # of each path, counting from the first of the run
    exact: bool  # false if the paths are a sample


def policy_flows(plan: Plan, expansion: PlanExpansion, chosen: Bools) -> Iterator[PolicyFlows]:
    """`chosen` has shape (edges, trials)."""
    tree, prior = expansion.by_truth
    for walks in outcomes_of(tree, chosen, prior):
        found = entries(plan, walks.edges, walks.truth * chosen.shape[1] + walks.trial, expansion)
        yield PolicyFlows(found, walks.weight, walks.trial - walks.trial.min(), walks.exact)


def entries(plan: Plan, paths: Ints, truths: Ints, expansion: PlanExpansion | None = None) -> Iterator[Entry]:
    """The flows of each path under the truth beside it. Later stages come first.

    `paths` holds edges, of shape (paths, depth) and padded with -1. In another `expansion`,
    `truths` holds a column of its scopes, which stands for a truth and a scenario or trial together.
    """
    expansion = expansion or plan.expansion
    commitments = expansion.commitments
    owner = np.full(len(expansion.tree.child) + 1, -1)  # the extra entry serves the padding
    for index, commitment in enumerate(commitments):
        owner[commitment.edges] = index
    rows, columns = np.nonzero(owner[paths] >= 0)
    edges = paths[rows, columns]
    order = np.argsort(owner[edges], kind="stable")
    bounds = np.searchsorted(owner[edges][order], np.arange(len(commitments) + 1))

    exits: list[Exit | None] = [None]
    next_exit = np.zeros(len(paths), np.intp)  # per path, the earliest exit after the stage in hand
    for index, commitment in reversed(list(enumerate(commitments))):
        members = order[bounds[index] : bounds[index + 1]]
        for code in np.unique(next_exit[rows[members]]):
            alike = members[next_exit[rows[members]] == code]
            taken = edges[alike] - commitment.edges.start
            yield from _of_option(plan, commitment, exits[code], rows[alike], taken, truths[rows[alike]])
        if commitment.option.exit:
            years = np.array([np.inf if x is None else x.year for x in exits])
            sooner = commitment.option.exit.year <= years[next_exit[rows[members]]]
            next_exit[rows[members][sooner]] = len(exits)
            exits.append(commitment.option.exit)


def _of_option(
    plan: Plan, taken: Commitment, leaving: Exit | None, paths: Ints, rows: Ints, columns: Ints
) -> Iterator[Entry]:
    """Each path has its row and column of the commitment's scope."""
    states, case = np.unique(rows, return_inverse=True)
    width = taken.scope.shape[1]
    if width == 1:
        flows = plan.ledger.cash_flows(taken.option, taken.scope.take(states), leaving)
        yield Entry(taken.stage, flows, len(states), paths, case)
        return
    # All columns are worked out first, since a loan goes by the cash expected, and so does closing.
    step = max(1, _CELLS_AT_ONCE // width)
    for start in range(0, len(states), step):
        flows = plan.ledger.cash_flows(taken.option, taken.scope.take(states[start : start + step]), leaving)
        here = (case >= start) & (case < start + step)
        pairs, own = np.unique((case[here] - start) * width + columns[here], return_inverse=True)
        flows = [pick_cases(flow, *np.divmod(pairs, width)) for flow in flows]
        yield Entry(taken.stage, flows, len(pairs), paths[here], own)
