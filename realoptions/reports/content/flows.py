"""The yearly cash flows on a plan's branches, and those to expect at its nodes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.farm.cashflow import CashFlow, Group
from realoptions.model.tree.sketch import Twig
from realoptions.model.tree.solved import SolvedTree, TreeAccounts
from realoptions.tree.rollback import rollback

MAX_ROWS = 20_000
"""What a workbook holds with ease: a row for each branch, and for each line of its cash flows."""
_ROWS_PER_PARK = 6
ENERGY = "energy_mwh"
COLUMNS = (ENERGY, *get_args(Group), "net", "present_value")


@dataclass(frozen=True, eq=False)
class Flow:
    """One park or payment that a branch commits. Each array runs over `Flows.years`."""

    edge: int
    truth: int
    stage: str
    what: str
    rate: float | None  # None for a payment in the base year
    lines: Mapping[str, Floats]  # `ENERGY` if there is any, then money by group

    @property
    def net(self) -> Floats:
        net: Floats = np.sum([x for name, x in self.lines.items() if name != ENERGY], axis=0)
        return net


@dataclass(frozen=True, eq=False)
class Flows:
    base_year: int
    years: Ints
    flows: Sequence[Flow]  # node by node

    def discount(self, rate: float | None) -> Floats:
        return (1 + (rate or 0.0)) ** (self.base_year - self.years).astype(np.float64)

    def present(self, yearly: Floats, rate: float | None) -> float:
        return float(yearly @ self.discount(rate))


def nodes_that_fit(solved: SolvedTree) -> int:
    """How many nodes, counted from the root, take no more than `MAX_ROWS`. The root always does."""
    tree = solved.tree
    rows = np.ones(len(tree.child))
    if solved.accounts:
        payments, parks = solved.accounts.counts()
        rows += payments + _ROWS_PER_PARK * parks
    rows *= solved.truths.count
    return max(1, int((np.bincount(tree.parent, rows).cumsum() <= MAX_ROWS).sum()))


def branch_flows(solved: SolvedTree, accounts: TreeAccounts, wanted: Sequence[int]) -> Flows:
    """What each of the wanted edges adds to a path, year by year, under each truth that is still possible."""
    positions, truths = solved.truths.possible_after(np.array(wanted, np.intp))
    edges = np.array(wanted, np.intp)[positions]
    tree, base_year, found = solved.tree, accounts.base_year, accounts.changes(edges, truths)
    spans = [x.first_year + np.arange(x.discount.shape[-1]) for _, entry in found for x in entry.flows]
    years = np.arange(min(x[0] for x in spans), max(x[-1] for x in spans) + 1) if spans else np.arange(0)

    flows: dict[tuple[int, str, int], Flow] = {}
    for sign, entry in found:
        for position, flow in enumerate(entry.flows):
            lines, rates = _on_years(flow, entry.cases, years), _rates(flow, entry.cases, base_year)
            what = f"{'Payment' if 'cash' in lines else 'Park built'} in {flow.first_year}"
            what = "Relief from pooled tax" if flow.lines[0].name == "pooling" else what
            for row, case in zip(entry.paths, entry.case, strict=True):
                key, own = (row, entry.stage, position), {name: x[case] for name, x in lines.items()}
                if sign > 0:
                    flows[key] = Flow(int(edges[row]), int(truths[row]), entry.stage, what, rates[case], own)
                else:
                    change = {name: flows[key].lines.get(name, 0) - x for name, x in own.items()}
                    flows[key] = replace(flows[key], what=f"{what}: change on leaving", lines=change)
    kept = [replace(x, lines={k: v for k, v in x.lines.items() if v.any()}) for x in flows.values()]
    kept.sort(key=lambda flow: (tree.parent[flow.edge], flow.edge, flow.truth))
    return Flows(base_year, years, [flow for flow in kept if flow.lines.keys() - {ENERGY}])


def node_flows(
    solved: SolvedTree, accounts: TreeAccounts, twigs: Sequence[Twig], whole: bool
) -> tuple[Ints, dict[str, Floats]]:
    """The years, and columns of shape (twigs, years): energy, money by group, `net` and `present_value`.

    They hold what the path to each twig commits and, if `whole`, what the policy is expected to add.
    With unknowns they are averaged over what is believed at the twig.
    """
    tree, truths = solved.tree, solved.truths
    edges = range(len(tree.child)) if whole else sorted({twig.edges[-1] for twig in twigs[1:]})
    found, row = branch_flows(solved, accounts, edges), {edge: index for index, edge in enumerate(edges)}
    by_edge = defaultdict[str, Floats](lambda: np.zeros((len(edges), truths.count, len(found.years))))
    for flow in found.flows:
        totals = {"net": flow.net, "present_value": flow.net * found.discount(flow.rate)}
        for name, values in {**flow.lines, **totals}.items():
            by_edge[name][row[flow.edge], flow.truth] += values
    beliefs = [truths.after_path(twig.edges) for twig in twigs]
    columns = {}
    for name in [column for column in COLUMNS if column in by_edge]:
        onward = np.zeros((len(tree.question), 1, 1))
        if whole:  # a rollback with a trial for each truth and year
            yearly = replace(tree, payoff=by_edge[name], probability=truths.tree.probability)
            onward = rollback(yearly, allowed=solved.solution.chosen[:, None, None]).value
        columns[name] = np.array(
            [
                belief @ (by_edge[name][[row[edge] for edge in twig.edges]].sum(axis=0) + onward[twig.node])
                for twig, belief in zip(twigs, beliefs, strict=True)
            ]
        )
    return found.years, columns


def _on_years(flow: CashFlow, cases: int, years: Ints) -> dict[str, Floats]:
    """The flow's energy and its money by group, each of shape (cases, years)."""
    start, length = flow.first_year - int(years[0]), flow.discount.shape[-1]
    lines = defaultdict[str, Floats](lambda: np.zeros((cases, len(years))))
    for name, stream in [(ENERGY, flow.energy_mwh), *((line.group, line) for line in flow.lines)]:
        yearly = stream.yearly()
        lines[name][:, start : start + length] += yearly.reshape(-1, yearly.shape[-1])
    return dict(lines)


def _rates(flow: CashFlow, cases: int, base_year: int) -> Sequence[float | None]:
    """Each case's discount rate, read from the factor of the year furthest from the base year."""
    ahead = flow.first_year - base_year + np.arange(flow.discount.shape[-1])
    if not ahead[furthest := np.abs(ahead).argmax()]:
        return [None] * cases
    rates = np.expm1(-np.log(flow.discount[..., furthest]) / ahead[furthest])
    return [round(float(rate), 12) + 0.0 for rate in np.broadcast_to(rates.ravel(), cases)]
