"""Numbers that are sound arithmetic, but that someone used to accounts probably meant otherwise.

Released files must keep their values, so each is still read as arithmetic. The doubt says how it was read,
and how to write either meaning so that no doubt is left.
"""

import math
import re
from collections.abc import Mapping

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place, warn
from realoptions.language.formula import Formula, parse_formula
from realoptions.language.syntax import shorten

_LARGEST_SHARE = 2  # a number past this is taken for an amount, to which no one adds 0.1 by writing 10%
_DIGITS = r"(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBER = rf"{_DIGITS}(?: ?%)?"
_SURE = re.compile(r"-?(?:0|[1-9]\d*)(?:\.(?:\d{1,2}|\d{4,}))?")
_PERCENTAGE = re.compile(rf"(?P<sign>[-+]?) ?{_DIGITS} ?%")
_BRACKETED = re.compile(rf"\( ?({_NUMBER}) ?\)")
_DASHED = re.compile(rf"([-+]?{_NUMBER})( ?- ?)([-+]?{_NUMBER})")
_PLUS_PERCENTAGE = re.compile(rf"(-?{_DIGITS}|-?[^\W\d]\w*) ?([-+]) ?({_DIGITS} ?%)")
_POINTED = re.compile(r"(?<![\w.])[1-9]\d{0,2}\.\d{3}(?![\w.]| ?%)")
_COMMA_GROUPED = re.compile(r"(?<![\w.])[1-9]\d{0,2}(?:,\d{3})+(?![\w%])")
_DATE = re.compile(r"(?:19|20)\d\d(?:([-/])\d\d?\1\d\d?|/\d\d(?:\d\d)?)|\d\d?([-/])\d\d?\2(?:19|20)\d\d")
_KEY_OF_MONEY = re.compile(r"payoff|\d+|year(?: *\+ *\d+)?")  # a branch's payoff, or a year under `cash`
_SPLIT = re.compile(r"(\d\d?) ?/ ?(\d\d?)")


def warn_of_doubt(formula: Formula, replaces: float | None = None) -> None:
    """`replaces` is the value that the parameter had, if the formula is a new value for one."""
    if doubt := doubt_of(formula, replaces):
        warn(doubt, formula.place)


def doubt_of(formula: Formula, replaces: float | None = None) -> str:
    """How the formula is read, if that may surprise its author. Otherwise nothing."""
    if _SURE.fullmatch(formula.text):
        return ""
    text = _plainly(formula.text)
    reading = _separators(text, replaces)
    if not reading and not formula.names and math.isfinite(value := constant_value(formula)):
        is_sum = bool(_KEY_OF_MONEY.fullmatch(formula.key))
        reading = (
            _punctuation(text, value)
            or _range(text, value, is_sum and "–" not in formula.text, replaces is not None)
            or _added_percentage(text, {})
            or ("" if replaces is None else _change(text, value, replaces))
        )
    return reading and f"'{shorten(formula.text)}' {reading}"


def warn_of_added_percentage(formula: Formula, parameters: Mapping[str, float]) -> None:
    """`cost + 10%` is doubtful where `rate + 1%` is not, so this needs the parameters' values."""
    if (
        formula.names
        and "%" in formula.text
        and (reading := _added_percentage(_plainly(formula.text), parameters))
    ):
        warn(f"'{shorten(formula.text)}' {reading}", formula.place)


def constant_value(formula: Formula) -> float:
    """NaN if the formula reads a variable."""
    with np.errstate(all="ignore"):
        return math.nan if formula.names else float(formula.function({}).item())


def values_if_sound(definitions: Mapping[str, Formula]) -> dict[str, float]:
    """The parameters that can be worked out. Faults in the others are reported when the model is valued."""
    values: dict[str, Floats] = {}
    with np.errstate(all="ignore"):
        for name, formula in definitions.items():
            if formula.names <= values.keys():
                values[name] = formula.function(values)
    return {name: float(value.item()) for name, value in values.items() if np.isfinite(value).all()}


def relative_range(name: str, low: Formula, high: Formula, base: float) -> tuple[Formula, Formula] | None:
    """Signed percentages that do not span the parameter's value, as changes to that value. Else None."""
    found = [_PERCENTAGE.fullmatch(_plainly(end.text)) for end in (low, high) if end.text != "0"]
    if not found or not all(found) or not base:
        return None
    shares = constant_value(low), constant_value(high)
    if shares[0] <= base <= shares[1] or shares[0] >= shares[1]:
        return None
    written = f"the range {low.text} to {high.text}"
    if not any(match and match["sign"] for match in found):
        if abs(base) > _LARGEST_SHARE:
            cause = f"{written} is read as {shares[0]:g} to {shares[1]:g}, though {name} is {_show(base)}."
            warn(f"{cause} For changes to that value, give them signs, as in -10% and +10%.", low.place)
        return None
    ends = [_show(base + share * abs(base)) for share in shares]
    warn(
        f"{written} does not span the value of {name}, {_show(base)}, so it is read as changes to that "
        f"value: {ends[0]} to {ends[1]}. Write those numbers to confirm it, or {shares[0]:g} and "
        f"{shares[1]:g} if {name} itself is to take the percentages.",
        low.place,
    )
    return as_change(name, low), as_change(name, high)


def as_change(name: str, share: Formula) -> Formula:
    """The parameter moved by a percentage of itself. Any other formula but 0 is left as it is."""
    if share.text != "0" and not _PERCENTAGE.fullmatch(_plainly(share.text)):
        return share
    return parse_formula(f"{name} + ({share.text}) * abs({name})", share.place, share.key)


def warn_of_absolute_spread(name: str, sd: Formula, base: float) -> None:
    if abs(base) > _LARGEST_SHARE and _PERCENTAGE.fullmatch(sd.text):
        cause = f"an sd of {sd.text} is read as {constant_value(sd):g}, though {name} is {_show(base)}."
        warn(f"{cause} For a share of that value, write {sd.text} * abs({name}).", sd.place)


def _plainly(text: str) -> str:
    return " ".join(text.split()).replace("−", "-").replace("–", "-")


def _value(text: str) -> float:
    try:
        return constant_value(parse_formula(text, Place(""), ""))
    except InputError:
        return math.nan


def _show(value: float) -> str:
    return f"{value:.12g}"


def _separators(text: str, replaces: float | None) -> str:
    if found := _COMMA_GROUPED.search(text):
        return (
            f"is read with {found[0]} as separate values. For one number write {found[0].replace(',', '')}; "
            "for several, put a space after the comma."
        )
    for written in _POINTED.findall(text):
        value = float(written)
        if replaces and text.lstrip("-") == written:
            doubtful = abs(replaces) > 100 * value  # far nearer to thousands
        else:
            doubtful = written.endswith("0")  # 1.025 is an everyday decimal, and 2.500 is not
        if doubtful:
            sure = f"{value:g}" if written.endswith("0") else f"{written}0"
            return (
                f"is read with a decimal point, so {written} is {value:g}. If the point marks thousands, "
                f"write {written.replace('.', '')}; if not, write {sure}."
            )
    return ""


def _punctuation(text: str, value: float) -> str:
    read = f"is read as {_show(value)}"
    if found := _BRACKETED.fullmatch(text):
        return (
            f"is read as +{_show(value)}: brackets only group, and do not make a sum negative as in "
            f"accounts. Write -{found[1]} for a negative sum, or {found[1]} for a positive one."
        )
    if re.search(r"\+-", text):
        return f"{read}, not as a range either way. Give one value here, and a range under `uncertainty`."
    if _DATE.fullmatch(text):
        return f"{read}: it is arithmetic, not a date. Write a year as one whole number, such as 2030."
    if (found := _SPLIT.fullmatch(text)) and int(found[1]) + int(found[2]) == 100:
        return f"{read}: the stroke divides. For a share write {found[1]}%; for the ratio, ({text})."
    if re.fullmatch("00+", text):
        return f"{read}. If a comma cut it from a larger number, write that number without commas."
    return ""


def _range(text: str, value: float, is_sum: bool, is_new_value: bool) -> str:
    """A payoff is often income less cost, and `1 - 30%` is a complement: neither is taken for a range."""
    found = _DASHED.fullmatch(text)
    if not found:
        return ""
    left, dash, right = found.groups()
    low, high = _value(left), _value(right)
    if right.endswith("%") and not left.endswith("%"):
        if low == 1:
            return ""
        low /= 100  # as in 8-10%
    falls_as_range = is_new_value and " " not in dash and low != 1 and "%" not in text
    if (is_sum and " " in dash) or not (low < high or falls_as_range):
        return ""
    return (
        f"is read as a subtraction, which gives {_show(value)}. Give one value here, or write ({text}) to "
        "subtract. A range goes under `uncertainty` as [LOW, HIGH], or to `sensitivity` as NAME=LOW:HIGH."
    )


def _added_percentage(text: str, parameters: Mapping[str, float]) -> str:
    found = _PLUS_PERCENTAGE.fullmatch(text)
    if not found:
        return ""
    amount, sign, share = found.groups()
    if not abs(parameters.get(amount.lstrip("-"), _value(amount))) > _LARGEST_SHARE:
        return ""
    return (
        f"is read as {amount} {sign} {_value(share):g}, since {share} is just that number. "
        f"For {share} {'more' if sign == '+' else 'less'}, write {amount} * (1 {sign} {share})."
    )


def _change(text: str, value: float, replaces: float) -> str:
    """A new value that looks like a change to the old one."""
    old, read = _show(replaces), f"is read as the new value, {_show(value)}"
    if _PERCENTAGE.fullmatch(text):
        signed = text[0] in "+-"
        if text[0] == "+" or abs(replaces) > _LARGEST_SHARE or (signed and replaces > 0.3):
            meant = f"{old} * (1 {text[0]} {text[1:].strip()})" if signed else f"{old} * {text}"
            return f"{read}, not as a change to {old}. For that write {meant}; otherwise {_show(value)}."
    elif re.fullmatch(rf"\+ ?{_DIGITS}", text) and replaces:
        meant = _show(replaces + value)
        return f"{read}, not as a change to {old}. For that write {meant}; otherwise leave out the +."
    return ""
