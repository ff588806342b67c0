"""The volatility and reversion of a log price, from its history.

The process is that of a forecast. Over a gap of h years, with κ the reversion and σ the volatility:

    x(t + h) = exp(-κh) x(t) + a pull to the level + σ √((1 - exp(-2κh)) / 2κ) Z

That holds for any gap, so a history at any spacing, even or not, gives the same yearly κ and σ.

Maximum likelihood overstates κ by about 4 / T in a history of T years, however often it is sampled: a short
random walk always seems to revert to its own average. So the κ returned is the one under which half of all
such histories would seem to revert faster than this one, and half slower. Its range is found the same way.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from realoptions.arrays import Floats

LEAST_MEMORY = 0.05
"""If less than this share of a surprise lasts to the next observation, the reversion cannot be measured."""
_QUANTILES = (0.025, 0.16, 0.5, 0.84, 0.975)
_HISTORIES, _MOST_STEPS = 2000, 300
_WELL_MEASURED = 40  # κT from which a long history's estimate is normal


@dataclass(frozen=True, eq=False)
class Fit:
    volatility: float
    volatility_error: float
    reversion: float
    reversion_error: float
    reversion_range: tuple[float, float]  # 95%; the top is infinite if the history sets none
    uncorrected_reversion: float
    too_fast: bool  # whether `reversion` is only the fastest that this spacing can show
    shocks: Floats  # the Z of each gap


def fit_process(years: Floats, logs: Floats, trend: bool = False) -> Fit:
    """`years` rise. With `trend`, the level that the log price reverts to is a straight line in time."""
    gaps = np.diff(years)
    step = float(np.minimum(gaps, 5 * np.median(gaps)).mean())  # a long hole says little about reversion
    seeming = _likeliest_reversion(years, logs, trend, step)
    (slowest, reversion, fastest), error = _corrected(seeming, len(gaps), step, trend)
    limit = -math.log(LEAST_MEMORY) / step
    too_fast, reversion = reversion >= limit, min(reversion, limit)

    def volatility_at(kappa: float) -> float:
        moves, _ = _surprises(years, logs, kappa, trend)
        return math.sqrt(moves @ moves / (len(moves) - 1 - trend))

    volatility = volatility_at(reversion)
    shocks = _surprises(years, logs, reversion, trend)[0] / volatility
    # The error of the variance grows with the weight of the tails, and that of κ carries over to σ.
    kurtosis = max(3.0, float(np.mean(shocks**4) / np.mean(shocks**2) ** 2))
    own = math.sqrt((kurtosis - 1) / (4 * (len(shocks) - 1 - trend)))
    carried = math.log(_unit_variance(step, reversion) / _unit_variance(step, reversion + error)) / 2
    return Fit(
        volatility=volatility,
        volatility_error=volatility * math.hypot(own, carried),
        reversion=reversion,
        reversion_error=error,
        reversion_range=(min(slowest, reversion), fastest),
        uncorrected_reversion=max(seeming, 0.0),
        too_fast=too_fast,
        shocks=shocks,
    )


def _faded(gaps: Floats, rate: float) -> Floats:
    """(1 - exp(-rate × gap)) / rate, which is the gap itself at a rate of zero."""
    return -np.expm1(-rate * gaps) / rate if rate else gaps


def _unit_variance(gap: float, kappa: float) -> float:
    return float(_faded(np.array(gap), 2 * kappa))


def _surprises(years: Floats, logs: Floats, kappa: float, trend: bool) -> tuple[Floats, Floats]:
    """σZ for each gap, about the level that fits best; and each gap's variance if σ were 1."""
    gaps = np.diff(years)
    variances, pull = _faded(gaps, 2 * kappa), _faded(gaps, kappa)
    pulls = [pull, pull * (years[1:] - gaps / 2 - years.mean())] if trend else [pull]
    design = (np.array(pulls) / np.sqrt(variances)).T
    moves = (logs[1:] - np.exp(-kappa * gaps) * logs[:-1]) / np.sqrt(variances)
    return moves - design @ np.linalg.lstsq(design, moves, rcond=None)[0], variances


def _likeliest_reversion(years: Floats, logs: Floats, trend: bool, step: float) -> float:
    """The maximum likelihood rate of reversion. It is negative if the price runs away from its level."""
    from scipy.optimize import minimize_scalar

    def misfit(memory: float) -> float:
        moves, variances = _surprises(years, logs, -math.log(memory) / step, trend)
        return len(moves) * math.log(moves @ moves + 1e-300) + float(np.log(variances).sum())

    most = math.exp(5 * step / (years[-1] - years[0]))
    best = minimize_scalar(misfit, bounds=(1e-3, most), method="bounded", options={"xatol": 1e-10})
    return -math.log(best.x) / step


def _corrected(seeming: float, steps: int, step: float, trend: bool) -> tuple[list[float], float]:
    """The lowest, middle and highest κ that could give this estimate, and the standard error.

    It works on the memory, exp(-κ × step): the share of a surprise that lasts one step.
    """
    if steps > _MOST_STEPS and seeming * steps * step > _WELL_MEASURED:
        seen = math.exp(-seeming * step)
        middle = seen + (2 + 4 * seen if trend else 1 + 3 * seen) / steps
        spread = math.sqrt((1 - middle**2) / steps)
        memories = [middle + spread * NormalDist().inv_cdf(x) for x in (0.975, 0.5, 0.025)]
    else:
        if steps > _MOST_STEPS:  # only the span matters then
            steps, step = _MOST_STEPS, step * steps / _MOST_STEPS
        true, (lowest, low, median, high, highest) = _seeming_memories(steps, trend)
        seen = math.exp(-seeming * step)
        memories = [float(np.interp(seen, quantile, true)) for quantile in (lowest, median, highest)]
        slope = np.gradient(median, true).clip(0.5, None)
        spread = float(np.interp(memories[1], true, (high - low) / 2 / slope))
    rates = [abs(math.log(min(x, 1.0))) / step if x > 0 else math.inf for x in memories]
    return rates, spread / max(memories[1], LEAST_MEMORY) / step


@lru_cache(8)
def _seeming_memories(steps: int, trend: bool) -> tuple[Floats, Floats]:
    """True memories from 0 to 1, and for each the `_QUANTILES` of its estimate in simulated histories."""
    true = np.unique([*np.linspace(0, 1, 11), *np.exp(-np.geomspace(1, 100, 14) / steps).round(3)])
    shocks = np.random.default_rng(0).standard_normal((steps + 1, _HISTORIES))
    level = np.linalg.qr(np.vander(np.arange(steps, dtype=np.float64), 1 + trend))[0]
    quantiles = []
    for memory in true:
        paths = shocks.copy()
        paths[0] *= 1 / math.sqrt(1 - memory**2) if memory < 1 else 0
        for row in range(steps):
            paths[row + 1] += memory * paths[row]
        before = paths[:-1] - sum(part[:, None] * (part[:, None] * paths[:-1]).sum(0) for part in level.T)
        quantiles.append(np.quantile((before * paths[1:]).sum(0) / (before**2).sum(0), _QUANTILES))
    return true, np.maximum.accumulate(quantiles).T
