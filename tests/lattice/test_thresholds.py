"""Thresholds of options that are open at any time, against McDonald and Siegel's perpetual option."""

import math
from pathlib import Path

import pytest

import realoptions as ro
from tests.lattice.helpers import lattice

PERPETUAL = Path(__file__).parent / "cases" / "perpetual-option.yaml"


def threshold(volatility, rate, payout, root):
    """`root` is 1 for a call, and -1 for a put."""
    half = 0.5 - (rate - payout) / volatility**2
    beta = half + root * math.sqrt(half**2 + 2 * rate / volatility**2)
    return beta / (beta - 1)


@pytest.mark.parametrize(("sigma", "shown"), [(0.2, "2.00"), (0.4, "3.73")])
def test_the_break_even_of_a_perpetual_option(sigma, shown):
    result = ro.breakeven(ro.load(PERPETUAL, {"sigma": sigma}), "V", between=(1, 5))
    assert result.value == pytest.approx(threshold(sigma, 0.04, 0.04, 1), rel=0.005)
    assert f"Break-even V = {shown}\n" in str(result)


def test_the_boundary_of_a_perpetual_option_to_sell():
    sell = {"sell": {"kind": "abandon", "proceeds": 1}}
    keys = {"years": 120, "steps_per_year": None, "compounding": "continuous", "price": 1}
    first = lattice(**keys, options=sell).solved.boundary.thresholds[0]
    assert first.below == pytest.approx(threshold(0.3, 0.05, 0, -1), rel=0.005)


def test_a_lattice_with_its_own_steps_is_exact_to_every_digit():
    assert ro.breakeven("option-to-wait", "price_today").digits == 7
