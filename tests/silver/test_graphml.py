"""A key's default stands in wherever a node, an edge or the graph gives no value."""

import json

import networkx as nx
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


AWKWARD = (
    'format: 1\nname: "A & <B>"\ntree: {decision: "\\"é\\" ]]>", branches: {"<a>": {payoff: 1e-7}, b: {}}}'
)


@pytest.mark.parametrize("most", [250_000, 5], ids=["unfolded", "merged"])
@pytest.mark.parametrize("source", ["wildcatter", "size-or-wait", AWKWARD], ids=["tree", "plan", "names"])
def test_a_streamed_file_is_the_graph_as_networkx_reads_it(tmp_path, monkeypatch, source, most):
    monkeypatch.setattr("realoptions.exchange.graph.writer.MAX_UNFOLDED_NODES", most)
    model = ro.parse(source) if source == AWKWARD else ro.load(source)
    ro.convert(model, tmp_path / "tree.graphml")
    ro.convert(model, tmp_path / "tree.json", to="node-link")
    listed = json.loads((tmp_path / "tree.json").read_text(encoding="utf-8"))
    expected = ro.to_networkx(model)
    for graph in (nx.read_graphml(tmp_path / "tree.graphml", int), nx.node_link_graph(listed, edges="edges")):
        assert (graph.nodes, graph.adj) == (expected.nodes, expected.adj)
        assert dict(graph.nodes(data=True)) == dict(expected.nodes(data=True))
        assert graph.graph["name"] == model.name
        assert ro.value(graph).value == pytest.approx(ro.value(model).value)
