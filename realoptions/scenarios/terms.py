"""The terms of a regression.

A value that holds options bends where an option begins to pay, and is close to straight far from there.
So each signal enters as a broken line, which also stays safe beyond the scenarios that were fitted.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from realoptions.arrays import Floats
from realoptions.scenarios.regression import Terms

_SAMPLE = 1024  # scenarios, from which knots and likenesses are judged
_STILL = 1e-10  # a spread that is a smaller share of the size than this is only rounding
_FINE = (0.01, 0.035, 0.08, 0.15, 0.25, 0.37, 0.5, 0.63, 0.75, 0.85, 0.92, 0.965, 0.99)
_MEDIUM = (0.03, 0.12, 0.3, 0.5, 0.7, 0.88, 0.97)
_COARSE = (0.15, 0.5, 0.85)
_MOST_PAIRED = 3  # signals; with more, pairs get only their product


@dataclass(frozen=True, eq=False)
class Regressor:
    """A number that is known at a decision and differs between scenarios."""

    raw: Floats | Terms  # (scenarios,)

    @cached_property
    def values(self) -> Terms:
        """With a mean near 0 and a spread near 1."""
        sample = self.raw[:_SAMPLE]
        values: Terms = (self.raw - sample.mean()).astype(np.float32) / np.float32(sample.std())
        return values

    @cached_property
    def tamed(self) -> Terms:
        """Held within a few units of 0, so that a product grows no faster than one of its factors."""
        return np.arcsinh(self.values)

    def knots(self, shares: Sequence[float]) -> Terms:
        """The values below which these shares of the scenarios lie, as a column."""
        return self._ranked[(np.array(shares) * len(self._ranked)).astype(np.intp), None]

    def bends(self, shares: Sequence[float]) -> Terms:
        """One term for each knot: 0 below it, and rising above it."""
        terms: Terms = self.values - self.knots(shares)
        np.maximum(terms, 0, out=terms)
        return terms

    def steps(self, shares: Sequence[float]) -> Terms:
        """One term between each pair of knots: flat below the first, and flat again above the second."""
        knots = self.knots(shares)
        return np.minimum(np.maximum(self.values, knots[:-1]), knots[1:])

    def repeats(self, other: "Regressor") -> bool:
        return abs(float(np.mean(self.values[:_SAMPLE] * other.values[:_SAMPLE]))) > 1 - 1e-6

    @cached_property
    def _ranked(self) -> Terms:
        return np.sort(self.values[:_SAMPLE])


def varies(values: Floats | Terms) -> bool:
    sample = values[:_SAMPLE]
    return bool(np.ptp(sample) > _STILL * np.abs(sample).max())


def new_signals(candidates: Sequence[Floats | Terms], beside: Sequence[Regressor] = ()) -> list[Regressor]:
    """The candidates that vary, and are not merely another signal in other units."""
    found: list[Regressor] = []
    for signal in (Regressor(values) for values in candidates if varies(values)):
        if not any(map(signal.repeats, [*beside, *found])):
            found.append(signal)
    return found


def price_terms(prices: Sequence[Regressor], leaders: Sequence[Regressor]) -> Iterator[Terms]:
    """`leaders` are the highest price, the next highest and so on, where prices overtake one another."""
    knots = _FINE if len(prices) == 1 else _MEDIUM if len(prices) <= _MOST_PAIRED else _COARSE
    for price in prices:
        yield from (price.values, *price.bends(knots))
    for pair in combinations(prices, 2):
        yield from _pair_terms(*pair, full=len(prices) <= _MOST_PAIRED)
    for rank, leader in enumerate(leaders):
        yield from (leader.values, *leader.bends(_COARSE if rank else _MEDIUM))
    for pair in combinations(leaders, 2):
        yield from _pair_terms(*pair, full=pair == (leaders[0], leaders[1]))


def own_terms(signals: Sequence[Regressor], prices: Sequence[Regressor]) -> Iterator[Terms]:
    """For what one node alone knows, such as a price that it has locked in."""
    few = len(signals) + len(prices) <= _MOST_PAIRED + 1
    for position, signal in enumerate(signals):
        yield from (signal.values, *signal.bends(_MEDIUM if few else _COARSE))
        for other in (*prices, *signals[:position]):
            yield from _pair_terms(signal, other, full=few)


def _pair_terms(first: Regressor, second: Regressor, *, full: bool) -> Iterator[Terms]:
    yield first.values * second.tamed
    if full:
        yield first.tamed * second.values
        yield from (first.values * second.tamed**2, second.values * first.tamed**2)
        for gap in new_signals([first.values - second.values, first.values + second.values]):
            yield from gap.bends(_COARSE)


def sensitivities(signals: Sequence[Regressor], fine: bool) -> Iterator[Terms]:
    """Terms for how strongly a value follows a price, which itself changes with these signals."""
    for signal in signals:
        yield from signal.steps(_MEDIUM if fine else _COARSE)
