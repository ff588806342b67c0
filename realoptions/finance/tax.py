"""Depreciation and income tax, on arrays with years along the last axis.

A depreciation method is the share of an asset's cost still on the books at the end of each `age`. An
asset has age 1 in its first year of use.
"""

import numpy as np

from realoptions.arrays import Bools, Floats, Number


def straight_line(age: Floats, years: Number) -> Floats:
    return np.clip(1 - age / years, 0.0, 1.0)


def declining_balance(age: Floats, rate: Number) -> Floats:
    return np.power(1 - rate, np.maximum(age, 0))


def tabulated(age: Floats, shares: list[Number]) -> Floats:
    """`shares` are written off at ages 1, 2, and so on."""
    return np.asarray(sum(share * (age < year) for year, share in enumerate(shares, 1)), dtype=float)


def depreciation(on_books: Floats, retired: Bools) -> Floats:
    """The share of the cost deducted each year. What is left goes in the first `retired` year."""
    return -np.diff(np.where(retired, 0.0, on_books), prepend=1.0)


def carried_forward(amounts: Floats) -> Floats:
    """What is left of each year's amount once earlier negative amounts have been set against it."""
    highest_total = np.maximum.accumulate(np.maximum(amounts.cumsum(axis=-1), 0), axis=-1)
    return np.diff(highest_total, prepend=0.0)


def income_tax(profit: Floats, rate: Number, credits: Number = 0.0, *, carry_forward: bool) -> Floats:
    """The tax paid each year on `profit`, net of tax credits.

    With `carry_forward`, losses and credits wait, without interest or expiry, until there is profit or tax
    to set them against. Without it they are used at once against the owner's other income, so tax can be
    negative.
    """
    if carry_forward:
        return carried_forward(rate * carried_forward(profit) - credits)
    return rate * profit - credits


def tax_on_extra(
    profit: Floats, extra: Floats, rate: Number, credits: Number = 0.0, *, carry_forward: bool
) -> Floats:
    """For each year, how much more `income_tax` is paid in it if that year alone has `extra` profit."""
    if not carry_forward:
        return rate * extra

    def more_left(amounts: Floats, added: Floats) -> Floats:
        """What `carried_forward` leaves of each year's amount with `added`, less what it leaves without."""
        totals, left = amounts.cumsum(axis=-1), carried_forward(amounts)
        used_before = left.cumsum(axis=-1) - left
        return np.asarray(np.maximum(totals + added - used_before, 0) - left)

    return more_left(rate * carried_forward(profit) - credits, rate * more_left(profit, extra))
