"""How costs fall, and prices step, with the size of a park and of the fleet before it."""

from collections.abc import Mapping

import numpy as np

from realoptions.arrays import Floats, Number

_TERMS = 12  # summed one by one; the Euler-Maclaurin formula gives the rest to about ten digits


def learning_step(installed_mw: Number, mw: Number, reference_mw: Number, progress_ratio: Number) -> Floats:
    """What building `mw` more multiplies costs by. Nothing is learned below `reference_mw`."""
    doublings = np.log2(np.maximum(installed_mw + mw, reference_mw) / np.maximum(installed_mw, reference_mw))
    step: Floats = np.exp(doublings * np.log(progress_ratio))
    return step


def mean_on_curve(
    start: Number,
    installed_mw: Number,
    mw: Number,
    reference_mw: Number,
    progress_ratio: Number,
    floor: Number = 0.0,
) -> Floats:
    """The mean of the learning curve over `mw` more, where it stands at `start` for `installed_mw`.

    The curve is flat up to `reference_mw` and never below `floor`. `mw` must be above zero.
    """
    level = np.maximum(start, floor)
    power = np.log2(progress_ratio)
    if not power.any():
        return np.asarray(level)
    first, last = np.maximum(installed_mw, reference_mw), np.maximum(installed_mw + mw, reference_mw)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        meets_floor = np.clip(first * np.divide(floor, start) ** (1 / power), first, last)
        low, high = np.where(power > 0, meets_floor, first), np.where(power > 0, last, meets_floor)
        span = np.log(high / low)
        rise = np.where(power == -1, span, np.expm1((power + 1) * span) / (power + 1))
    above_floor = start * low * (low / first) ** power * rise
    area = level * (mw - (last - first)) + above_floor + floor * (last - first - (high - low))
    return np.where(power == 0, level, area / mw)


def bulk_factor(units: Number, bulk_ratio: Number) -> Floats:
    """The mean price of `units`, in first units, where unit n costs n ** log2(bulk_ratio).

    It takes the same time for any number of units, and passes smoothly through fractional numbers.
    """
    count, power = np.maximum(units, 1.0), np.log2(bulk_ratio)

    def sum_up_to(n: Number) -> Floats:  # less a constant
        corrections = 1 / 2 + power / (12 * n) - power * (power - 1) * (power - 2) / (720 * n**3)
        return np.asarray(n**power * (n / (power + 1) + corrections))

    first = sum(n**power - (count + n) ** power for n in range(1, _TERMS + 1))
    return np.asarray((first + sum_up_to(count + _TERMS) - sum_up_to(_TERMS)) / count)


def tier_at(mw: Number, up_to_mw: Mapping[float, Number], above: Number) -> Floats:
    """The value of the first tier whose limit `mw` does not pass. The limits rise."""
    return np.select([np.less_equal(mw, limit) for limit in up_to_mw], list(up_to_mw.values()), above)


def tier_mean(start_mw: Number, mw: Number, up_to_mw: Mapping[float, Number], above: Number) -> Floats:
    """The mean value for `mw` added to `start_mw`, where each MW takes that of the tier it falls in."""
    values = [*up_to_mw.values(), above]
    filled: list[Number] = [0.0, *(np.clip((limit - start_mw) / mw, 0, 1) for limit in up_to_mw), 1.0]
    return np.asarray(sum(value * (filled[i + 1] - filled[i]) for i, value in enumerate(values)))
