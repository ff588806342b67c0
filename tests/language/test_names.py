"""Names that Python reserves are ordinary names in a model."""

import keyword
from pathlib import Path

import pytest

import realoptions as ro
from realoptions.errors import Place
from realoptions.language.formula import parse_formula
from realoptions.language.syntax import RESERVED, parse_expression
from tests.plans.helpers import cash_plan

CASES = Path(__file__).parent / "cases"
KEYWORDS = sorted(set(keyword.kwlist) - RESERVED)


def trial(rule, chance="trial", good="good", decision="next", go="go"):
    """Going on earns 10 after a good trial and loses 10 after a bad one, so the right rule is worth 5."""
    branches = {
        outcome: f'{{p: 50%, decision: "{decision}", branches: {{"{go}": {{payoff: {x}}}, abandon: {{}}}}}}'
        for outcome, x in ((good, 10), ("bad", -10))
    }
    listed = ", ".join(f'"{outcome}": {branch}' for outcome, branch in branches.items())
    model = ro.parse(f'format: 1\ntree: {{chance: "{chance}", branches: {{{listed}}}}}')
    return ro.value(model.following({decision: rule})).value


def test_an_option_named_continue():
    assert ro.value(ro.load(CASES / "keyword.yaml", strategy="mine")).value == 5


@pytest.mark.parametrize("word", KEYWORDS)
def test_a_keyword_as_each_kind_of_name(word):
    assert trial(f"{word} if trial is good else abandon", go=word) == 5
    assert trial(f"abandon if trial is good else {word}", go=word) == -5
    assert trial(f"go if trial is {word} else abandon", good=word) == 5
    assert trial(f"go if trial == {word} else abandon", good=word) == 5
    assert trial(f"go if {word} is not bad else abandon", chance=word) == 5
    assert trial("go if trial is good else abandon", decision=word) == 5


@pytest.mark.parametrize("word", sorted(RESERVED))
def test_the_words_of_a_rule_are_names_in_quotes(word):
    assert trial(f"'{word}' if trial is good else abandon", go=word) == 5


def test_a_quoted_name_may_hold_the_word_if():
    assert trial("'go if able' if trial is good else abandon", go="go if able") == 5


def test_keywords_as_stages_chances_and_variables():
    stages = """
        - name: try
          committed: true
          reveals: {class: {pass: {p: 50%, yield: 3}, break: {p: rest, yield: 1}}}
        - name: finally
          committed: true
          reveals: {class: {any: {p: 1}}}
        - name: raise
          cash: {0: yield * return - 4}
    """
    plan = cash_plan(stages, "{return: 2}")
    assert ro.value(plan.following({"raise": "build if try.class is break"})).value == -1
    assert (
        ro.value(plan.following({"raise": "build if yield > 2"}).with_parameters({"return": 3})).value == 2.5
    )


def test_the_words_of_formulas_cannot_name_a_variable():
    with pytest.raises(ro.InputError, match=r"'if' cannot be the name of a variable\. That word is reserved"):
        cash_plan("- {name: a, cash: {0: 1}}", "{if: 1}")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", ["3if 1else 2", "0or 3", "1_0.0_1and 3", "0x3if 1e0else 2", "300%if 1 else 2"]
)
def test_pythons_parser_is_given_nothing_to_warn_of(text):
    assert parse_formula(text, Place("test"), "it").function({}).item() == 3


@pytest.mark.filterwarnings("error")
def test_a_backslash_in_a_quoted_name_stands_for_itself():
    assert parse_expression(r"'on\off \d'", Place("test"), "it").value == r"on\off \d"
