"""Arithmetic that does not turn on rounding.

A price of 150 that moves up and back down is 149.99999999999997 in floating point. Its author means 150,
and so would a spreadsheet. Numbers that agree to 13 digits are therefore equal: they compare as equal,
their difference is 0, and `floor` and `ceil` take a number that near a whole one as whole.
"""

import numpy as np

from realoptions.arrays import Bools, Floats

NOISE = 1e-13  # as a share; one operation rounds by 1e-16, so this covers hundreds in a row


def add(left: Floats, right: Floats) -> Floats:
    return _unless_cancelled(left + right, left)


def subtract(left: Floats, right: Floats) -> Floats:
    return _unless_cancelled(left - right, left)


def equal(left: Floats, right: Floats) -> Bools:
    same: Bools = (left == right) | (np.abs(left - right) < NOISE * np.abs(left))
    return same


def not_equal(left: Floats, right: Floats) -> Bools:
    return ~equal(left, right)


def less(left: Floats, right: Floats) -> Bools:
    return (left < right) & ~equal(left, right)


def greater(left: Floats, right: Floats) -> Bools:
    return (left > right) & ~equal(left, right)


def at_most(left: Floats, right: Floats) -> Bools:
    return ~greater(left, right)


def at_least(left: Floats, right: Floats) -> Bools:
    return ~less(left, right)


def floor(value: Floats) -> Floats:
    return np.floor(whole_if_near(value))


def ceil(value: Floats) -> Floats:
    return np.ceil(whole_if_near(value))


def whole_if_near(value: Floats) -> Floats:
    whole = np.round(value)
    return np.where(equal(value, whole), whole, value)


def _unless_cancelled(result: Floats, operand: Floats) -> Floats:
    return np.where(np.abs(result) < NOISE * np.abs(operand), 0.0, result)
