"""One axis of a scatter table or a power matrix."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from realoptions.arrays import Bools, Floats, Ints, Number
from realoptions.errors import InputError

# A converted value that should sit on an edge, such as 1.2 × 6.25 s, may come out a rounding error below it.
TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Bins:
    """One axis of a scatter table or a power matrix, in metres or seconds.

    Attributes
    ----------
    centres : numpy.ndarray
        The centre of each bin, in rising order.
    edges : numpy.ndarray
        The ends of the bins. There is one more edge than there are centres.
    """

    centres: Floats
    edges: Floats

    @classmethod
    def around(cls, centres: ArrayLike) -> "Bins":
        """Bins that meet halfway between their centres."""
        at = np.array(centres, float)
        if at.ndim != 1 or len(at) < 2 or not (np.diff(at) > 0).all():
            raise InputError("bins need two or more centres, in rising order.")
        inner = (at[1:] + at[:-1]) / 2
        return cls(at, np.concatenate([[2 * at[0] - inner[0]], inner, [2 * at[-1] - inner[-1]]]))

    def scaled(self, factor: float) -> "Bins":
        return Bins(self.centres * factor, self.edges * factor)

    def nearest(self, values: Number) -> Ints:
        """The bin of each value: the upper one on a tie, and the end bin beyond either end."""
        widths = np.diff(self.edges)
        if np.ptp(widths) < TIE / 1000:  # for even bins, arithmetic is several times quicker than a search
            position = (values - (self.edges[0] - TIE)) / widths[0]
            return np.asarray(np.clip(position, 0, len(widths) - 1), np.intp)
        return np.asarray(np.searchsorted(self.edges[1:-1] - TIE, values))

    def outside(self, values: Number) -> Bools:
        return np.asarray((values < self.edges[0] - TIE) | (values > self.edges[-1] + TIE))

    def share_above(self, limit: Number) -> Floats:
        """How much of each bin lies above each limit, shape (*limits, n): half, at its centre."""
        beyond = np.asarray(limit)[..., None] - self.centres
        reach = np.where(beyond > 0, self.edges[1:] - self.centres, self.centres - self.edges[:-1])
        return np.asarray(np.clip(0.5 - 0.5 * beyond / reach, 0, 1))
