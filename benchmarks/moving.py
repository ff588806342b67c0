"""Plans with moving forecasts: calls on several assets beside QuantLib, and a phased build-out."""

import subprocess
import sys
import time
from itertools import count

import QuantLib as ql

import realoptions as ro
from benchmarks.calls import max_call
from benchmarks.harness import Row, best_seconds, peak_mb
from benchmarks.plans import python_seconds
from realoptions.model.sampling import DEFAULT_SCENARIOS

# For two assets, by a fine grid. For five, the middle of Andersen and Broadie's interval.
REFERENCES = {2: 13.9019, 5: (26.109 + 26.292) / 2}


def quantlib(assets: int) -> float:
    """With a quadratic basis, fitted on 20,000 paths and valued on 200,000."""
    today, days = ql.Date(1, 1, 2025), ql.SimpleDayCounter()
    ql.Settings.instance().evaluationDate = today
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.1, days)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.05, days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.2, days)),
    )
    unrelated = [[float(row == column) for column in range(assets)] for row in range(assets)]
    payoff = ql.MaxBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Call, 100))
    option = ql.BasketOption(payoff, ql.AmericanExercise(today, today + ql.Period(3, ql.Years)))
    engine = ql.MCAmericanBasketEngine(
        ql.StochasticProcessArray([process] * assets, unrelated),
        "pseudorandom",
        timeSteps=9,
        requiredSamples=200_000,
        nCalibrationSamples=20_000,
        polynomOrder=2,
        seed=1,
    )
    option.setPricingEngine(engine)
    return option.NPV()


def call(assets: int) -> list[Row]:
    seeds, values = count(), []  # a new seed each time, so that no scenarios are reused
    ours = best_seconds(
        lambda: values.append(ro.value(ro.load(max_call([100] * assets), seed=next(seeds))).value)
    )
    start = time.perf_counter()
    peer_value = quantlib(assets)
    theirs = time.perf_counter() - start
    error, peer_error = (
        100 * max(abs(x / REFERENCES[assets] - 1) for x in own) for own in (values, [peer_value])
    )
    case, peer = f"Bermudan call on the best of {assets} assets", "QuantLib's `MCAmericanBasketEngine`"
    note = (
        "From the model as a dict to its value, policy and flexibility. QuantLib fits a quadratic on "
        "20,000 paths "
        "and values it on 200,000. Our error is the largest of five seeds."
    )
    return [
        Row(case, ours, peer, theirs, "3 × faster", 3 * ours <= theirs, note),
        Row(f"{case}: error", error, peer, peer_error, "smaller", error < peer_error, note, "%"),
    ]


def valuing_seconds(scenarios: int) -> float:
    """Timed in a new process, which has no random numbers to reuse. A tiny run first does the imports."""
    code = f"""
import time, realoptions as ro
ro.value(ro.load("phased-merchant", scenarios=256))
start = time.perf_counter()
ro.value(ro.load("phased-merchant", scenarios={scenarios}))
print(time.perf_counter() - start)
"""
    return float(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)


def phased() -> list[Row]:
    command = python_seconds("-m", "realoptions", "value", "phased-merchant")
    breakeven = python_seconds("-m", "realoptions", "breakeven", "phased-merchant", "price")
    sizes = DEFAULT_SCENARIOS, 10 * DEFAULT_SCENARIOS
    work = "import realoptions as ro; ro.value(ro.load('phased-merchant', scenarios={}))"
    memory, more_memory = (peak_mb(work.format(size)) for size in sizes)
    seconds, more_seconds = (min(valuing_seconds(size) for _ in range(2)) for size in sizes)
    note, tenfold = "The whole command, in a new process.", "`phased-merchant` on ten times the scenarios"
    return [
        Row("`value phased-merchant`", command, "the limit", 3, "under 3 s", command < 3, note),
        Row("`value phased-merchant`", memory, "the limit", 500, "under 500 MB", memory < 500, unit="MB"),
        Row(
            "`breakeven phased-merchant price`",
            breakeven,
            "the limit",
            30,
            "under 30 s",
            breakeven < 30,
            note,
        ),
        Row(
            tenfold,
            more_seconds,
            "10 × the default",
            10 * seconds,
            "in proportion (within a fifth)",
            more_seconds < 12 * seconds,
            "Each in a new process, without imports. The default fits in one block, which serves the fixed "
            "plan too. More scenarios are valued in several, which bounds the memory but is slower.",
        ),
        Row(
            tenfold, more_memory, "10 × the default", 10 * memory, "under 1 GB", more_memory < 1000, unit="MB"
        ),
    ]


def measure() -> list[Row]:
    return [*call(2), *call(5), *phased()]
