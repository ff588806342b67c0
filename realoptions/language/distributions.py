"""Continuous distributions: their quantiles, and the few points that stand for one in a tree.

The n points are those of Gaussian quadrature, which keep the first 2n - 1 moments. A fine grid stands in
for the density, Stieltjes' recurrence gives its orthogonal polynomials, and the points and their
probabilities come from the eigenvectors of the recurrence's matrix. A beta or a gamma needs no grid.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from realoptions.arrays import Floats, Number, distinct_rows
from realoptions.errors import Place
from realoptions.farm.target import READINESS_BANDS
from realoptions.language.beta_gamma import Beta, Gamma
from realoptions.language.file_schema import DistributionSpec
from realoptions.language.scope import Scope

_CASES_AT_ONCE = 2_000
_TAIL = 12  # standard deviations, past which a normal adds nothing to any moment that is kept


@dataclass(frozen=True, eq=False)
class Continuous:
    """One distribution for each entry of arrays that broadcast together."""

    family: Literal["uniform", "triangular", "pert", "normal", "lognormal", "beta", "gamma"]
    low: Floats
    high: Floats
    centre: Floats  # the mode, or the mean
    sd: Floats

    @property
    def bounded(self) -> bool:
        """Whether `low` and `high` describe its spread. A beta's may be no more than 0 and 100%."""
        return self.family in ("uniform", "triangular", "pert")

    def quantile(self, share: Number) -> Floats:
        from scipy.special import betaincinv, ndtr, ndtri

        if shaped := self._shaped:
            return self._within_support(self.centre + self.sd * shaped.score(share))
        if not self.bounded:
            low, high = ndtr(self._score(self.low)), ndtr(self._score(self.high))
            return self._at_score(ndtri(low + share * (high - low)))
        peak = self._peak
        if self.family == "pert":
            share = np.asarray(betaincinv(1 + 4 * peak, 5 - 4 * peak, share), np.float64)
        elif self.family == "triangular":
            share = np.where(share < peak, np.sqrt(share * peak), 1 - np.sqrt((1 - share) * (1 - peak)))
        return self.low + share * (self.high - self.low)

    def discretise(self, points: int) -> tuple[Floats, Floats]:
        """Rising values and their probabilities, each of shape (points, ...)."""
        inputs = np.broadcast_arrays(self.low, self.high, self.centre, self.sd)
        cases = np.column_stack([x.ravel() for x in inputs])
        first, case = distinct_rows([cases], len(cases))
        parts = []
        for start in range(0, len(first), _CASES_AT_ONCE):
            some = Continuous(self.family, *cases[first[start : start + _CASES_AT_ONCE]].T[:, :, None])
            parts.append(some._quadrature(points))
        values, shares = np.concatenate(parts, axis=1)[:, case].swapaxes(1, 2)
        return values.reshape(points, *inputs[0].shape), shares.reshape(points, *inputs[0].shape)

    @property
    def _shaped(self) -> Beta | Gamma | None:
        if self.family == "beta":
            return Beta.with_moments(self.centre, self.sd, self.low, self.high)
        return Gamma.with_moments(self.centre, self.sd) if self.family == "gamma" else None

    def _within_support(self, values: Floats) -> Floats:
        """Rounding must not take a share past 100%, or a gamma below zero."""
        return np.clip(values, 0 if self.family == "gamma" else self.low, self.high)

    @property
    def _peak(self) -> Floats:
        """How far along the range the mode lies."""
        return (self.centre - self.low) / np.where(self.high > self.low, self.high - self.low, 1)

    @property
    def _sigma(self) -> Floats:
        """The standard deviation of a lognormal's log."""
        return np.sqrt(np.log1p((self.sd / self.centre) ** 2))

    def _at_score(self, score: Floats) -> Floats:
        if self.family == "normal":
            return self.centre + self.sd * score
        return self.centre * np.exp(self._sigma * (score - self._sigma / 2))

    def _score(self, value: Floats) -> Floats:
        """The inverse of `_at_score`. With no spread, the cuts are infinitely far away."""
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.family == "normal":
                score = (value - self.centre) / self.sd
            else:
                score = np.log(np.maximum(value, 0) / self.centre) / self._sigma + self._sigma / 2
        return np.nan_to_num(score, posinf=np.inf, neginf=-np.inf)

    def _quadrature(self, points: int) -> tuple[Floats, Floats]:
        """The points and their weights, of shape (cases, points), from inputs of shape (cases, 1)."""
        if shaped := self._shaped:
            scores, shares = shaped.quadrature(points)
            return self._within_support(self.centre + self.sd * scores), shares
        along, weight = np.polynomial.legendre.leggauss(points + 1 if self.bounded else 160)
        along, peak = (along + 1) / 2, self._peak if self.bounded else self.centre
        start, scale = (self.low, self.high - self.low) if self.bounded else (self.centre, self.sd)
        if self.family == "triangular":  # each side on its own, which is exact
            grid = np.hstack([peak * along, 1 - (1 - peak) * along])
            weight = np.hstack([peak * along * weight, (1 - peak) * along * weight])
        elif self.family == "pert":  # even steps in the log of the odds, which smooths out both ends
            grid = 1 / (1 + np.exp(np.linspace(-30, 30, 301)))
            weight = grid ** (1 + 4 * peak) * (1 - grid) ** (5 - 4 * peak)
        elif self.family == "uniform":
            grid = along
        else:
            reach = _TAIL + (2 * points * self._sigma if self.family == "lognormal" else 0)
            low, high = np.maximum(self._score(self.low), -_TAIL), np.minimum(self._score(self.high), reach)
            grid = low + along * np.maximum(high - low, 1e-6)
            weight = weight * np.exp(-(grid**2) / 2)
            if self.family == "lognormal":
                grid = np.where(
                    scale > 0, (self._at_score(grid) - start) / np.where(scale > 0, scale, 1), grid
                )
        grid, weight, _ = np.broadcast_arrays(grid, weight, start)
        values, shares = _gauss(grid, weight, points)
        return start + scale * values, shares


def _gauss(grid: Floats, weight: Floats, points: int) -> tuple[Floats, Floats]:
    matrix = np.zeros((len(grid), points + 1, points + 1))
    previous, current = np.zeros_like(grid), np.sqrt(weight / weight.sum(axis=1, keepdims=True))
    for n in range(points):
        matrix[:, n, n] = (grid * current**2).sum(axis=1)
        following = (grid - matrix[:, n, n, None]) * current - matrix[:, n, n - 1, None] * previous
        matrix[:, n + 1, n] = np.linalg.norm(following, axis=1)
        previous, current = current, following / matrix[:, n + 1, n, None]
    values, vectors = np.linalg.eigh(matrix[:, :points, :points])
    return values, np.minimum(vectors[:, 0] ** 2, 1)


def continuous(
    spec: DistributionSpec, numbers: Mapping[str, Floats], scope: Scope, place: Place
) -> Continuous:
    """The distribution with these numbers for its keys, checked. A failed trial gets harmless ones."""
    family = "gamma" if spec.distribution == "exponential" else spec.distribution
    numbers = _with_moments(spec.distribution, numbers)
    low, high = numbers.get("low", np.full((1, 1), -np.inf)), numbers.get("high", np.full((1, 1), np.inf))
    centre, sd = numbers.get("mode", numbers.get("mean", low)), numbers.get("sd", np.zeros((1, 1)))
    if family == "readiness":
        bands = np.array(list(READINESS_BANDS.values()))[
            np.searchsorted(list(READINESS_BANDS), numbers["trl"])
        ]
        ends = centre[..., None] * (1 + bands)
        return Continuous("triangular", ends.min(axis=-1), ends.max(axis=-1), centre, sd)
    key = "mean" if "mean" in numbers else "mode"
    centred = f"the {key}{', which is the variable itself,' if spec.implied else ''} is {{:g}}"
    checks = [
        (low <= high, "`low` is {:g}, which is above `high`, {:g}.", [low, high]),
        ((low <= centre) & (centre <= high), centred + ", outside {:g} to {:g}.", [centre, low, high]),
    ]
    if family in ("lognormal", "gamma"):
        cause = f", but {spec.with_article}'s must be above zero."
        checks.append((centre > 0, centred + cause, [centre]))
    if family == "lognormal":
        cause = "`sd` is {:g}, and the limit is three times the mean, {:g}."
        checks.append((sd <= 3 * centre, cause, [sd, centre]))
    if family == "beta":
        widest = np.sqrt(np.maximum((centre - low) * (high - centre), 0))
        cause = "`sd` is {:g}, but a beta from {:g} to {:g} with a mean of {:g} has an `sd` below {:g}."
        checks.append(((sd < widest) | (sd == 0), cause, [sd, low, high, centre, widest]))
    for valid, cause, shown in checks:
        scope.require(valid, cause, place, *shown)
        low, high, centre = (np.where(valid, x, 1.0) for x in (low, high, centre))
        sd = np.where(valid, sd, 0.0)
    return Continuous(family, low, high, centre, sd)


def _with_moments(distribution: str, numbers: Mapping[str, Floats]) -> Mapping[str, Floats]:
    """Every way of writing a beta, a gamma or an exponential comes down to a mean and an `sd`."""
    if distribution == "beta":
        numbers = {"low": np.zeros((1, 1)), "high": np.ones((1, 1)), **numbers}
        if "alpha" in numbers:
            beta, width = Beta(numbers["alpha"], numbers["beta"]), numbers["high"] - numbers["low"]
            return {**numbers, "mean": numbers["low"] + width * beta.mean, "sd": width * beta.sd}
    elif distribution == "exponential":
        mean = 1 / numbers["rate"] if "rate" in numbers else numbers["mean"]
        return {"mean": mean, "sd": mean}
    elif "shape" in numbers:
        scale = 1 / numbers["rate"] if "rate" in numbers else numbers["scale"]
        return {"mean": numbers["shape"] * scale, "sd": np.sqrt(numbers["shape"]) * scale}
    return numbers
