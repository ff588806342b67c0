"""Formulas: Python's expression syntax, cut down to arithmetic and evaluated on arrays.

The text is parsed with `ast` and turned, node by node, into objects that can be called and pickled.
Nothing is ever passed to `eval`.
A result with no meaning is NaN, and NaN spreads through every operation that depends on it, so the
caller can report it. The branch of `a if c else b` that is not taken does no harm.
"""

import ast
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import itemgetter

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.errors import InputError, Place, suggest
from realoptions.language import rounding
from realoptions.language.syntax import hint_for, parse_expression, shorten

MAX_NESTING = 100
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,20})(\.[0-9]{1,20})?([eE][-+]?[0-9]{1,2})?")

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
    if _PLAIN_NUMBER.fullmatch(text):  # most of a large tree's formulas, and they need no parser
        return Formula(text, place, key, frozenset(), _constant(float(text)), bounds)
    return compile_formula(parse_expression(text, place, key), text, place, key, bounds)


def compile_formula(node: ast.expr, text: str, place: Place, key: str, bounds: Bounds = ANY) -> Formula:
    names: set[str] = set()
    try:
        function = _compile(node, names, 0)
    except InputError as error:
        raise InputError(f"in '{shorten(text)}': {error.cause}{hint_for(text)}", place) from None
    return Formula(text, place, key, frozenset(names), function, bounds)


def _divide(left: Floats, right: Floats) -> Floats:
    return np.where(right == 0, np.nan, left / right)


def _power(base: Floats, exponent: Floats) -> Floats:
    return np.where(np.isnan(base + exponent) | ((base == 0) & (exponent < 0)), np.nan, base**exponent)


def _choose(condition: Floats, if_true: Floats, if_false: Floats) -> Floats:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, if_true, if_false))


def _test(compare: Callable[[Floats, Floats], Bools], left: Floats, right: Floats) -> Floats:
    return np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right))


def _both(left: Floats, right: Floats) -> Floats:
    return _choose(left, right, left)


def _either(left: Floats, right: Floats) -> Floats:
    return _choose(left, left, right)


def _not(value: Floats) -> Floats:
    return 1 - np.abs(np.sign(value))


def _log(value: Floats) -> Floats:
    return np.log(np.where(value > 0, rounding.whole_if_near(value), np.nan))


def _fold(operation: Callable[[Floats, Floats], Floats], *values: Floats) -> Floats:
    return reduce(operation, values)


def _chain(tests: Sequence[Callable[[Floats, Floats], Floats]], *values: Floats) -> Floats:
    """`a < b < c` holds if each comparison does."""
    return reduce(_both, [test(values[i], values[i + 1]) for i, test in enumerate(tests)])


_OPERATORS: dict[type[ast.AST], Callable[..., Floats]] = {
    ast.Add: rounding.add,
    ast.Sub: rounding.subtract,
    ast.Mult: np.multiply,
    ast.Div: _divide,
    ast.Pow: _power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: _not,
    ast.And: _both,
    ast.Or: _either,
    ast.Lt: partial(_test, rounding.less),
    ast.LtE: partial(_test, rounding.at_most),
    ast.Gt: partial(_test, rounding.greater),
    ast.GtE: partial(_test, rounding.at_least),
    ast.Eq: partial(_test, rounding.equal),
    ast.NotEq: partial(_test, rounding.not_equal),
}
_OF_ONE: dict[str, Callable[[Floats], Floats]] = {
    "exp": np.exp,
    "log": _log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "floor": rounding.floor,
    "ceil": rounding.ceil,
    "sin": np.sin,
    "cos": np.cos,
}
_OF_MANY: dict[str, Callable[[Floats, Floats], Floats]] = {"min": np.minimum, "max": np.maximum}


@dataclass(eq=False)
class _Constant:
    value: Floats

    def __call__(self, variables: Variables) -> Floats:
        return self.value


@dataclass(eq=False)
class _Applied:
    operation: Callable[..., Floats]
    operands: Sequence[Function]

    def __call__(self, variables: Variables) -> Floats:
        return self.operation(*[operand(variables) for operand in self.operands])


def _constant(number: float) -> _Constant:
    return _Constant(np.array([[number if abs(number) < 1e308 else np.inf]], np.float64))


def _compile(node: ast.expr, names: set[str], depth: int) -> Function:
    if depth > MAX_NESTING:
        raise InputError(f"operations nest more than {MAX_NESTING} deep, which is the limit.")
    match node:
        case ast.Constant(value=int() | float() as number):
            return _constant(number)
        case ast.Name(name):
            names.add(name)
            return itemgetter(name)
        case ast.Attribute(ast.Name(owner), attribute):
            names.add(name := f"{owner}.{attribute}")
            return itemgetter(name)
    operation, operands = _operation(node)
    return _Applied(operation, [_compile(operand, names, depth + 1) for operand in operands])


def _operation(node: ast.expr) -> tuple[Callable[..., Floats], list[ast.expr]]:
    match node:
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], [left, right]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], [operand]
        case ast.BoolOp(op, values):
            return partial(_fold, _OPERATORS[type(op)]), values
        case ast.IfExp(test, body, orelse):
            return _choose, [test, body, orelse]
        case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
            return partial(_chain, [_OPERATORS[type(op)] for op in ops]), [left, *others]
        case ast.Call(ast.Name(name), arguments, []):
            return _function(name, len(arguments)), arguments
    raise InputError("a formula holds only numbers, variables, arithmetic, comparisons and `a if c else b`.")


def _function(name: str, arguments: int) -> Callable[..., Floats]:
    if name in _OF_ONE and arguments == 1:
        return _OF_ONE[name]
    if name in _OF_MANY and arguments >= 2:
        return partial(_fold, _OF_MANY[name])
    if name in _OF_ONE or name in _OF_MANY:
        raise InputError(f"{name}() takes {'one value' if name in _OF_ONE else 'two or more values'}.")
    raise InputError(f"there is no function '{name}'.{suggest(name, [*_OF_MANY, *_OF_ONE])}")
