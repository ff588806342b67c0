"""The decision step of the rollback, on scenarios (Longstaff and Schwartz, 2001).

Regress what each option goes on to earn on what is known in the decision's year, choose by the fitted
value, and carry back what the chosen option earns in each scenario. A regressor is a forecast of that
year or before, a variable that the decision can see, or cash that is paid in that year. A park's NPV and
the gain from an exit hold the future, so they are never regressors.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.language.unknowns import believed
from realoptions.model.moving.blocks import Block
from realoptions.model.moving.market import Market
from realoptions.model.plan.expand import PlanExpansion
from realoptions.model.plan.growth import Commitment
from realoptions.scenarios.outlook import Outlook, Present
from realoptions.scenarios.regression import Regression, Terms
from realoptions.tree.rollback import rollback
from realoptions.tree.structure import Level

_CELLS_AT_ONCE = 1_000_000
_TIE = 1e-7  # as a share of the values compared; the option written first wins
_MOST_LOCKED = 2  # earlier prices that get terms of their own; more enter in a straight line


@dataclass(frozen=True, eq=False)
class Policy:
    """What a policy does and earns in each scenario. Each sum has had its avoidable noise taken off."""

    value: Floats  # (scenarios,)
    options: dict[str, Floats]  # empty unless the first decision comes before any forecast has moved
    open_options: list[str]  # those of them that the strategy allows
    chosen: Bools  # (edges, scenarios): every branch of a chance, and one option at each decision


def find_policy(block: Block, allowed: Bools | None = None) -> Policy:
    """`allowed` replaces the edges that the block's own conditions and strategy leave open."""
    tree, allowed = block.expansion.tree, block.expansion.allowed if allowed is None else allowed
    block.outlook.forget()
    decider = _Decider(block.market, block.outlook, block.expansion, allowed)
    value, root = rollback(tree, decide=decider.decide).value, tree.asks(0)
    if root.kind != "decision" or Present(block.outlook, root.year or 0).prices:
        return Policy(decider.steadied(value[:1])[0], {}, [], decider.chosen)
    edges = list(tree.edges_of(0))
    worth = dict(
        zip(root.branches, decider.steadied(tree.payoff[edges] + value[tree.child[edges]]), strict=True)
    )
    is_open = [tree.label(edge) for edge in edges if allowed is None or allowed[edge].all()]
    return Policy(value[0], worth, is_open, decider.chosen)


@dataclass(eq=False)
class _Decider:
    market: Market
    outlook: Outlook
    expansion: PlanExpansion
    allowed: Bools | None
    _yearly: dict[int, Terms] = field(default_factory=dict)
    _latest: tuple[Present, Regression] | None = None

    @cached_property
    def chosen(self) -> Bools:
        return np.ones(self.expansion.tree.payoff.shape, bool)

    def decide(self, level: Level, worth: Floats) -> Floats:
        """`worth` has shape (options, nodes, scenarios)."""
        if self.allowed is not None and (level.block(self.allowed).sum(axis=0) == 1).all():
            return self._take(level, slice(None), level.block(self.allowed), worth)
        year = self.expansion.tree.asks(level.nodes.start).year or self.market.base_year
        present, shared = self._regression(year)
        value = np.empty(worth.shape[1:])
        step = max(1, _CELLS_AT_ONCE // worth[:, 0].size)
        for group, regression in present.by_knowledge(shared, list(self._known(level, year)), len(value)):
            for nodes in np.split(group, range(step, len(group), step)):
                earned = worth[:, nodes]
                expected, noise = regression.split(earned.reshape(-1, earned.shape[-1]))
                earned -= noise.reshape(earned.shape)
                expected = np.maximum(expected.reshape(earned.shape), level.block(self._floor)[:, nodes])
                if self.allowed is not None:
                    expected = np.where(level.block(self.allowed)[:, nodes], expected, -np.inf)
                value[nodes] = self._take(level, nodes, _best(expected), earned)
        return value

    def _take(self, level: Level, nodes: Ints | slice, taken: Bools, earned: Floats) -> Floats:
        level.block(self.chosen)[:, nodes] = taken
        value: Floats = np.einsum("ons,ons->ns", np.broadcast_to(taken, earned.shape), earned)
        return value

    def steadied(self, sums: Floats) -> Floats:
        """Sums as seen from the base year, less the noise that the years' surprises still account for."""
        moves, start = self.outlook.moves, Present(self.outlook, self.market.base_year)
        years = range(moves.base_year + 1, moves.last_year + 1)
        controls = [surprise for year in years for surprise in self._surprises(year)]
        return sums - start.regression(controls).split(sums)[1]

    def _regression(self, year: int) -> tuple[Present, Regression]:
        year = max(year, self.market.base_year)
        if self._latest is None or self._latest[0].year != year:
            present, locked = Present(self.outlook, year), self._locked(year)
            earlier = locked if len(locked) > _MOST_LOCKED else []
            self._latest = None  # its memory is free for the next
            self._latest = present, present.regression(list(self._controls(present)), earlier)
        return self._latest

    def _controls(self, present: Present) -> Iterator[Terms]:
        following = next((x.year for x in self.market.plan.stages if x.year > present.year), None)
        if following is not None:
            yield from present.next_surprises(following)
        for year in range(present.year + 1, self.outlook.moves.last_year + 1):
            yield from (self._surprises(year)[forecast] for forecast in self.market.lasting)

    def _surprises(self, year: int) -> Terms:
        """These take nearly all the noise out of a park that earns the market price."""
        if year not in self._yearly:
            self._yearly[year] = self.outlook.moves.surprise(year, year - 1).astype(np.float32)
        return self._yearly[year]

    def _locked(self, year: int) -> list[Floats]:
        """Earlier prices that set the terms of running parks. They matter while those can still be left."""
        stages = self.market.plan.stages
        if not any(x.exit for stage in stages if stage.year >= year for x in stage.options.values()):
            return []
        years = {when for stage in stages for option in stage.options.values() for when in option.build}
        years |= {x.year for x in stages if any(x.assignments()) or any(y.build for y in x.options.values())}
        earlier = sorted(when for when in years if self.market.base_year < when < year)
        return [ratio for when in earlier for ratio in self.outlook.moves.ratio(when)[self.market.locked]]

    def _known(self, level: Level, year: int) -> Iterator[Floats]:
        """What the level's nodes know beside this year's prices. Each has one row, or one for each node."""
        tree, count = self.expansion.tree, self.outlook.moves.count
        first, variables = self.expansion.known[tree.asks(level.nodes.start).name]
        rows = slice(level.nodes.start - first, level.nodes.stop - first)
        counts = {farm.technology.built for farm in self.market.plan.farms}
        for name, values in variables.items():
            # A learning curve's height may rest on the prices of a year that is still to come.
            if values.shape[1] > 1 and (" " not in name or name in counts or "." in name):
                yield values if len(values) == 1 else values[rows]
        for taken in self._commitments(level):
            for paid, amount in taken.option.cash.items():
                if paid <= year and (cash := taken.scope.at(paid).number(amount)).shape[1] > 1:
                    yield believed(taken.scope, cash)[:, :count]
        if len(locked := self._locked(year)) <= _MOST_LOCKED:
            yield from (ratio[None] for ratio in locked)

    def _commitments(self, level: Level) -> list[Commitment]:
        """The level's options that reveal nothing first."""
        return [
            x for x in self.expansion.commitments if level.edges.start <= x.edges.start < level.edges.stop
        ]

    @cached_property
    def _floor(self) -> Floats:
        """Per edge, what it is sure to be worth, as waiting is sure to be worth no less than stopping."""
        tree = self.expansion.tree
        lowest = tree.payoff.min(axis=1)
        sure = np.where(lowest == tree.payoff.max(axis=1), lowest, -np.inf)
        is_open = True if self.allowed is None else self.allowed.all(axis=1)
        value = np.zeros(len(tree.question))
        for level in reversed(tree.levels):
            level.block(sure)[:] += value[level.block(tree.child)]
            if level.kind == "chance":
                value[level.nodes] = level.block(sure).min(axis=0)
            else:
                value[level.nodes] = level.block(np.where(is_open, sure, -np.inf)).max(axis=0)
        return sure[:, None]


def _best(expected: Floats) -> Bools:
    """One option in each scenario: the first of those whose expected value is the highest."""
    highest = expected.max(axis=0)
    best: Bools = expected >= highest - _TIE * np.abs(highest)
    taken = best[0].copy()
    for option in best[1:]:
        option &= ~taken
        taken |= option
    return best
