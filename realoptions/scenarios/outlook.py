"""What is known in each year of a set of scenarios, and so what can be expected."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats, Ints, distinct_rows
from realoptions.scenarios.moves import Moves
from realoptions.scenarios.regression import Regression, Terms, stacked
from realoptions.scenarios.terms import Regressor, new_signals, own_terms, price_terms, sensitivities

_LEADERS = 3
_KEPT_CELLS = 14_000_000  # terms times scenarios, in the regressions that are kept for the next park
_COMPARED = 64  # scenarios, in telling whether two rows know the same


@dataclass(frozen=True, eq=False)
class Outlook:
    moves: Moves
    prices: Callable[[int], Floats]  # from a year to the moving forecasts, of shape (forecasts, scenarios)
    fitted: int  # how many of the scenarios, from the first, are fitted
    _kept: dict[int, tuple["Present", Regression]] = field(default_factory=dict)

    def expected(self, sums: Floats, year: int, known: list[Floats], /) -> Floats:
        """The mean of `sums`, given the forecasts in `year` and the `known`. Columns may repeat by truth."""
        known = [x for x in known if x.shape[1] > 1]
        if sums.shape[1] == 1:
            return sums
        shape = np.broadcast_shapes(sums.shape, *(x.shape for x in known))
        sums, *known = (np.broadcast_to(x, shape).reshape(-1, self.moves.count) for x in (sums, *known))
        present, shared = self._kept.get(year) or self._without_controls(year)
        if not known:
            return shared.expected(sums).reshape(shape)
        expected = np.empty(sums.shape)
        for rows, regression in present.by_knowledge(shared, known, len(sums)):
            expected[rows] = regression.expected(sums[rows])
        return expected.reshape(shape)

    def forget(self) -> None:
        """Free the regressions that were kept, once no more parks are to be valued."""
        self._kept.clear()

    def _without_controls(self, year: int) -> tuple["Present", Regression]:
        present = Present(self, year)
        found = present, present.regression()
        if len(self._kept) * found[1].basis.size >= _KEPT_CELLS:
            del self._kept[min(self._kept)]  # later parks begin later
        self._kept[year] = found
        return found


@dataclass(frozen=True, eq=False)
class Present:
    """The scenarios as they stand in one year."""

    outlook: Outlook
    year: int

    def regression(self, controls: Sequence[Terms] = (), earlier: Sequence[Floats] = ()) -> Regression:
        """On this year's prices, and in a straight line on some `earlier` ones."""
        moves = self.outlook.moves
        basis = [np.ones(moves.count, np.float32), *price_terms(self.prices, self.leaders)]
        basis += [signal.values for signal in new_signals(earlier)]
        level = moves.ratio(self.year)[:, : self.outlook.fitted].mean(axis=0)
        weight = 1 / (1 + level) ** 2  # sums scatter more widely where prices are high
        return Regression(stacked(basis, moves.count), stacked(controls, moves.count), weight)

    def by_knowledge(
        self, shared: Regression, known: Sequence[Floats], rows: int
    ) -> Iterator[tuple[Ints, Regression]]:
        """Groups of rows that know the same, each with its regression. `known` has one row or `rows`."""
        firsts, group = distinct_rows([x[:, :_COMPARED] for x in known], rows)
        plain = np.ones(rows, bool)
        for number, first in enumerate(firsts):
            candidates = [np.nan_to_num(x[first % len(x)]) for x in known]
            if signals := new_signals(candidates, [*self.prices, *self.leaders]):
                plain[group == number] = False
                terms = stacked(own_terms(signals, self.prices), self.outlook.moves.count)
                yield np.flatnonzero(group == number), shared.with_terms(terms)
        if plain.any():
            yield np.flatnonzero(plain), shared

    def next_surprises(self, year: int) -> Iterator[Terms]:
        """Controls for what happens from now until `year`, scaled by how much it matters in each scenario."""
        moves = self.outlook.moves
        surprise = moves.surprise(year, self.year).astype(np.float32)
        size = moves.ratio(self.year) * (moves.variance(1) > 0)
        # A value that holds options gains from a large move either way.
        bend = (size * (moves.news(year, self.year) ** 2 - 1)).astype(np.float32)
        alone = len(surprise) == 1
        for price, own_surprise, own_bend in zip(moves.ratio(self.year), surprise, bend, strict=True):
            yield from (own_surprise, own_bend)
            for term in sensitivities(new_signals([price]), fine=alone):
                yield from (term * own_surprise, term * own_bend) if alone else [term * own_surprise]
        if self.leaders:
            first, second = np.take_along_axis(surprise, self._order[:2], axis=0)
            lead = new_signals([self.leaders[0].raw - self.leaders[1].raw])
            first_bend = np.take_along_axis(bend, self._order[:1], axis=0)[0]
            yield from (first, second, first_bend)
            for term in sensitivities([self.leaders[0], *lead], fine=False):
                yield from (term * first, term * second, term * first_bend)

    @cached_property
    def prices(self) -> list[Regressor]:
        return new_signals(list(self.outlook.moves.ratio(self.year)))

    @cached_property
    def leaders(self) -> list[Regressor]:
        """The highest prices in order, if which is the highest differs between scenarios."""
        if len(self.prices) < 2 or np.ptp(self._order[0, : self.outlook.fitted]) == 0:
            return []
        leaders = new_signals(list(np.take_along_axis(self._prices, self._order[:_LEADERS], axis=0)))
        return leaders if len(leaders) > 1 else []

    @cached_property
    def _prices(self) -> Floats:
        return self.outlook.prices(self.year)

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(-self._prices, axis=0)
