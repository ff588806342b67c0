"""Discount rates, and the present value of yearly flows. Rates are fractions: 0.08 is 8% a year."""

import numpy as np
from numpy.typing import ArrayLike

from realoptions.arrays import Floats, Number


def npv(rate: ArrayLike, flows: ArrayLike) -> Floats:
    """The value, in the year of the first column, of flows with years along the last axis."""
    yearly = np.asarray(flows, dtype=float)
    growth = 1 + np.asarray(rate, dtype=float)[..., np.newaxis]
    return np.asarray((yearly / growth ** np.arange(yearly.shape[-1])).sum(axis=-1))


def annuity_factor(rate: Number, years: Number) -> Floats:
    """The payment at the end of each year that repays a loan of 1: the capital recovery factor."""
    interest_free = np.equal(rate, 0)
    repaid = np.where(interest_free, 1.0, -np.expm1(-years * np.log1p(rate)))
    return np.where(interest_free, np.divide(1, years), rate / repaid)


def nominal_rate(real: Number, inflation: Number) -> Number:
    """Fisher's equation: the rate for flows in the money of their own year."""
    return (1 + real) * (1 + inflation) - 1


def real_rate(nominal: Number, inflation: Number) -> Number:
    """Fisher's equation: the rate for flows in constant prices."""
    return (1 + nominal) / (1 + inflation) - 1


def capm(risk_free: Number, beta: Number, market_premium: Number) -> Number:
    """The cost of equity by the capital asset pricing model."""
    return risk_free + beta * market_premium


def wacc(equity_rate: Number, debt_rate: Number, debt_share: Number, tax_rate: Number = 0.0) -> Number:
    """The weighted average cost of capital, with interest deducted from taxable profit."""
    return (1 - debt_share) * equity_rate + debt_share * debt_rate * (1 - tax_rate)
