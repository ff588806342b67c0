"""The yearly cash flows behind a plan's paths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Ints
from realoptions.farm.cases import pick_cases
from realoptions.farm.cashflow import CashFlow
from realoptions.farm.park import Exit
from realoptions.model.plan.model import Plan


@dataclass(frozen=True, eq=False)
class Entry:
    """The flows of one option, for the paths that take it. Each flow has shape (cases, 1, years)."""

    stage: str
    flows: Sequence[CashFlow]
    cases: int
    paths: Ints
    case: Ints  # for each of those paths


def entries(plan: Plan, paths: Ints, truths: Ints) -> Iterator[Entry]:
    """The flows of each path under the truth beside it. Later stages come first.

    `paths` holds edges, of shape (paths, depth) and padded with -1.
    """
    commitments = plan.expansion.commitments
    owner = np.full(len(plan.solution.tree.child) + 1, -1)  # the extra entry serves the padding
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
            states, case = np.unique(edges[alike] - commitment.edges.start, return_inverse=True)
            flows = plan.ledger.cash_flows(commitment.option, commitment.scope.take(states), exits[code])
            if plan.unknowns:  # all truths are worked out first, since a loan goes by the cash expected
                pairs, case = np.unique(case * plan.unknowns.count + truths[rows[alike]], return_inverse=True)
                flows = [pick_cases(flow, *np.divmod(pairs, plan.unknowns.count)) for flow in flows]
            yield Entry(commitment.stage, flows, int(case.max()) + 1, rows[alike], case)
        if commitment.option.exit:
            years = np.array([np.inf if x is None else x.year for x in exits])
            sooner = commitment.option.exit.year <= years[next_exit[rows[members]]]
            next_exit[rows[members][sooner]] = len(exits)
            exits.append(commitment.option.exit)
