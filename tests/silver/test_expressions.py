"""Expected values are worked by hand from the rules of math.js."""

import math
import re
from pathlib import Path

import pytest

import realoptions as ro
from tests.silver.helpers import CASES, chance, decision, edge, silver, worth

CODE = "a = 2; b = 3  # two on a line\nk = 1\nf(x) = x +\n k\nk = 10\ng(k) = f(0)\nlambda = 4; $v = 5"
VALUES = {
    "1 1/2": 1.5,
    "-2 1/3": -7 / 3,
    "1/3": 1 / 3,
    "010": 10,
    ".5e1": 5,
    "12.5%": 0.125,
    "-2^2": -4,
    "2^-1": 0.5,
    "2^3^2": 512,
    "(-a)^2": 4,
    "a - (b - 1)": 0,
    "2a^2": 8,
    "1/2 a": 1,
    "a/2b": 1 / 3,
    "6/2(1+2)": 9,
    "(a)(b) 2": 12,
    "-7 mod 3": 2,
    "7 % a": 1,
    "7 mod (b)": 1,
    "2 * mod(-7, b) - mod(mod(9, 5), 3)^2 + 7 % mod(5, 3)": 4,
    "mod(5, 0)": 5,
    "a > 2 ? 1 : b > 2 ? 5 : 6": 5,
    "a < b < 4": 1,
    "(a and b) + (0 or b) + (a xor b)": 2,
    "not 0 + 1": 2,
    "a == 2 ? 7 : 1/0": 7,
    "round(2.5) - round(-2.5)": 6,
    "round(1.005, 2)": 1.01,
    "floor(0.3/0.1) + ceil(1.2) + fix(-1.7)": 4,
    "log(8, 2) + log10(100) + log2(4) + log(e)": 8,
    "tan(pi/4) + sign(-b) + cos(0)": 1,
    "sum(a, b, 1) + mean(a, 4) + prod(a, b) + max(a) + min(a, b)": 19,
    "square(a + 1) + cube(a) + pow(a, b)": 25,
    "abs(sin(4))": -math.sin(4),
    "2 f(1)": 22,  # a function sees the latest value of a variable
    "g(1)": 10,  # and never its caller's arguments
    "lambda * $v": 20,
}


@pytest.mark.parametrize("text", VALUES)
def test_value(text):
    assert worth(silver(decision(edge("x", text)), code=CODE)) == pytest.approx(VALUES[text], abs=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gamma(3)", "function 'gamma' is not supported"),
        ("import('os')", "function 'import' is not supported"),
        ("sum([1, 2])", "a matrix"),
        ("3!", "a factorial"),
        ("1:5", "a range"),
        ('"text"', "text"),
        ("a.constructor", "'.' is not supported"),
        ("100 + 10%", "a percentage"),
        ("a * b mod 2", "mod within a product"),
        ("0.(3)", "recurring decimal"),
        ("1,5", "Write 2500 or 0.5"),
        ("1 000", "Write 2500 or 0.5"),
        ("a = 3", "'=' is not supported"),
        ("a; b", "one expression"),
        ("(a + 1", "ends too soon"),
        ("lamda", "unknown variable 'lamda'. Did you mean 'lambda'"),
        ("a(b)", "not a function"),
        ("f", "is a function"),
        ("f(1, 2)", "is given 2 values"),
        ("sqrt(1, 2)", "with 2 values"),
        ("random()", "Assign it to one"),
        ("1/0", "not a number"),
        ("", "must be a number"),
        ("(" * 500 + "1" + ")" * 500, "nests too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_refusal_gives_the_line_and_the_cause(text, message):
    file = silver(decision(edge("x", text)), code=CODE)
    line = next(n for n, row in enumerate(file.split("\n"), 1) if '"payoff"' in row)
    with pytest.raises(ro.InputError, match=rf"tree\.json, line {line}: .*{message}"):
        worth(file, source="tree.json")


@pytest.mark.parametrize(
    ("body", "message"), [("{0}({0}(x))", "steps"), ("{0}(x + x + x)", "characters"), ("f30(x)", "recursion")]
)
def test_functions_that_would_never_finish_are_refused(body, message):
    lines = [f"f{n + 1}(x) = " + body.format(f"f{n}") for n in range(30)]
    with pytest.raises(ro.InputError, match=message):
        worth(silver(decision(edge("x", "f30(1)")), code="\n".join(["f0(x) = 1", *lines])))


def test_an_edge_is_read_in_the_scope_of_the_node_it_leaves():
    third = decision(edge("c", "x"), code="x = x * 10")
    second = decision(edge("b", "x", to=third), code="x = x + 1\nx = x * 5")
    tree = chance(edge("a", "x", "#", second), edge("sibling", "x", "#"))
    model = ro.parse(silver(tree, code="x = 1"))
    assert ro.value(model).value == (1 + 10 + 100) / 2 + 1 / 2
    assert ro.value(ro.load(model, {"x": 3})).value == (3 + 20 + 200) / 2 + 3 / 2


def test_a_function_keeps_the_variables_of_the_code_that_defined_it():
    tree = decision(edge("a", "f(0) + k"), code="k = 100")
    assert worth(silver(tree, code="k = 1\nf(x) = x + k")) == 101


def test_variables_may_be_named_like_constants_and_reserved_words():
    tree = chance(edge("a", "e", "rest"), edge("b", "x_2 + y", "#"))
    code = "e = 8; rest = 0.25; x = 1; y = x; x = 5; x_2 = 3"
    assert worth(silver(tree, code=code)) == 0.25 * 8 + 0.75 * 4


CALLS = {
    "abs(-2)": 2,
    "ceil(1.2)": 2,
    "cos(pi)": -1,
    "cube(2)": 8,
    "exp(1)": math.e,
    "fix(-1.7)": -1,
    "floor(-1.2)": -2,
    "log(e)": 1,
    "log10(1000)": 3,
    "log2(8)": 3,
    "max(1, 3, 2)": 3,
    "mean(1, 2)": 1.5,
    "min(2, 1)": 1,
    "mod(7, 3)": 1,
    "pow(2, 3)": 8,
    "prod(2, 3, 4)": 24,
    "round(1.5)": 2,
    "sign(-3)": -1,
    "sin(pi / 2)": 1,
    "sqrt(9)": 3,
    "square(-3)": 9,
    "sum(1, 2, 3)": 6,
    "tan(pi / 4)": 1,
}


def test_every_function_in_the_manual_works_in_a_payoff_and_in_code():
    manual = (Path(__file__).parents[2] / "docs/exchange.md").read_text(encoding="utf-8")
    assert re.search(r"\| Functions \| `(.*)`", manual)[1].split() == [x.partition("(")[0] for x in CALLS]
    for call, value in CALLS.items():
        text = silver(decision(edge("x", f"{call} + a - f(2)")), code=f"a = {call}\nf(k) = k * -{call}")
        assert worth(text) == pytest.approx(4 * value), call
    assert ro.value(CASES / "mod.json").value == 1
