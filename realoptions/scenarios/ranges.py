"""The ranges of one price that best account for the choices made in many scenarios."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from realoptions.arrays import Floats, Ints

_MOST_CUTS_TRIED = 150
_LEAST_GAIN, _FEWEST_GAINED = 0.001, 3  # a further range must put right this share, and this many
_REPEATING = 15  # times as much, if a choice then has two ranges, which is mostly the noise of a fit


@dataclass(frozen=True)
class PriceRange:
    choice: int
    above: float | None
    below: float | None


def price_ranges(prices: Floats, choices: Ints, most_ranges: int) -> tuple[list[PriceRange], float]:
    """Ranges in rising order, and the share of the choices that they give rightly."""
    order = np.argsort(prices)
    prices, choices = prices[order], choices[order]
    changes = np.flatnonzero(np.diff(choices)) + 1
    changes = changes[prices[changes] > prices[changes - 1]]
    cuts = np.array([0, *changes[:: 1 + len(changes) // _MOST_CUTS_TRIED], len(prices)])
    counts = np.array([np.searchsorted(np.flatnonzero(choices == x), cuts) for x in range(choices.max() + 1)])
    between = counts[:, None, :] - counts[:, :, None]  # of each choice, from one cut to another
    right = np.where(cuts[:, None] < cuts, between.max(axis=0), -len(prices))

    def picked(way: list[int]) -> list[int]:
        return [int(between[:, start, end].argmax()) for start, end in pairwise(way)]

    # Dynamic programming: the most that can be right up to each cut, with one more range each time.
    most, ways = right[0], [[0, end] for end in range(len(cuts))]
    best, way = int(most[-1]), ways[-1]
    for _ in range(1, most_ranges):
        totals = most[:, None] + right
        most, ways = (
            totals.max(axis=0),
            [[*ways[start], end] for end, start in enumerate(totals.argmax(axis=0))],
        )
        needed = max(_LEAST_GAIN * len(prices), _FEWEST_GAINED) * (len(ways[-1]) - len(way))
        repeats = len(set(picks := picked(ways[-1]))) < len(picks)
        if most[-1] - best >= needed * (_REPEATING if repeats else 1):
            best, way = int(most[-1]), ways[-1]

    limits = [None, *(float(prices[cuts[x] - 1 : cuts[x] + 1].mean()) for x in way[1:-1]), None]
    return [PriceRange(x, *ends) for x, ends in zip(picked(way), pairwise(limits), strict=True)], best / len(
        prices
    )
