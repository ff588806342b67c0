"""How far each moving forecast stands from its expected value, in each year of each scenario.

With t the years since the base year, κ the reversion and σ the volatility:

    ratio(t) = exp(Y(t) − v(t) / 2)             v(t) = σ² (1 − exp(−2κt)) / 2κ, or σ²t if κ = 0
    Y(t + 1) = exp(−κ) Y(t) + √v(1) × Z         Y(t) = v(t) = 0 for t ≤ 0

The mean of the ratio is always 1. Given Y(t), the mean of a later ratio is exp(a Y(t) − a² v(t) / 2),
where a = exp(−κ × the years between them).
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats
from realoptions.scenarios.shocks import Shocks


@dataclass(frozen=True, eq=False)
class Moves:
    """Arrays for one year have shape (forecasts, scenarios)."""

    base_year: int
    volatility: Floats  # (forecasts, 1)
    reversion: Floats  # (forecasts, 1)
    correlation: Floats  # (forecasts, forecasts)
    shocks: Shocks
    _states: list[Floats] = field(default_factory=list)  # Y, for each year so far asked for
    _ratios: dict[int, Floats] = field(default_factory=dict)

    @cached_property
    def count(self) -> int:
        """The number of scenarios."""
        return sum(batch.size for batch in self.shocks.batches)

    @property
    def last_year(self) -> int:
        """The latest year that has been asked for."""
        return self.base_year + len(self._states)

    def variance(self, years: int) -> Floats:
        """The variance of Y, this many years after it was last known."""
        years, pull = max(years, 0), 2 * self.reversion
        spans = np.divide(-np.expm1(-pull * years), pull, out=np.full_like(pull, years), where=pull > 0)
        variance: Floats = self.volatility**2 * spans
        return variance

    def state(self, year: int) -> Floats:
        """Y, the log of the ratio apart from its drift."""
        if year <= self.base_year:
            return np.zeros((len(self.volatility), self.count))
        while self.last_year < year:
            step = np.sqrt(self.variance(1)) * (self._mixing @ self.shocks.in_year(len(self._states)))
            self._states.append(np.exp(-self.reversion) * self.state(self.last_year) + step)
        return self._states[year - self.base_year - 1]

    def ratio(self, year: int) -> Floats:
        """The forecasts' values over their expected values."""
        if year not in self._ratios:
            self._ratios[year] = np.exp(self.state(year) - self.variance(year - self.base_year) / 2)
        return self._ratios[year]

    def expected_ratio(self, year: int, known_in: int) -> Floats:
        """The mean of a year's ratio, given all that is known in another."""
        if year <= known_in:
            return self.ratio(year)
        kept = np.exp(-self.reversion * (year - known_in))
        mean: Floats = np.exp(
            kept * self.state(known_in) - kept**2 * self.variance(known_in - self.base_year) / 2
        )
        return mean

    def surprise(self, year: int, known_in: int) -> Floats:
        """By how much a year's ratio differs from what was expected in an earlier year."""
        return self.ratio(year) - self.expected_ratio(year, known_in)

    def news(self, year: int, known_in: int) -> Floats:
        """What happens to Y between two years, as a standard normal number; 0 if it cannot move."""
        known_in = max(known_in, self.base_year)
        change = self.state(year) - np.exp(-self.reversion * (year - known_in)) * self.state(known_in)
        spread = np.sqrt(self.variance(year - known_in))
        news: Floats = change / np.where(spread > 0, spread, 1)
        return news

    @cached_property
    def _mixing(self) -> Floats:
        """The symmetric root of the correlations, which changes smoothly with them and exists at 100%."""
        variances, axes = np.linalg.eigh(self.correlation)
        root: Floats = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
        return root
