"""The random functions of SilverDecisions and math.js, drawn afresh for Monte Carlo.

The arguments are in the order, and have the meaning, that SilverDecisions' `sd-random` gives them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place
from realoptions.language.formula import parse_formula
from realoptions.language.scope import Scope

_Stream: TypeAlias = "np.random.Generator"


def _triangular(stream: _Stream, low: Floats, high: Floats, mode: Floats) -> Floats:
    return _trapezoidal(stream, low, high, mode, mode)


def _trapezoidal(stream: _Stream, low: Floats, high: Floats, top_from: Floats, top_to: Floats) -> Floats:
    """By the area to the left of the draw, under a trapezium of height 1."""
    if ((low > top_from) | (top_from > top_to) | (top_to > high)).any():
        raise ValueError("the peak must lie between the two ends")
    rise, top, fall = top_from - low, top_to - top_from, high - top_to
    whole = rise / 2 + top + fall / 2
    area = whole * stream.random(low.shape)
    past_rise = np.where(
        area <= rise / 2 + top, top_from + area - rise / 2, high - np.sqrt(2 * fall * (whole - area))
    )
    return np.where(area < rise / 2, low + np.sqrt(2 * rise * area), past_rise)


def _whole(counts: Floats) -> Any:
    if (counts != np.round(counts)).any():
        raise ValueError("the count must be a whole number")
    return counts.astype(np.int64)


def _uniform(stream: _Stream, low: Floats, high: Floats) -> Floats:
    return low + (high - low) * stream.random(low.shape)


SAMPLERS: dict[tuple[str, int], Callable[..., Any]] = {  # by name and number of arguments
    ("Bernoulli", 1): lambda stream, p: stream.binomial(1, p),
    ("Binomial", 2): lambda stream, trials, p: stream.binomial(_whole(trials), p),
    ("Erlang", 2): lambda stream, stages, mean: stream.gamma(_whole(stages), mean / stages),
    ("Exponential", 1): lambda stream, mean: stream.exponential(mean),
    ("Gamma", 2): lambda stream, shape, scale: stream.gamma(shape, scale),
    ("Geometric", 1): lambda stream, p: stream.geometric(p) - 1,  # the failures before the first success
    ("Loglogistic", 2): lambda stream, shape, scale: scale * np.exp(stream.logistic(0, 1 / shape)),
    ("LogNormal", 2): lambda stream, log_mean, log_sd: stream.lognormal(log_mean, log_sd),
    ("Normal", 2): lambda stream, mean, sd: stream.normal(mean, sd),
    ("Pareto", 2): lambda stream, shape, least: least * (1 + stream.pareto(shape)),
    ("Poisson", 1): lambda stream, mean: stream.poisson(mean),
    ("Trapezoidal", 4): _trapezoidal,
    ("Triangular", 3): _triangular,
    ("Uniform", 2): _uniform,
    ("Weibull", 2): lambda stream, shape, scale: scale * stream.weibull(shape),
    ("random", 2): _uniform,
    ("randomInt", 2): lambda stream, low, high: np.floor(_uniform(stream, low, high)),
}
PICK = "pickRandom"
RANDOM_FUNCTIONS = frozenset({PICK, *(name for name, _ in SAMPLERS)})


@dataclass(frozen=True)
class Draw:
    """One call of a random function. Formulas read its result as the variable `symbol`."""

    symbol: str
    function: str
    arguments: Sequence[str]  # as formulas

    def sample(self, scope: Scope, count: int, seed: int, place: Place) -> Floats:
        """Each symbol has a stream of its own, so two variables that share a call get the same numbers."""
        stream = np.random.default_rng([seed, *self.symbol.encode()])
        numbers = [scope.number(parse_formula(text, place, self.function)) for text in self.arguments]
        arguments = [np.broadcast_to(x, (1, count)) for x in numbers]
        if self.function == PICK:
            return np.vstack(arguments)[stream.integers(len(arguments), size=count), np.arange(count)][None]
        try:
            with np.errstate(all="ignore"):
                return np.asarray(SAMPLERS[self.function, len(arguments)](stream, *arguments), np.float64)
        except ValueError as error:
            call = f"{self.function}({', '.join(self.arguments)})"
            raise InputError(
                f"{call} cannot be drawn, as an argument is out of range: {error}.", place
            ) from None


def new_draw(symbol: str, function: str, arguments: Sequence[str]) -> Draw:
    """With the arguments that may be left out filled in."""
    if function in ("random", "randomInt") and len(arguments) < 2:
        arguments = ["0", *(arguments or ["1"])]
    if function != PICK and (function, len(arguments)) not in SAMPLERS:
        raise InputError(f"{function}() with {len(arguments)} values is not supported.")
    return Draw(symbol, function, arguments)


@dataclass(frozen=True)
class RandomFormula:
    """A formula of the parameters and of some draws, each listed after those that its arguments read."""

    text: str
    draws: Sequence[Draw]
    place: Place

    def __call__(self, scope: Scope, count: int, seed: int) -> Floats:
        """`count` values, one for each of the scope's trials."""
        for draw in self.draws:
            scope = scope.having({draw.symbol: draw.sample(scope, count, seed, self.place)})
        values = scope.number(parse_formula(self.text, self.place, "draw"))
        return np.full(count, values[0])
