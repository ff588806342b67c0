"""The draws in a SilverDecisions file's code and its saved analyses, as the `uncertainty` of a tree file."""

import math
from collections.abc import Mapping

from realoptions.errors import InputError, warn
from realoptions.exchange.silver.deep_json import Record
from realoptions.exchange.silver.draws import RandomFormula
from realoptions.exchange.silver.mathjs import statements, translate_random
from realoptions.exchange.silver.nodes import table
from realoptions.exchange.silver.variables import Variables
from realoptions.language.document import Entries, Items, Text

_WIDEST_LOG_SD = 1.5  # a tree file's lognormal has a standard deviation of at most three times its mean
_LARGEST_LOG = 200


def read_uncertainty(file: Record, variables: Variables) -> tuple[Entries, dict[str, RandomFormula]]:
    """The ranges and distributions that a tree file can state, and the random formulas that it cannot.

    A distribution replaces a range, and a saved probabilistic analysis replaces a draw in the code.
    These never change the value, so an analysis of a variable that no longer exists is passed over.
    """
    saved, stated = file.record("sensitivityAnalysis"), table(file.place, {})
    for analysis in ("sensitivity-analysis", "tornado-diagram"):
        for variable in saved.record(analysis).records("variables"):
            name = variables.names.get(variable.field("name", ""))
            if isinstance(name, str) and (ends := _range(variable)):
                stated[Text.at(name, ends.place)] = ends
    others = {}
    for name, formula in {**variables.random, **_probabilistic_analysis(saved, variables)}.items():
        if distribution := _distribution(formula):
            stated[Text.at(name, formula.place)] = table(formula.place, distribution)
        else:
            others[name] = formula
    return stated, others


def _probabilistic_analysis(saved: Record, variables: Variables) -> dict[str, RandomFormula]:
    found = {}
    for variable in saved.record("probabilistic-sensitivity-analysis").records("variables"):
        name, place = variables.names.get(variable.field("name", "")), variable.at("formula")
        lines = statements(str(variable.get("formula") or ""))
        if isinstance(name, str) and lines:
            try:
                found[name] = translate_random(lines[-1], variables.names, f"saved_{name}", place)
            except InputError as error:
                warn(f"`montecarlo` does not use the saved formula for '{name}': {error.cause}", place)
    return found


def _range(variable: Record) -> Items | None:
    low, high = _number(variable.get("min")), _number(variable.get("max"))
    ends = Items(Text.at(f"{end:.15g}", variable.at("min"), "range") for end in (low, high))
    ends.place = variable.at("min")
    return ends if low < high else None


def _distribution(formula: RandomFormula) -> Mapping[str, str] | None:
    """The keys of a tree file's distribution, if the formula is one such draw with plain numbers."""
    if len(formula.draws) != 1 or formula.text != formula.draws[0].symbol:
        return None
    [draw] = formula.draws
    numbers = [_number(argument.strip("()").replace(" ", "")) for argument in draw.arguments]
    match draw.function, *numbers:  # an argument that is no plain number is NaN, and fails every test
        case "Uniform" | "random", float(low), float(high) if low <= high:
            family, keys = "uniform", {"low": low, "high": high}
        case "Triangular", float(low), float(high), float(mode) if low <= mode <= high:
            family, keys = "triangular", {"low": low, "high": high, "mode": mode}
        case "Normal", float(mean), float(sd) if sd > 0 and math.isfinite(mean):
            family, keys = "normal", {"mean": mean, "sd": sd}
        case "LogNormal", float(mu), float(sigma) if abs(mu) < _LARGEST_LOG and 0 < sigma <= _WIDEST_LOG_SD:
            mean = math.exp(mu + sigma**2 / 2)
            family, keys = "lognormal", {"mean": mean, "sd": mean * math.sqrt(math.expm1(sigma**2))}
        case "Exponential", float(mean) if mean > 0:
            family, keys = "exponential", {"mean": mean}
        case "Gamma", float(shape), float(scale) if shape > 0 and scale > 0:
            family, keys = "gamma", {"shape": shape, "scale": scale}
        case "Erlang", float(stages), float(mean) if stages >= 1 and stages.is_integer() and mean > 0:
            family, keys = "gamma", {"shape": stages, "scale": mean / stages}
        case _:
            return None
    return {"distribution": family, **{key: f"{number:.15g}" for key, number in keys.items()}}


def _number(value: object) -> float:
    try:
        number = float(str(value))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan
