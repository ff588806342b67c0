"""Formulas: Python's expression syntax, cut down to arithmetic and evaluated on arrays.

The text is parsed with `ast` and turned into closures node by node; nothing is ever passed to `eval`.
A result with no meaning is NaN, and NaN spreads through every operation that depends on it, so the
caller can report it. The branch of `a if c else b` that is not taken does no harm.
"""

import ast
import functools
import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.errors import InputError, Place, suggest

MAX_CHARACTERS = 2000
MAX_NESTING = 100

Variables = Mapping[str, Floats]
Function = Callable[[Variables], Floats]


@dataclass(frozen=True)
class Bounds:
    """The values a number may take. `usual` stands in for a failed trial so that the others can go on."""

    wanted: str = "a finite number"
    low: float = -math.inf
    high: float = math.inf
    usual: float = 0.0
    whole: bool = False
    share: bool = False  # whether 8 is likely to have been meant as 8%

    def hold(self, values: Floats) -> Bools:
        within = np.isfinite(values) & (values >= self.low) & (values <= self.high)
        return within & (values == np.round(values)) if self.whole else within


ANY = Bounds()
NOT_NEGATIVE = Bounds("zero or more", low=0)
POSITIVE = Bounds("more than zero", low=1e-300, usual=1)
SHARE = Bounds("between 0 and 100%", 0, 1, usual=0.5, share=True)
RATE = Bounds("above -100% and below 100%", -1 + 1e-12, 1 - 1e-12, share=True)


@dataclass(frozen=True, eq=False)
class Formula:
    text: str
    place: Place
    key: str  # what the file calls it, for messages
    names: frozenset[str]
    function: Function
    bounds: Bounds = ANY
    advice: Callable[[Mapping[str, float]], str] | None = None  # for a bad value, given the variables


def parse_formula(text: str, place: Place, key: str, bounds: Bounds = ANY) -> Formula:
    return compile_formula(parse_expression(text, place, key), text, place, key, bounds)


def parse_expression(text: str, place: Place, key: str) -> ast.expr:
    if not text.strip():
        raise InputError(f"'{key}' has no value.", place)
    if len(text) > MAX_CHARACTERS:
        raise InputError(
            f"the formula is longer than {MAX_CHARACTERS} characters, which is the limit.", place
        )
    source = _TOKEN.sub(_respell, " ".join(text.split()))
    try:
        if "#" in re.sub(_QUOTED, "", source):  # Python would drop the rest as a comment
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read '{_shorten(text)}' as a number or formula.{_hint(text)}", place
        ) from None


def compile_formula(node: ast.expr, text: str, place: Place, key: str, bounds: Bounds = ANY) -> Formula:
    names: set[str] = set()
    try:
        function = _compile(node, names, 0)
    except InputError as error:
        raise InputError(f"in '{_shorten(text)}': {error.cause}{_hint(text)}", place) from None
    return Formula(text, place, key, frozenset(names), function, bounds)


_QUOTED = r"'[^']*'|\"[^\"]*\""
_TOKEN = re.compile(rf"{_QUOTED}|(?<![\w.])(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d{{1,4}})?( ?%)?|[−–×]")


def _respell(match: re.Match[str]) -> str:
    """Write `8%` as `8e-2`, which is exactly 0.08, and typeset signs as plain ones."""
    if match[3]:
        return f"{match[1]}e{int(match[2][1:] if match[2] else 0) - 2} "
    return {"−": "-", "–": "-", "×": "*"}.get(match[0], match[0])


def _shorten(text: str) -> str:
    return text if len(text) <= 70 else f"{text[:67]}..."


def _hint(text: str) -> str:
    if text.count("(") > text.count(")"):
        return " A bracket is not closed. Inside {...}, put quotes round a formula that holds a comma."
    for pattern, hint in (
        (r"\^", " For a power, write **."),
        (r"^[-+\d.%\s]*\d[, '’]\d[-+\d.,'’%\s]*$", " Write 2500000 or 2.5e6, with a point for decimals."),
        (
            r"\d\s*([kKmM]|MWh?|EUR|USD|GBP)\b|[€$£]",
            " Leave out units and currency: write 2.5e6 for 2.5 million.",
        ),
        (r"^0\d", " Leave out the leading zero."),
        (r"^=", " Leave out the = sign."),
        (r"\b(yield|lambda|class|global|return|pass|from)\b", " That word is reserved: choose another name."),
    ):
        if re.search(pattern, text):
            return hint
    return ""


def _divide(left: Floats, right: Floats) -> Floats:
    return np.where(right == 0, np.nan, left / right)


def _power(base: Floats, exponent: Floats) -> Floats:
    return np.where(np.isnan(base + exponent) | ((base == 0) & (exponent < 0)), np.nan, base**exponent)


def _choose(condition: Floats, if_true: Floats, if_false: Floats) -> Floats:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, if_true, if_false))


def _test(compare: Callable[[Floats, Floats], Bools]) -> Callable[[Floats, Floats], Floats]:
    return lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right))


def _both(left: Floats, right: Floats) -> Floats:
    return _choose(left, right, left)


_OPERATORS: dict[type[ast.AST], Callable[..., Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: _divide,
    ast.Pow: _power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: lambda value: 1 - np.abs(np.sign(value)),
    ast.And: _both,
    ast.Or: lambda left, right: _choose(left, left, right),
    ast.Lt: _test(np.less),
    ast.LtE: _test(np.less_equal),
    ast.Gt: _test(np.greater),
    ast.GtE: _test(np.greater_equal),
    ast.Eq: _test(np.equal),
    ast.NotEq: _test(np.not_equal),
}
_OF_ONE: dict[str, Callable[[Floats], Floats]] = {
    "exp": np.exp,
    "log": lambda value: np.log(np.where(value > 0, value, np.nan)),
    "sqrt": np.sqrt,
    "abs": np.abs,
    "floor": np.floor,
    "ceil": np.ceil,
    "sin": np.sin,
    "cos": np.cos,
}
_OF_MANY: dict[str, Callable[[Floats, Floats], Floats]] = {"min": np.minimum, "max": np.maximum}


def _compile(node: ast.expr, names: set[str], depth: int) -> Function:
    if depth > MAX_NESTING:
        raise InputError(f"operations nest more than {MAX_NESTING} deep, which is the limit.")
    match node:
        case ast.Constant(value=int() | float() as number):
            constant = np.full((1, 1), float(number) if abs(number) < 1e308 else np.inf)
            return lambda _: constant
        case ast.Name() | ast.Attribute(value=ast.Name()):
            names.add(name := ast.unparse(node))
            return lambda variables: variables[name]
    operation, operands = _operation(node)
    parts = [_compile(operand, names, depth + 1) for operand in operands]
    return lambda variables: operation(*[part(variables) for part in parts])


def _operation(node: ast.expr) -> tuple[Callable[..., Floats], list[ast.expr]]:
    match node:
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], [left, right]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], [operand]
        case ast.BoolOp(op, values):
            return _folding(_OPERATORS[type(op)]), values
        case ast.IfExp(test, body, orelse):
            return _choose, [test, body, orelse]
        case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
            tests, operands = [_OPERATORS[type(op)] for op in ops], [left, *others]
            return lambda *x: _folding(_both)(*[t(x[i], x[i + 1]) for i, t in enumerate(tests)]), operands
        case ast.Call(ast.Name(name), arguments, []):
            return _function(name, len(arguments)), arguments
    raise InputError("a formula holds only numbers, variables, arithmetic, comparisons and `a if c else b`.")


def _function(name: str, arguments: int) -> Callable[..., Floats]:
    if name in _OF_ONE and arguments == 1:
        return _OF_ONE[name]
    if name in _OF_MANY and arguments >= 2:
        return _folding(_OF_MANY[name])
    if name in _OF_ONE or name in _OF_MANY:
        raise InputError(f"{name}() takes {'one value' if name in _OF_ONE else 'two or more values'}.")
    raise InputError(f"there is no function '{name}'.{suggest(name, [*_OF_MANY, *_OF_ONE])}")


def _folding(operation: Callable[[Floats, Floats], Floats]) -> Callable[..., Floats]:
    return lambda *values: functools.reduce(operation, values)
