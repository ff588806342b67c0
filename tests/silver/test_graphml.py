"""A key's default stands in wherever a node, an edge or the graph gives no value."""

import pytest

import realoptions as ro
from tests.silver.helpers import CASES

DEFAULT = (CASES / "default.graphml").read_text()
ON_A_NODE = '<node id="a"><data key="p">2</data></node>'


def options(text):
    return ro.value(ro.parse(text)).options


@pytest.mark.parametrize("scope", ["", 'for="all"', 'for="edge"'])
@pytest.mark.parametrize("kind", ["double", "int", "string"])
def test_a_default_payoff(scope, kind):
    text = DEFAULT.replace('attr.type="double"', f'attr.type="{kind}" {scope}')
    assert options(text) == {"a": 5, "b": 9}


def test_a_default_in_a_file_with_no_namespace():
    assert options(DEFAULT.replace(' xmlns="http://graphml.graphdrawing.org/xmlns"', "")) == {"a": 5, "b": 9}


def test_a_default_probability_and_a_default_rule():
    keys = (
        '<key id="q" attr.name="probability" attr.type="double"><default>0.5</default></key>'
        '<key id="u" for="graph" attr.name="rule" attr.type="string"><default>maxi-min</default></key>'
    )
    text = DEFAULT.replace("<graph ", f"{keys}<graph ").replace("decision", "chance")
    assert ro.value(ro.parse(text)).value == 5
    assert ro.value(ro.parse(text, rule="expected-value-maximization")).value == 7


def test_a_default_payoff_is_not_counted_on_both_nodes_and_edges():
    with pytest.warns(ro.InputWarning, match="edges only"):
        assert options(DEFAULT.replace('<node id="a"/>', ON_A_NODE)) == {"a": 7, "b": 9}


def test_a_default_payoff_goes_to_nodes_if_only_they_use_its_key():
    text = DEFAULT.replace('<data key="p">5</data>', "").replace('<node id="a"/>', ON_A_NODE)
    assert options(text.replace("decision</data>", 'decision</data><data key="p">0</data>')) == {
        "a": 2,
        "b": 9,
    }
