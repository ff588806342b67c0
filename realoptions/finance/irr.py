"""Every internal rate of return of many cash flows at once.

NPV is a polynomial in the discount factor x = 1 / (1 + rate), and the rates above -100% are its
positive roots. Written in the Bernstein basis of an interval, a polynomial has no root there if its
coefficients keep one sign, and exactly one if they change sign once (Descartes' rule). So intervals are
halved until each is one or the other, and Newton's method finishes the work inside them. Roots with
x > 1 are found as roots in 1 / x of the flows read backwards.

Inside this module years run down the first axis, so that each step works on contiguous rows.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError

# The forward and backward searches meet at this 1 + rate. It is irrational so that no round rate, zero
# above all, falls on the edge of an interval.
_PIVOT = 1 - np.pi / 1000
_RESOLUTION = 1e-5  # roots closer than this share of 1 + rate are one root, where NPV touches zero
_BLOCK = 2048  # flows solved together; their working arrays stay in the processor's cache


@dataclass(frozen=True)
class Irr:
    """The internal rate of return of each cash flow (NaN if it has none), and how many roots it has."""

    rate: Floats
    count: Ints


def irr(flows: ArrayLike) -> Irr:
    """The internal rate of return of yearly flows, with years along the last axis.

    Of several roots, the one reported is the highest at which NPV falls from positive to negative as the
    rate rises: the most the investor could pay for capital. If NPV falls through none, as for a loan,
    it is the highest root.
    """
    table = _checked(flows)
    shape = table.shape[:-1]
    table = table.reshape(int(np.prod(shape)), table.shape[-1])
    rate, count = np.full(len(table), np.nan), np.zeros(len(table), np.intp)
    for start in range(0, len(table), _BLOCK):
        block = slice(start, start + _BLOCK)
        owner, roots, falls = _roots(table[block])
        count[block] = np.bincount(owner, minlength=len(count[block]))
        for among in (slice(None), falls):
            highest = np.diff(owner[among], append=-1) != 0
            rate[block][owner[among][highest]] = roots[among][highest]
    return Irr(rate.reshape(shape), count.reshape(shape))


def irr_roots(flows: ArrayLike) -> tuple[float, ...]:
    """Find every internal rate of return of a series of yearly cash flows.

    A series whose sign changes more than once, as with decommissioning, may have several rates or none.

    Parameters
    ----------
    flows : sequence of float
        The net flow of each year in turn, with money out negative. Write 0 for a year with no flow.

    Returns
    -------
    tuple of float
        Each rate above -100% at which NPV is zero, as a fraction a year and lowest first. Rates closer than
        about 0.002 percentage points count as one.

    Raises
    ------
    InputError
        If a flow is not a finite number, or `flows` is not a single series.

    References
    ----------
    Costello and Pecher, "Economics of WECs", section 5.3.3, equation 5.17.

    Examples
    --------
    >>> import realoptions as ro
    >>> [round(rate, 6) for rate in ro.irr_roots([-100, 230, -132])]
    [0.1, 0.2]
    >>> ro.irr_roots([100, 50])
    ()
    """
    series = _checked(flows)
    if series.ndim != 1:
        raise InputError("irr_roots takes one series of yearly flows. Use irr for several at once.")
    return tuple(_roots(series[np.newaxis])[1].tolist())


def _checked(flows: ArrayLike) -> Floats:
    table = np.atleast_1d(np.asarray(flows, dtype=float))
    if not np.isfinite(table).all():
        raise InputError("Cash flows must be finite numbers. Write 0 for a year with no flow.")
    return table


def _roots(table: Floats) -> tuple[Ints, Floats, Bools]:
    """Each root's row in `table`, its rate, and whether NPV falls through it; sorted by row, then rate."""
    rows, years = table.shape
    if years < 2:
        return np.zeros(0, np.intp), np.zeros(0), np.zeros(0, bool)
    scaled = table / _PIVOT ** np.arange(years)
    polynomials = _without_leading_zeros(np.vstack([scaled, scaled[:, ::-1]]))
    column, x, rises = _roots_in_unit_interval(polynomials)
    backward = column >= rows
    owner, growth, falls = column % rows, _PIVOT * np.where(backward, x, 1 / x), rises != backward
    order = np.lexsort((growth, owner))
    owner, growth, falls = owner[order], growth[order], falls[order]
    distinct = (np.diff(owner, prepend=-1) != 0) | (np.diff(growth, prepend=0) > 2 * _RESOLUTION * growth)
    return owner[distinct], growth[distinct] - 1, falls[distinct]


def _without_leading_zeros(table: Floats) -> Floats:
    """Each row as a column that starts at its first flow. The shift removes only roots at x = 0."""
    rows, years = table.shape
    padded = np.hstack([table, np.zeros_like(table)])
    windows = np.lib.stride_tricks.sliding_window_view(padded, years, axis=1)
    return np.ascontiguousarray(windows[np.arange(rows), (table != 0).argmax(axis=1)].T)


def _roots_in_unit_interval(polynomials: Floats) -> tuple[Ints, Floats, Bools]:
    """Each root's column, its place in (0, 1), and whether the polynomial rises through it."""
    to_bernstein, to_halves = _bases(len(polynomials))
    pieces = _times(to_bernstein, polynomials)
    column, low, width = np.arange(polynomials.shape[1]), np.zeros(polynomials.shape[1]), 1.0
    found = []
    while len(column):
        negative = pieces < 0
        flips = negative[1:] != negative[:-1]
        changes = flips.sum(axis=0, dtype=np.int32)
        settled = (changes == 1) | ((changes > 1) & (width <= _RESOLUTION * low))
        at = np.flatnonzero(settled)
        # The line through the coefficients crosses zero close to where the polynomial does.
        step = flips[:, at].argmax(axis=0)
        before, after = pieces[step, at], pieces[step + 1, at]
        guess = low[at] + width * (step + before / (before - after)) / len(flips)
        crosses = negative[0, at] != negative[-1, at]
        found.append((column[at], guess, low[at], low[at] + width, negative[0, at], crosses))

        split = (changes > 1) & ~settled
        width /= 2
        pieces = np.hstack([*_times(to_halves, pieces.compress(split, axis=1))])
        column, low = np.tile(column[split], 2), np.concatenate([low[split], low[split] + width])
    column, x, low, high, rises, crosses = map(np.concatenate, zip(*found, strict=True))
    at = np.flatnonzero(crosses)
    x[at] = _newton(polynomials.take(column[at], axis=1), x[at], low[at], high[at], rises[at])
    return column, x, rises & crosses


def _newton(polynomials: Floats, x: Floats, low: Floats, high: Floats, rises: Bools) -> Floats:
    """The one root of each column between `low` and `high`, bisecting wherever a step would leave them."""
    roots, unsolved = x.copy(), np.arange(len(x))
    steps = 0
    while len(unsolved):
        value, slope = polynomials[-1].copy(), np.zeros(len(x))
        for coefficient in polynomials[-2::-1]:
            slope *= x
            slope += value
            value *= x
            value += coefficient
        below = (value < 0) == rises
        low, high = np.where(below, x, low), np.where(below, high, x)
        with np.errstate(all="ignore"):
            stepped = x - value / slope
        steps += 1
        # Plain bisection takes over from a Newton's method that crawls, so the loop always ends.
        usable = (low <= stepped) & (stepped <= high) & (stepped > 0) & (steps < 30)
        stepped = np.where(usable, stepped, (low + high) / 2)
        # Newton's error is about the square of its last step; that of bisection is the step itself.
        moving = np.abs(stepped - x) > np.where(usable, 1e-9, 1e-15) * x
        roots[unsolved] = x = stepped
        if moving.mean() < 0.5:  # dropping solved columns costs a copy, so wait until it pays
            polynomials = polynomials.compress(moving, axis=1)
            x, low, high = x[moving], low[moving], high[moving]
            unsolved, rises = unsolved[moving], rises[moving]
    return roots


def _times(matrix: Floats, columns: Floats) -> Floats:
    """`matrix @ columns`, in slices too small for BLAS to use threads, which stall on a busy machine."""
    product = np.empty((*matrix.shape[:-1], columns.shape[1]))
    for start in range(0, columns.shape[1], 128):
        np.matmul(matrix, columns[:, start : start + 128], out=product[..., start : start + 128])
    return product


@lru_cache(maxsize=8)
def _bases(size: int) -> tuple[Floats, Floats]:
    """The matrix from powers to Bernstein coefficients on (0, 1), and the pair from those to each half."""
    to_bernstein, to_left = np.ones((size, size)), np.zeros((size, size))
    to_left[0, 0] = 1
    for k in range(1, size):
        to_bernstein[:, k] = to_bernstein[:, k - 1] * (np.arange(size) - k + 1) / (size - k)
        to_left[k] = (to_left[k - 1] + np.roll(to_left[k - 1], 1)) / 2
    return to_bernstein, np.stack([to_left, to_left[::-1, ::-1]])
