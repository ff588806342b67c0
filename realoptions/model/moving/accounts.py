"""The yearly cash flows of a plan with moving forecasts: those of one scenario, and those to expect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError, suggest
from realoptions.farm.cases import mean_flows
from realoptions.farm.cashflow import CashFlow
from realoptions.model.moving.journeys import Journeys
from realoptions.model.plan.accounts import Entry, PolicyFlows, entries
from realoptions.model.solved import Accounts, PathFlows, Route, route_steps

_FEWEST_AVERAGED = 30  # journeys


@dataclass(frozen=True, eq=False)
class ScenarioAccounts(Accounts):
    journeys: Journeys

    def entries(self, who: Ints | slice = slice(None)) -> Iterator[Entry]:
        """The flows of some journeys, which are equally likely. An entry's `paths` count among those."""
        journeys, block = self.journeys, self.journeys.block
        return entries(block.market.plan, journeys.edges[who], journeys.column[who], block.expansion)

    def policy_flows(self) -> PolicyFlows:
        count = self.journeys.count
        return PolicyFlows(self.entries(), np.full(count, 1 / count), np.zeros(count, np.intp), exact=False)

    def expected(self, who: Ints | None = None) -> Iterator[tuple[CashFlow, Floats]]:
        who = np.arange(self.journeys.count) if who is None else who
        for entry in self.entries(who):
            weight = np.bincount(entry.case, minlength=entry.cases)[:, None] / len(who)
            yield from ((flow, weight) for flow in entry.flows)

    def along(self, route: Route) -> PathFlows:
        """A number picks one scenario. Otherwise it is the mean of all that take the branches named."""
        if isinstance(route, str):
            route = int(route) if route.isdecimal() and len(route) < 100 else route_steps(route)
        if not isinstance(route, Sequence):
            return self._one(route)
        who = np.flatnonzero(taking(self.journeys, route))
        flows = [mean for flow, weight in self.expected(who) for mean in mean_flows(flow, weight)]
        share, error = len(who) / self.journeys.count, self._standard_error(who)
        return PathFlows(tuple(route), share, flows, mean_of=len(who), standard_error=error)

    def _standard_error(self, who: Ints) -> float:
        """Of the journeys' mean NPV. Those that share a scenario are not independent, and count as one."""
        totals = self.journeys.total[who]
        by_scenario = np.bincount(self.journeys.scenario[who], totals - totals.mean())
        return float(np.linalg.norm(by_scenario)) / len(who)

    def _one(self, number: int) -> PathFlows:
        journeys, block = self.journeys, self.journeys.block
        if not 1 <= number <= journeys.count:
            raise InputError(f"there is no scenario {number}: they are numbered 1 to {journeys.count:,}.")
        who, truths = np.array([number - 1]), block.expansion.truths
        flows = [flow for entry in self.entries(who) for flow in entry.flows]
        years = sorted({x.first_year + offset for x in flows for offset in range(x.discount.shape[-1])})
        scenario = journeys.scenario[number - 1]
        prices = {year: block.outlook.prices(year)[:, scenario].tolist() for year in years}
        return PathFlows(
            steps=tuple(block.expansion.tree.step_text(x) for x in journeys.edges[number - 1] if x >= 0),
            probability=1 / journeys.count,
            flows=flows,
            truth=truths.outcomes(int(journeys.truth[number - 1])) if truths else {},
            scenario=number,
            forecasts={
                name: {year: own[index] for year, own in prices.items()}
                for index, name in enumerate(block.market.names)
            },
        )


def taking(journeys: Journeys, steps: Sequence[str]) -> Bools:
    """The journeys that take these branches in order. A step is `branch` or `name=branch`."""
    tree, truths = journeys.block.expansion.tree, journeys.block.expansion.truths
    held = [truths.outcomes(truth) for truth in range(truths.count)] if truths else []
    forms = [_forms(journeys, edge) for edge in range(len(tree.child))]
    fits, after = np.ones(journeys.count, bool), np.full(journeys.count, -1)
    for step in steps:
        named = np.array([*(step in own for own in forms), False])  # the last serves the padding
        true = np.array([any(step in (x, f"{name}={x}") for name, x in own.items()) for own in held], bool)
        if true.any() and not named.any():
            fits &= true[journeys.truth]
        elif named.any():
            here = named[journeys.edges] & (journeys.edges > after[:, None])
            fits &= here.any(axis=1)
            after = journeys.edges[np.arange(journeys.count), here.argmax(axis=1)]
        else:
            raise InputError(f"there is no branch '{step}'.{suggest(step, {x for y in forms for x in y})}")
    if fits.sum() < _FEWEST_AVERAGED:
        raise InputError(
            f"the policy takes the path {' > '.join(steps)} in only {fits.sum()} of {journeys.count:,} "
            "scenarios, which are too few to average. Follow a strategy that takes it."
        )
    return fits


def _forms(journeys: Journeys, edge: int) -> set[str]:
    tree = journeys.block.expansion.tree
    question, label = tree.asks(int(tree.parent[edge])), tree.label(edge)
    return {label, f"{question.name}={label}", f"{question.stage}.{question.name}={label}"}
