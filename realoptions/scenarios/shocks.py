"""The random numbers behind a set of scenarios.

They are scrambled Sobol points, which cover the possible futures far more evenly than random draws do.
The first coordinates of such points are the most even, so those are given to the slow swings of a price
path, its principal components. Nothing here depends on a model's numbers, so the same scenarios serve
while a parameter varies.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from realoptions.arrays import Floats

_BITS = 24


@dataclass(frozen=True)
class Batch:
    """Scenarios from one scrambling. Those of different batches are independent."""

    seed: int
    number: int
    size: int  # a power of 2


@dataclass(frozen=True, eq=False)
class Shocks:
    """Independent standard normal numbers: one for each year, forecast and scenario."""

    batches: Sequence[Batch]
    forecasts: int
    spans: tuple[int, ...]  # runs of years, the one that matters most first; later years are plainly random

    def in_year(self, index: int) -> Floats:
        """One year's shocks, of shape (forecasts, scenarios). Index 0 is the year after the base year."""
        if index < sum(self.spans):
            parts = [_even(batch, self.forecasts, self.spans)[index] for batch in self.batches]
        else:
            parts = [
                np.random.default_rng([x.seed, x.number, 1 + index]).standard_normal((self.forecasts, x.size))
                for x in self.batches
            ]
        return np.concatenate(parts, axis=1)


@lru_cache(maxsize=40)
def _even(batch: Batch, forecasts: int, spans: tuple[int, ...]) -> Floats:
    """Evenly spread shocks, of shape (years, forecasts, scenarios)."""
    from scipy.special import ndtri
    from scipy.stats import qmc

    scrambling = np.random.default_rng([batch.seed, batch.number, 0])
    points = qmc.Sobol(sum(spans) * forecasts, bits=_BITS, seed=scrambling).random(batch.size)
    components = ndtri(points.T + 0.5 ** (_BITS + 1))  # the middle of its cell is never 0 or 1
    by_span = np.split(components.reshape(sum(spans), forecasts * batch.size), np.cumsum(spans)[:-1])
    shocks = np.concatenate([_principal_steps(len(span)) @ span for span in by_span])
    return shocks.reshape(-1, forecasts, batch.size)


def _principal_steps(years: int) -> Floats:
    """An orthogonal matrix. Column k holds the yearly steps of a random walk's k-th principal component."""
    odd = 2.0 * np.arange(years) + 1
    steps: Floats = np.cos(np.outer(odd, odd) * np.pi / (4 * years + 2)) * 2 / np.sqrt(2 * years + 1)
    return steps
