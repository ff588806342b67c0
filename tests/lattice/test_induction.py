import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.stats import multivariate_normal

from realoptions.errors import InputError
from realoptions.lattice.boundary import triggers
from realoptions.lattice.induction import WAIT, Dates, first_choices
from realoptions.lattice.options import LatticeOption, project
from realoptions.lattice.paths import follow
from realoptions.lattice.prices import Lattice
from tests.lattice.helpers import N, black_scholes_call


def option(name, kind, dates, cash, **more):
    return LatticeOption(name, kind, dates, lambda year, prices, scale: cash, **more)


def on_price(options, years):
    return project(options, years, lambda year, prices: prices)


def worth(lattice, options, years):
    return max(value[0] for value in first_choices(lattice, on_price(options, years)).values())


@pytest.mark.parametrize(
    ("dates", "published"),
    [
        (Dates((0, 1), between=True), 4.4867),
        (Dates(tuple(np.arange(1, 51) / 50)), 4.4778),
        (Dates((1,)), 3.8443),
    ],
)
def test_put_matches_quantlib_to_its_four_decimals(dates, published):
    lattice = Lattice(36, 0.2, 0.06, 2000, smooth=True)
    put = worth(lattice, [option("sell", "abandon", dates, 40)], 1) - 36
    assert put == pytest.approx(published, abs=5e-5)


def test_plain_lattice_converges_to_black_scholes():
    exact = black_scholes_call(100, 100, 0.3, 0.05, 0.02, 2)
    call = [option("buy", "invest", Dates((2,)), -100)]
    errors = [abs(worth(Lattice(100, 0.3, 0.05, n, 0.02), call, 2) - exact) for n in (10, 100, 1000)]
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx([10, 10], rel=0.02)


def remainder(price, volatility, years, steps):
    """What is left of the error in a call struck at 100, once it is smoothed and extrapolated.

    Summing a kinked payoff over nodes h apart errs by terms in h², h³ and so on (Euler-Maclaurin), and h goes
    as steps ** -0.5. Smoothing and extrapolation remove the first. The factor of 2 on the next is measured,
    not derived: the largest in 150 random cases was 0.8.
    """
    return 2 * max(price, 100) * volatility * math.sqrt(years) * steps**-1.5


@settings(max_examples=20)
@given(st.floats(60, 160), st.floats(0.1, 0.9), st.floats(-0.01, 0.1), st.floats(0, 0.1), st.integers(1, 10))
def test_smoothed_lattice_matches_black_scholes(price, volatility, rate, payout, years):
    lattice = Lattice(price, volatility, rate, 2 * (600 // years), payout, smooth=True)
    value = worth(lattice, [option("buy", "invest", Dates((years,)), -100)], years)
    exact = black_scholes_call(price, 100, volatility, rate, payout, years)
    assert abs(value - exact) < remainder(price, volatility, years, lattice.step_of(years))


@pytest.mark.parametrize("steps", [300, 1200, 4800, 19200])
def test_smoothed_error_keeps_shrinking_at_high_volatility(steps):
    """The bound falls 512-fold over these steps, which would expose a bias or an error in 1 / steps."""
    lattice = Lattice(160, 0.9, 0.1, steps / 10, smooth=True)
    value = worth(lattice, [option("buy", "invest", Dates((10,)), -100)], 10)
    assert abs(value - black_scholes_call(160, 100, 0.9, 0.1, 0, 10)) < remainder(160, 0.9, 10, steps)


def test_two_stages_match_geskes_compound_call():
    price, volatility, rate, first, second = 100, 0.35, 0.05, 12, 110
    critical = brentq(lambda s: black_scholes_call(s, second, volatility, rate, 0, 3) - first, 1, 500)
    a = (math.log(price / critical) + rate) / volatility + volatility / 2
    b = (math.log(price / second) + 4 * rate) / (2 * volatility) + volatility
    both = multivariate_normal(cov=[[1, 0.5], [0.5, 1]], seed=0).cdf
    geske = (
        price * both([a, b])
        - second * math.exp(-4 * rate) * both([a - volatility, b - 2 * volatility])
        - first * math.exp(-rate) * N(a - volatility)
    )
    stages = [
        option("permit", "invest", Dates((1,)), -first),
        option("build", "invest", Dates((4,)), -second),
    ]
    lattice = Lattice(price, volatility, rate, 300, smooth=True)
    assert worth(lattice, stages, 4) == pytest.approx(geske, abs=1e-3)
    assert triggers(lattice, on_price(stages, 4))[0].above == pytest.approx(critical, rel=1e-3)


def test_long_deferral_approaches_the_perpetual_option():
    """With r = q = 4% and 20% volatility the closed form is: invest at twice the cost, and F(V) = V² / 4."""
    invest = [option("invest", "invest", Dates((0, 150), between=True), -1)]
    lattice = Lattice(1, 0.2, 0.04, 24, 0.04, smooth=True)
    assert worth(lattice, invest, 150) == pytest.approx(0.25, abs=2e-4)
    assert triggers(lattice, on_price(invest, 150))[0].above == pytest.approx(2, rel=1e-3)


def test_call_without_payouts_is_never_used_early():
    invest = on_price([option("invest", "invest", Dates((0, 10), between=True), -40)], 10)
    [only] = triggers(Lattice(36, 0.4, 0.06, 60, smooth=True), invest)
    assert (only.year, only.above, only.below) == (10, pytest.approx(40), None)


def test_acting_now_is_not_hidden_by_extrapolation():
    sell = on_price([option("sell", "abandon", Dates((0, 1), between=True), 40)], 1)
    choices = first_choices(Lattice(25, 0.2, 0.06, 200, smooth=True), sell)
    assert choices["sell"][0] == 40 > choices[WAIT][0]


STEPS = 4
dates = st.sets(st.integers(0, STEPS), min_size=1).map(lambda years: Dates(tuple(sorted(years))))
terms = st.one_of(
    st.tuples(st.just("invest"), dates, st.floats(-70, 0), st.just(1.0)),
    st.tuples(st.just("expand"), dates, st.floats(-60, 0), st.floats(1.1, 2)),
    st.tuples(st.just("contract"), dates, st.floats(0, 50), st.floats(0.3, 0.9)),
    st.tuples(st.just("abandon"), dates, st.floats(-5, 110), st.just(1.0)),
)


def brute_force(terms, price, step=0, used=frozenset()):
    """Every path and order of use in turn, with payouts as cash: 30% volatility, 5% rate, 8% yield."""
    stages = [index for index, term in enumerate(terms) if term[0] == "invest"]
    size = math.prod(terms[index][3] for index in used) * (used >= set(stages))
    if step == STEPS:
        best = size * price
    else:
        up = math.exp(0.3)
        p = (math.exp(-0.03) - 1 / up) / (up - 1 / up)
        later = [brute_force(terms, price * move, step + 1, used) for move in (up, 1 / up)]
        best = size * price * (1 - math.exp(-0.08)) + math.exp(-0.05) * (p * later[0] + (1 - p) * later[1])
    for index, (kind, when, cash, _) in enumerate(terms):
        needs = {stage for stage in stages if kind != "invest" or stage < index}
        if index not in used and needs <= used and step in when.years:
            rest = 0 if kind == "abandon" else brute_force(terms, price, step, used | {index})
            best = max(best, cash + rest)
    return best


@given(st.lists(terms, min_size=1, max_size=4))
def test_any_mix_of_options_matches_brute_force(terms):
    options = [option(str(i), kind, when, cash, factor=f) for i, (kind, when, cash, f) in enumerate(terms)]
    lattice, expected = Lattice(100, 0.3, 0.05, 1, 0.08), brute_force(terms, 100)
    assert worth(lattice, options, STEPS) == pytest.approx(expected)
    paths = follow(lattice, on_price(options, STEPS))
    assert paths.chance @ paths.npv == pytest.approx(expected, abs=1e-7)


def test_sampled_paths_give_the_lognormal_chance_of_loss():
    paths = follow(Lattice(100, 0.3, 0.05, 100), on_price([option("buy", "invest", Dates((0,)), -80)], 4))
    # One node near the middle holds 4% of the chance, so half of that is the grain of the answer.
    assert paths.chance @ (paths.npv < 0) == pytest.approx(N(math.log(0.8) / 0.6 + 0.3), abs=0.025)
    assert set(paths.capital) == {80}


def test_trials_give_what_each_gives_alone():
    prices, volatilities, costs = np.array([[80, 0.2, 90], [100, 0.5, 95], [130, 0.3, 70]]).T[..., None]

    def choices(price, volatility, cost, trials=1):
        invest = on_price([option("invest", "invest", Dates((0, 3), between=True), -cost)], 3)
        return first_choices(Lattice(price, volatility, 0.04, 40, 0.06, smooth=True), invest, trials)[WAIT]

    alone = [
        choices(*inputs)[0] for inputs in zip(prices[:, 0], volatilities[:, 0], costs[:, 0], strict=True)
    ]
    assert choices(prices, volatilities, costs, 3) == pytest.approx(alone, rel=1e-9)


def test_impossible_probability_names_fixes_that_work():
    lattice = Lattice(100, 0.03, 0.1, 1)
    assert not lattice.possible
    volatility, steps = re.findall(r"at least ([\d.]+)", lattice.why_impossible())
    assert (volatility, steps) == ("10.01", "12")
    assert replace(lattice, volatility=float(volatility) / 100).possible
    assert replace(lattice, steps_per_year=int(steps)).possible


def test_too_many_combinations_are_refused():
    options = [option(str(i), "expand", Dates((1,)), -1, factor=1.1) for i in range(40)]
    with pytest.raises(InputError, match="limit of 500"):
        on_price(options, 1)
