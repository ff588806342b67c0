"""The draws in a SilverDecisions file's code and its saved analyses, as the `uncertainty` of a tree file."""

import math
import re
from collections.abc import Iterator

from realoptions.errors import Place
from realoptions.exchange.silver.deep_json import Record
from realoptions.exchange.silver.mathjs import Names, statements
from realoptions.exchange.silver.nodes import table
from realoptions.language.document import Items, Table, Text

_DISTRIBUTIONS = {  # by function and number of arguments: the distribution, then the key of each argument
    ("Uniform", 2): ("uniform", "low", "high"),
    ("random", 2): ("uniform", "low", "high"),
    ("Normal", 2): ("normal", "mean", "sd"),
    ("Triangular", 3): ("triangular", "low", "high", "mode"),
}


def read_uncertainty(file: Record, data: Record, names: Names) -> Table:
    """These never change the value, so what is stale or has no counterpart here is passed over."""
    found = table(file.place, {})
    for name, given in _candidates(file, data):
        if given and isinstance(variable := names.get(name), str):
            found[Text.at(variable, given.place)] = given
    return found


def _candidates(file: Record, data: Record) -> Iterator[tuple[str, Table | Items | None]]:
    """A later one replaces an earlier."""
    saved = file.record("sensitivityAnalysis")
    for analysis in ("sensitivity-analysis", "tornado-diagram"):
        for variable in saved.record(analysis).records("variables"):
            yield variable.field("name", ""), _range(variable)
    for tokens in {x[0]: x for x in statements(data.field("code", "")) if x[1:2] == ["="]}.values():
        yield tokens[0], _distribution("".join(tokens[2:]), data.at("code"))
    for variable in saved.record("probabilistic-sensitivity-analysis").records("variables"):
        yield variable.field("name", ""), _distribution(str(variable.get("formula")), variable.at("formula"))


def _range(variable: Record) -> Items | None:
    low, high = _number(variable.get("min")), _number(variable.get("max"))
    ends = Items(Text.at(f"{end:.15g}", variable.at("min"), "range") for end in (low, high))
    ends.place = variable.at("min")
    return ends if low < high else None


def _distribution(formula: str, place: Place) -> Table | None:
    call = re.fullmatch(r"(\w+)\((.*)\)", formula.replace(" ", "").replace("random()", "random(0,1)"))
    numbers = [_number(x) for x in call[2].split(",")] if call else []
    if not call or (call[1], len(numbers)) not in _DISTRIBUTIONS or math.isnan(sum(numbers)):
        return None
    kind, *keys = _DISTRIBUTIONS[call[1], len(numbers)]
    given = dict(zip(keys, numbers, strict=True))
    if not (
        given["sd"] > 0 if "sd" in given else given["low"] <= given.get("mode", given["low"]) <= given["high"]
    ):
        return None
    return table(place, {"distribution": kind, **{key: f"{x:.15g}" for key, x in given.items()}})


def _number(value: object) -> float:
    try:
        number = float(str(value))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan
