"""The American put beside QuantLib's CRR engine, and memory as the steps grow. Needs `QuantLib`."""

import math
import tracemalloc

import QuantLib as ql

from benchmarks.harness import Row, best_seconds
from realoptions.lattice.induction import WAIT, Dates, first_choices
from realoptions.lattice.options import LatticeOption, project
from realoptions.lattice.prices import Lattice

PRICE, STRIKE, VOLATILITY, RATE = 36.0, 40.0, 0.2, 0.06
TOLERANCE = 1e-4


def ours(steps: int) -> float:
    """A put is the right to abandon a share for the strike price."""
    sell = LatticeOption("sell", "abandon", Dates((0, 1), between=True), lambda year, prices, scale: STRIKE)
    lattice = Lattice(PRICE, VOLATILITY, RATE, steps, smooth=True)
    return first_choices(lattice, project([sell], 1, lambda year, prices: prices))[WAIT][0] - PRICE


def quantlib(steps: int | None) -> float:
    """By CRR or, with no steps, by a fixed-point method that is good to many more digits."""
    today, days = ql.Date(1, 1, 2025), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(PRICE)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, RATE, days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), VOLATILITY, days)),
    )
    put = ql.VanillaOption(
        ql.PlainVanillaPayoff(ql.Option.Put, STRIKE), ql.AmericanExercise(today, today + 365)
    )
    if steps is None:
        put.setPricingEngine(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme()))
    else:
        put.setPricingEngine(ql.BinomialVanillaEngine(process, "crr", steps))
    return put.NPV()


def steps_needed(value, converged: float) -> int:
    """Errors swing with the steps, so a count only serves if every larger one tried is also close enough."""
    counts = range(5000, 0, -50)
    return 50 + next(steps for steps in counts if abs(value(steps) - converged) > TOLERANCE)


def peak_kb(steps: int) -> float:
    tracemalloc.start()
    ours(steps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1000


def measure() -> list[Row]:
    converged = quantlib(None)
    our_steps, their_steps = steps_needed(ours, converged), steps_needed(quantlib, converged)
    seconds = best_seconds(lambda: ours(our_steps), 15)
    theirs = best_seconds(lambda: quantlib(their_steps), 15)
    small, large = peak_kb(2000), peak_kb(20_000)
    return [
        Row(
            "American put to within 1e-4",
            seconds,
            "QuantLib CRR",
            theirs,
            "less time",
            seconds < theirs,
            f"{our_steps} steps, smoothed and extrapolated, against {their_steps}: for each, the fewest from "
            f"which every multiple of 50 up to 5000 is within 1e-4 of {converged:.6f}. "
            "Some smaller counts land within it by luck, for both.",
        ),
        Row(
            "Lattice memory, 20,000 steps",
            large,
            "the same at 2,000 steps",
            small,
            "at most 10 times",
            large <= 10 * small,
            f"Grows as steps to the power {math.log10(large / small):.2f}.",
            "kB",
        ),
    ]
