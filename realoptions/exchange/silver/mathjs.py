"""math.js expressions, rewritten as formulas.

A recursive-descent parser writes the formula as it reads, in full brackets, and writes out the body of
each function that the file defines where it is called. Nothing is evaluated here.
"""

import ast
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from realoptions.errors import InputError, Place, suggest
from realoptions.exchange.silver.draws import PICK, RANDOM_FUNCTIONS, Draw, RandomFormula, new_draw
from realoptions.language.syntax import MAX_CHARACTERS

NAME = re.compile(r"(?:[^\W\d]|\$)[\w$]*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|[<>=!]=|<<|>>|\"[^\"\n]*\"|#.*|\n|\S")
_KEYWORDS = {"and", "or", "xor", "not", "mod", "to", "in"}
_CONTINUED = {*"+-*/^<>=?:,", "<=", ">=", "==", "!=", *_KEYWORDS}  # a line that ends in one goes on
_MAX_STEPS = 10_000

_CONSTANTS = {"pi": math.pi, "PI": math.pi, "tau": math.tau, "e": math.e, "E": math.e, "true": 1, "false": 0}
# By name and number of arguments. The 1e-9 is there because math.js rounds 2.9999999999999996 as it would 3.
_FUNCTIONS = {
    **{(name, 1): name + "({0})" for name in ("abs", "cos", "exp", "log", "sin", "sqrt")},
    ("ceil", 1): "ceil({0} - 1e-9)",
    ("cube", 1): "{0} ** 3",
    ("fix", 1): "(-1 if {0} < 0 else 1) * floor(abs({0}) + 1e-9)",
    ("floor", 1): "floor({0} + 1e-9)",
    ("log", 2): "log({0}) / log({1})",
    ("log10", 1): "log({0}) / log(10)",
    ("log2", 1): "log({0}) / log(2)",
    ("mod", 2): "{0} - {1} * floor({0} / {1}) if {1} else {0}",
    ("pow", 2): "{0} ** {1}",
    ("round", 1): "(-1 if {0} < 0 else 1) * floor(abs({0}) + 0.5 + 1e-9)",
    ("round", 2): "(-1 if {0} < 0 else 1) * floor(abs({0}) * 10 ** {1} + 0.5 + 1e-9) / 10 ** {1}",
    ("sign", 1): "({0} > 0) - ({0} < 0)",
    ("square", 1): "{0} ** 2",
    ("tan", 1): "sin({0}) / cos({0})",
}
_OF_MANY: dict[str, Callable[[Sequence[str]], str]] = {
    "max": lambda values: f"max({', '.join(values)})",
    "mean": lambda values: f"({' + '.join(values)}) / {len(values)}",
    "min": lambda values: f"min({', '.join(values)})",
    "prod": " * ".join,
    "sum": " + ".join,
}
_LOGIC = (  # from the loosest to the tightest
    ("or", "(1 if {0} or {1} else 0)"),
    ("xor", "(({0} != 0) != ({1} != 0))"),
    ("and", "(1 if {0} and {1} else 0)"),
)
_UNSUPPORTED = {"[": "a matrix", "{": "an object", '"': "text", "!": "a factorial", ":": "a range"}


class DependsOnDraw(Exception):
    """The expression depends on a random number."""


@dataclass(frozen=True)
class Function:
    parameters: Sequence[str]
    body: Sequence[str]
    names: "Names" = field(repr=False)  # those of the code that defined it, which may yet change


@dataclass(frozen=True)
class Unsaved:
    """A random value that the code goes on to overwrite, so that the file holds no draw of it."""

    formula: RandomFormula | InputError  # an error if it cannot be drawn afresh


Names = Mapping[str, str | Function | Unsaved]
"""What each name means. Text is a variable of the tree file, or the argument of a function."""


@dataclass
class _Reading:
    """Shared by an expression and the functions that it calls."""

    draw_prefix: str | None = None  # begins the symbol of each draw; with None, a draw raises `DependsOnDraw`
    draws: dict[str, Draw] = field(default_factory=dict)  # by symbol
    steps: int = 0


def statements(code: str) -> list[list[str]]:
    """The tokens of each statement, without comments."""
    found: list[list[str]] = [[]]
    depth = 0
    for token in _TOKEN.findall(code):
        if token in ("(", "[", "{"):
            depth += 1
        elif token in (")", "]", "}"):
            depth -= 1
        if token == "\n" and (depth or (found[-1] and found[-1][-1] in _CONTINUED)):
            continue
        if token in ("\n", ";") and not depth:
            found.append([])
        elif token[0] != "#":
            found[-1].append(token)
    return [tokens for tokens in found if tokens]


def translate(tokens: Sequence[str], names: Names) -> str:
    """The expression as a formula. Raises `DependsOnDraw` if it depends on a random number."""
    return _formula(tokens, names, _Reading())


def translate_random(tokens: Sequence[str], names: Names, label: str, place: Place) -> RandomFormula:
    """The expression as a formula of its draws. No two expressions of a file may share a `label`."""
    reading = _Reading(draw_prefix=f"_draw_{label}_")
    return RandomFormula(_formula(tokens, names, reading), tuple(reading.draws.values()), place)


def _formula(tokens: Sequence[str], names: Names, reading: _Reading) -> str:
    try:
        text = ast.unparse(ast.parse(_Parser(tokens, names, reading).whole(), mode="eval"))
    except (RecursionError, SyntaxError, MemoryError):
        raise InputError("it nests too deeply. Split it into several variables.") from None
    return _within(text, MAX_CHARACTERS)


def _within(text: str, limit: int) -> str:
    if len(text) > limit:
        raise InputError(
            f"written out, it passes {MAX_CHARACTERS} characters. Split it into several variables."
        )
    return text


class _Parser:
    """Each method reads one level of precedence, and returns text that is safe to use as an operand."""

    def __init__(
        self, tokens: Sequence[str], names: Names, reading: _Reading, calls: Sequence[str] = ()
    ) -> None:
        self.tokens, self.names, self.position = tokens, names, 0
        self.reading = reading
        self.calls = calls

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.position + ahead] if self.position + ahead < len(self.tokens) else ""

    def take(self, *wanted: str) -> str:
        """The next token, if it is one of those wanted or if none is named."""
        token = self.peek()
        if wanted and token not in wanted:
            return ""
        self.position += 1
        self.reading.steps += 1
        if self.reading.steps > _MAX_STEPS:
            raise InputError(f"with its functions written out, it passes {_MAX_STEPS:,} steps.")
        return token

    def expect(self, token: str) -> None:
        if self.peek() != token:
            raise self.unexpected()
        self.take()

    def unexpected(self) -> InputError:
        token = self.peek()
        if not token:
            return InputError("it ends too soon. Look for a missing bracket or value.")
        if token[0] in _UNSUPPORTED and token != "!=":
            return InputError(f"{_UNSUPPORTED[token[0]]} ({token}) is not supported.")
        hint = " Write 2500 or 0.5." if token == "," or _NUMBER.fullmatch(token) else ""
        return InputError(f"'{token}' is not supported here.{hint}")

    def whole(self) -> str:
        text = self.conditional()
        self.expect("")
        return text

    def conditional(self) -> str:
        condition = self.logic(0)
        if not self.take("?"):
            return condition
        if_true = self.conditional()
        self.expect(":")
        return f"({if_true} if {condition} else {self.conditional()})"

    def logic(self, level: int) -> str:
        if level == len(_LOGIC):
            return self.chain(
                ("==", "!=", "<", ">", "<=", ">="), lambda: self.chain(("+", "-"), self.product)
            )
        word, form = _LOGIC[level]
        text = self.logic(level + 1)
        while self.take(word):
            text = form.format(text, self.logic(level + 1))
        return text

    def chain(self, operators: Sequence[str], operand: Callable[[], str]) -> str:
        parts = [operand()]
        while operator := self.take(*operators):
            parts += [operator, operand()]
        return f"({' '.join(parts)})" if parts[1:] else parts[0]

    def product(self) -> str:
        """Releases of math.js disagree on `a * b mod c` and on `100 + 10%`, so both are refused."""
        text = self.factor()
        if self.take("%", "mod"):
            if not self.starts_operand() and not self.at_mod_call():
                raise InputError("a percentage (%) inside an expression is not supported. Write 0.1 for 10%.")
            text = _built_in("mod", [text, self.unary()])
        else:
            text = self.juxtaposed(text)
            while operator := self.take("*", "/"):
                text = f"({text} {operator} {self.juxtaposed(self.factor())})"
        if self.peek() in ("%", "mod", "*", "/"):
            raise InputError("% or mod within a product is not supported. Write mod(a, b), or 0.1 for 10%.")
        return text

    def juxtaposed(self, text: str) -> str:
        """`2 a` is a product, and binds tighter than `/`. Two numbers side by side are a slip."""
        while self.starts_operand() and not (self.at_number(-1) and self.at_number(0)):
            text = f"({text} * {self.unary()})"
        return text

    def factor(self) -> str:
        """A fraction of two numbers holds together, so `1/2 a` is half of a."""
        if self.at_number(0) and self.peek(1) == "/" and self.at_number(2) and self.starts_operand(3):
            return f"({self.atom()} {self.take()} {self.atom()})"
        return self.unary()

    def at_number(self, ahead: int) -> bool:
        return bool(_NUMBER.fullmatch(self.peek(ahead)))

    def starts_operand(self, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return token == "(" or self.at_number(ahead) or bool(NAME.fullmatch(token) and token not in _KEYWORDS)

    def at_mod_call(self) -> bool:
        """`mod` is an operator after a value, and a function where a value is due."""
        return self.peek() == "mod" and self.peek(1) == "("

    def unary(self) -> str:
        if operator := self.take("-", "+", "not"):
            return f"({operator} {self.unary()})"
        base = self.atom()
        return f"({base} ** {self.unary()})" if self.take("^") else base

    def atom(self) -> str:
        if not self.starts_operand() and not self.at_mod_call():
            raise self.unexpected()
        token = self.take()
        if token == "(":
            text = self.conditional()
            self.expect(")")
            return text
        if _NUMBER.fullmatch(token):
            return repr(float(token)).removesuffix(".0") if math.isfinite(float(token)) else "1e999"
        return self.call(token) if self.take("(") else self.variable(token)

    def variable(self, name: str) -> str:
        if name not in self.names:
            if name not in _CONSTANTS:
                raise InputError(f"unknown variable '{name}'.{suggest(name, self.names)}")
            return repr(_CONSTANTS[name])
        meaning = self.names[name]
        if isinstance(meaning, Unsaved):
            return self.unsaved(meaning.formula)
        if isinstance(meaning, Function):
            raise InputError(f"'{name}' is a function, and using one as a value is not supported.")
        return _within(meaning, 4 * MAX_CHARACTERS)

    def unsaved(self, formula: RandomFormula | InputError) -> str:
        if self.reading.draw_prefix is None:
            raise DependsOnDraw
        if isinstance(formula, InputError):
            raise formula
        self.reading.draws |= {draw.symbol: draw for draw in formula.draws}
        return f"({formula.text})"

    def draw(self, function: str) -> str:
        if self.reading.draw_prefix is None:
            raise DependsOnDraw
        if function == PICK:
            self.expect("[")
            values = self.arguments("]")
            if not values or not self.take(")"):
                raise InputError(f"{PICK}() is supported with one list of numbers, and without weights.")
        else:
            values = self.arguments(")")
        symbol = f"{self.reading.draw_prefix}{len(self.reading.draws)}"
        self.reading.draws[symbol] = new_draw(symbol, function, values)
        return symbol

    def arguments(self, closing: str) -> list[str]:
        values = [] if self.peek() == closing else [self.conditional()]
        while self.take(","):
            values.append(self.conditional())
        self.expect(closing)
        return values

    def call(self, name: str) -> str:
        function = self.names.get(name)
        if name in RANDOM_FUNCTIONS and function is None:
            return self.draw(name)
        if isinstance(function, str | Unsaved):
            raise InputError(f"'{name}' is not a function. For a product, write {name} * (...).")
        if function is None and name not in (known := {*_OF_MANY, *(known for known, _ in _FUNCTIONS)}):
            hint = suggest(
                name, [*sorted(known), *(x for x in self.names if isinstance(self.names[x], Function))]
            )
            raise InputError(f"the function '{name}' is not supported.{hint}")
        values = self.arguments(")")
        if function is None:
            return _built_in(name, values)
        if name in self.calls:
            raise InputError(f"'{name}' calls itself, and recursion is not supported.")
        if len(values) != len(function.parameters):
            raise InputError(f"{name}({', '.join(function.parameters)}) is given {len(values)} values.")
        names = {**function.names, **dict(zip(function.parameters, values, strict=True))}
        return _Parser(function.body, names, self.reading, [*self.calls, name]).whole()


def _built_in(name: str, values: Sequence[str]) -> str:
    if name in _OF_MANY and values:
        return f"({_OF_MANY[name](values)})" if values[1:] else values[0]
    if (name, len(values)) not in _FUNCTIONS:
        raise InputError(f"{name}() with {len(values)} values is not supported.")
    return _within(f"({_FUNCTIONS[name, len(values)].format(*values)})", 4 * MAX_CHARACTERS)
