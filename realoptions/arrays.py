"""Names for the array types, and the search for equal rows that lets work be done once."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Labels = NDArray[np.object_]
Number = float | Floats
"""One value, or one for each of many cases. Numbers used together broadcast against each other."""

Progress = Callable[[int, int], None]
"""Called during long work with the steps done and the steps in all."""

_NOISE_BITS = 12  # of the 52 in a float's fraction, so rows must agree to about 12 digits


def distinct_rows(columns: Sequence[Floats], rows: int) -> tuple[Ints, Ints]:
    """Group equal rows of 2-D arrays set side by side; an array with one row is the same for all.

    Returns the first row of each group, in order, and each row's group.
    """
    varying = [column for column in columns if len(column) > 1]
    if not varying:
        return np.zeros(1, np.intp), np.zeros(rows, np.intp)
    bits = (np.hstack(varying) + 0.0).view(np.uint64)  # adding zero turns -0.0 into 0.0
    bits = (bits + np.uint64(1 << (_NOISE_BITS - 1))) >> np.uint64(_NOISE_BITS)
    # Sorting one hash is far quicker than sorting rows. A collision can split a group but never join two.
    weights = np.arange(1, 2 * bits.shape[1], 2, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = bits * weights
    order = np.argsort((mixed ^ (mixed >> np.uint64(29))) @ weights)
    ranked = bits[order]
    starts = np.concatenate([[True], (ranked[1:] != ranked[:-1]).any(axis=1)])
    if starts.all():
        return np.arange(rows), np.arange(rows)
    leader = np.empty(rows, np.intp)
    leader[order] = np.minimum.reduceat(order, np.flatnonzero(starts))[np.cumsum(starts) - 1]
    leads = leader == np.arange(rows)
    return np.flatnonzero(leads), (np.cumsum(leads) - 1)[leader]
