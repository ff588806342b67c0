"""The yearly cash flows on a plan's branches, and those to expect at its nodes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from realoptions.analysis.sketch import Twig
from realoptions.arrays import Floats, Ints
from realoptions.farm.cashflow import CashFlow, Group
from realoptions.model.base import TreeModel
from realoptions.model.plan.accounts import Entry, entries
from realoptions.model.plan.file import Plan
from realoptions.tree.rollback import rollback
from realoptions.tree.structure import Tree

MAX_ROWS = 20_000
"""What a workbook holds with ease: a row for each branch, and for each line of its cash flows."""
_ROWS_PER_PARK = 6
ENERGY = "energy_mwh"


@dataclass(frozen=True, eq=False)
class Flow:
    """One park or payment that a branch commits. Each array runs over `Flows.years`."""

    edge: int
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


def nodes_that_fit(model: TreeModel) -> int:
    """How many nodes, counted from the root, take no more than `MAX_ROWS`. The root always does."""
    tree = model.solution.tree
    rows = np.ones(len(tree.child))
    if isinstance(model, Plan):
        most_parks = sum(max(len(x.build) for x in stage.options.values()) for stage in model.stages)
        for taken in model.expansion.commitments:
            parks = most_parks if taken.option.exit else len(taken.option.build)
            rows[taken.edges] += len(taken.option.cash) + _ROWS_PER_PARK * parks
    return max(1, int((np.bincount(tree.parent, rows).cumsum() <= MAX_ROWS).sum()))


def ways_to(tree: Tree, nodes: Sequence[int], most: float = np.inf) -> Iterator[list[int]]:
    """For each node, the edges of one path from the root to it, or the last `most` of them."""
    arrival = np.full(len(tree.question), len(tree.child))
    np.minimum.at(arrival, tree.child, np.arange(len(tree.child)))
    for node in nodes:
        way: list[int] = []
        while node and len(way) < most:
            way.append(int(arrival[node]))
            node = int(tree.parent[way[-1]])
        yield way[::-1]


def changes(plan: Plan, edges: Sequence[int]) -> list[tuple[int, Entry]]:
    """What each edge adds to a path, with a sign. One that abandons parks takes back their old flows."""
    tree = plan.solution.tree
    leaves = np.zeros(len(tree.child), bool)
    for taken in plan.expansion.commitments:
        leaves[taken.edges] = taken.option.exit is not None
    before = list(ways_to(tree, (tree.parent * leaves)[list(edges)].tolist()))
    after = [[*way, edge] for way, edge in zip(before, edges, strict=True)]
    return [(sign, x) for sign, ways in ((1, after), (-1, before)) for x in entries(plan, _padded(ways))]


def branch_flows(plan: Plan, edges: Sequence[int]) -> Flows:
    """The `changes` of the edges, year by year."""
    tree, base_year, found = plan.solution.tree, plan.ledger.base_year, changes(plan, edges)
    spans = [x.first_year + np.arange(x.discount.shape[-1]) for _, entry in found for x in entry.flows]
    years = np.arange(min(x[0] for x in spans), max(x[-1] for x in spans) + 1) if spans else np.arange(0)

    flows: dict[tuple[int, str, int], Flow] = {}
    for sign, entry in found:
        for position, flow in enumerate(entry.flows):
            lines, rates = _on_years(flow, entry.cases, years), _rates(flow, entry.cases, base_year)
            what = f"{'Payment' if 'cash' in lines else 'Park built'} in {flow.first_year}"
            for row, case in zip(entry.paths, entry.case, strict=True):
                key, own = (edges[row], entry.stage, position), {name: x[case] for name, x in lines.items()}
                if sign > 0:
                    flows[key] = Flow(edges[row], entry.stage, what, rates[case], own)
                else:
                    change = {name: flows[key].lines.get(name, 0) - x for name, x in own.items()}
                    flows[key] = replace(flows[key], what=f"{what}: change on leaving", lines=change)
    kept = [replace(x, lines={k: v for k, v in x.lines.items() if v.any()}) for x in flows.values()]
    kept.sort(key=lambda flow: (tree.parent[flow.edge], flow.edge))
    return Flows(base_year, years, [flow for flow in kept if flow.lines.keys() - {ENERGY}])


def node_flows(plan: Plan, twigs: Sequence[Twig], whole: bool) -> tuple[Ints, dict[str, Floats]]:
    """The years, and columns of shape (twigs, years): energy, money by group, `net` and `present_value`.

    They hold what the path to each twig commits and, if `whole`, what the policy is expected to add.
    """
    tree = plan.solution.tree
    edges = range(len(tree.child)) if whole else sorted({twig.edges[-1] for twig in twigs[1:]})
    found, row = branch_flows(plan, edges), {edge: index for index, edge in enumerate(edges)}
    by_edge = defaultdict[str, Floats](lambda: np.zeros((len(edges), len(found.years))))
    for flow in found.flows:
        totals = {"net": flow.net, "present_value": flow.net * found.discount(flow.rate)}
        for name, values in {**flow.lines, **totals}.items():
            by_edge[name][row[flow.edge]] += values
    columns = {}
    for name in filter(by_edge.__contains__, (ENERGY, *get_args(Group), "net", "present_value")):
        columns[name] = np.array([by_edge[name][[row[e] for e in twig.edges]].sum(axis=0) for twig in twigs])
        if whole:  # a rollback with a trial for each year
            yearly = replace(tree, payoff=by_edge[name], probability=tree.probability[:, None])
            columns[name] += rollback(yearly, allowed=plan.solution.chosen).value[[x.node for x in twigs]]
    return found.years, columns


def _padded(paths: Sequence[Sequence[int]]) -> Ints:
    depth = max(map(len, paths))
    return np.array([[*path, *[-1] * (depth - len(path))] for path in paths], np.intp)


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
