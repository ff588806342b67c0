"""How long each record stands for, where the step between records changes and there are gaps.

A record lasts until the next one, unless that is further off than the logger's step at the time: the rest is
then a gap. The difficulty is to tell a longer step from missing records. A step repeats, and gaps seldom do.
"""

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Bools, Floats, Ints

_ALIKE = 1.2  # intervals are sorted into classes this many times apart
_RUN, _LONG_RUN = 3, 12  # like intervals in a row
_LONGEST_STEP_S = 86_400


def durations(seconds: NDArray[np.int64]) -> Floats:
    """Seconds for each of some rising times. They are all equal if there is one step, whatever the gaps."""
    intervals = np.diff(seconds).astype(float)
    if not len(intervals) or intervals.min() == intervals.max():
        return np.full(len(seconds), intervals[0] if len(intervals) else 3600.0)
    # Work on runs of like intervals, of which a long record has few.
    usual = np.quantile(intervals, 0.5, method="lower")
    classes = np.rint(np.log(intervals / usual) / np.log(_ALIKE)).astype(np.intp)
    starts = np.flatnonzero(np.diff(classes, prepend=classes[0] - 1))
    lengths = np.diff(starts, append=len(classes))
    kinds, kind = np.unique(classes[starts], return_inverse=True)
    steps = np.array([np.quantile(intervals[classes == each], 0.5, method="lower") for each in kinds])
    steady, base = _steady_runs(kind, lengths, steps)

    on_beat = np.abs(intervals / base - np.rint(intervals / base)) < 0.1
    if (on_beat | np.repeat(steady & (lengths >= _RUN), lengths)).mean() < 0.6:
        return _without_a_step(intervals)
    before, after = (np.repeat(steps[kind[run]], lengths) for run in _nearest(steady))
    is_step = np.repeat(steady, lengths) | (np.abs(intervals / before - 1) < 0.1)
    is_gap = intervals > 1.5 * np.maximum(before, after)
    return np.append(np.where(is_step | is_gap, before, intervals), before[-1])


def _steady_runs(kind: Ints, lengths: Ints, steps: Floats) -> tuple[Bools, float]:
    """Which runs are at a step of the logger's, and the main step: the shortest that is common."""
    counts = np.bincount(kind, lengths)
    base = int(np.argmax(counts >= min(0.2 * counts.sum(), counts.max())))
    # Were records lost at random, at most a sixth of the gaps of one length would come three in a row.
    repeats = np.bincount(kind, np.where(lengths >= _RUN, lengths, 0)) >= counts / 3
    is_run = (lengths >= _LONG_RUN) | ((lengths >= _RUN) & repeats[kind])
    return (kind == base) | (is_run & (steps[kind] <= _LONGEST_STEP_S)), float(steps[base])


def _nearest(chosen: Bools) -> tuple[Ints, Ints]:
    """For each position, the nearest chosen one at or before it, and at or after it."""
    at, everywhere = np.flatnonzero(chosen), np.arange(len(chosen))
    before = (np.searchsorted(at, everywhere, side="right") - 1).clip(min=0)
    return at[before], at[np.searchsorted(at, everywhere).clip(max=len(at) - 1)]


def _without_a_step(intervals: Floats) -> Floats:
    """For records at no steady step, a gap is over 4 times the usual interval both before it and after it."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(intervals, 7, mode="reflect"), 7)
    medians = np.median(windows, axis=1)
    before, after = medians[: len(intervals)], medians[8:]
    return np.append(np.where(intervals > 4 * np.maximum(before, after), before, intervals), before[-1])
