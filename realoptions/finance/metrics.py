"""Measures of a project's return, on arrays with years along the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from realoptions.arrays import Floats


def deepest_deficit(flows: Floats) -> Floats:
    """The furthest that the running total goes below zero, as a positive number."""
    return np.asarray(0.0 - flows.cumsum(axis=-1).min(axis=-1, initial=0.0))


def discounted_payback(present_values: ArrayLike) -> Floats:
    """Years from the first column until the running total turns non-negative for good; NaN if it never does.

    The year in which it turns counts in part, as if its flow came in evenly. A project that pays back and
    is then put back in deficit, by a refit or by decommissioning, has not paid back yet.
    """
    flows = np.asarray(present_values, dtype=float)
    total = flows.cumsum(axis=-1)
    # A project sold at exactly its LCoE pays back in its last year, whichever way the rounding falls.
    behind = total < -1e-12 * np.abs(flows).sum(axis=-1, keepdims=True)
    last = flows.shape[-1] - 1
    year = last - behind[..., ::-1].argmax(axis=-1, keepdims=True)
    owed = -np.take_along_axis(total, year, axis=-1)
    earned = np.take_along_axis(flows, np.minimum(year + 1, last), axis=-1)
    part = np.divide(owed, earned, out=np.full(owed.shape, np.nan), where=(year < last) & (earned > 0))
    return np.where(behind.any(axis=-1), (year + np.minimum(part, 1))[..., 0], 0.0)
