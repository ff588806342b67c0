import copy
import math
import random

import networkx as nx
import pytest

import realoptions as ro


def random_graph(seed):
    """Nodes may have several parents."""
    draw, graph = random.Random(seed), nx.DiGraph()
    for node in range(12):
        if node and node not in graph:
            continue
        children = draw.sample(range(node + 1, 16), draw.randint(1, 3))
        weights = [draw.random() for _ in children]
        graph.add_node(node, kind=draw.choice(["decision", "chance"]))
        for child, weight in zip(children, weights, strict=True):
            graph.add_edge(node, child, payoff=draw.randint(-9, 9), probability=weight / sum(weights))
    return graph


def utility(graph, node, of, so_far=0):
    """Expected utility of whole paths, by recursion."""
    edges = [
        (data, utility(graph, child, of, so_far + data["payoff"])) for child, data in graph[node].items()
    ]
    if not edges:
        return of(so_far)
    if graph.nodes[node]["kind"] == "decision":
        return max(worth for _, worth in edges)
    return sum(data["probability"] * worth for data, worth in edges)


def drill():
    graph = nx.DiGraph()
    graph.add_node("Drill?", kind="decision")
    graph.add_node("Oil", kind="chance")
    graph.add_edge("Drill?", "Oil", name="drill", payoff=-70)
    graph.add_edge("Drill?", "walk")
    for state, probability, payoff in [("dry", 0.5, 0), ("wet", 0.3, 120), ("soaking", 0.2, 270)]:
        graph.add_edge("Oil", state, probability=probability, payoff=payoff)
    return graph


@pytest.mark.parametrize("seed", range(30))
def test_a_random_graph_agrees_with_recursion_and_is_left_unchanged(seed):
    graph = random_graph(seed)
    before = copy.deepcopy(graph)
    assert ro.value(graph).value == pytest.approx(utility(graph, 0, lambda x: x))
    averse = ro.load(graph, risk_tolerance=7)
    assert ro.value(averse).value == pytest.approx(
        -7 * math.log(-utility(graph, 0, lambda x: -math.exp(-x / 7)))
    )
    for model in (graph, averse):
        fixed = ro.compare(model, strategies=["best fixed plan"]).strategies[0].value
        assert fixed == pytest.approx(ro.value(model).value)  # no two decisions share a name
    assert nx.utils.graphs_equal(graph, before)


def test_a_policy_for_a_graph():
    assert ro.value(drill()).options == {"drill": pytest.approx(20), "walk": 0}
    assert ro.value(ro.load(drill(), strategy={"Drill?": "walk"})).value == 0


def test_a_payoff_on_a_node_counts_on_arrival():
    graph = drill()
    graph.nodes["walk"]["payoff"] = 25
    assert ro.value(graph).value == 25


def test_an_edited_graph_of_a_plan():
    graph = ro.to_networkx("penguin-belmullet")
    assert nx.is_arborescence(graph)
    assert sum(kind == "terminal" for _, kind in graph.nodes(data="kind")) == 53
    build = next(data for data in graph[0].values() if data["name"] == "build")
    build["payoff"] += 30e6
    assert ro.value(graph).value == pytest.approx(30e6 - 26_867_030.48)


def test_a_graph_5000_deep():
    graph = nx.DiGraph()
    for node in range(5000):
        graph.add_node(node, kind="decision")
        graph.add_edge(node, node + 1, name="on", payoff=1)
        graph.add_edge(node, "end", name="off")
    assert ro.value(graph).value == 5000


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda g: g.add_edge("dry", "Oil"), "cycle"),
        (lambda g: g.add_node("stray"), "one node with no parent"),
        (lambda g: g.nodes["Oil"].update(kind="chanse"), "Did you mean 'chance'"),
        (lambda g: g.nodes["Oil"].clear(), "kind None"),
        (lambda g: g.nodes["dry"].update(kind="chance"), "0 branches"),
        (lambda g: g["Oil"]["dry"].update(probability=0.4), "sum to 0.9"),
        (lambda g: g["Oil"]["dry"].pop("probability"), "needs a 'probability'"),
        (lambda g: g["Oil"]["dry"].update(payoff=math.nan), "not a finite number"),
        (lambda g: g["Oil"]["dry"].update(payof=3), "Did you mean 'payoff'"),
    ],
)
def test_a_bad_graph_is_refused(spoil, cause):
    graph = drill()
    spoil(graph)
    with pytest.raises(ro.InputError, match=cause):
        ro.value(graph)


def test_payoffs_under_another_name_do_not_pass_as_zero():
    graph = nx.DiGraph([("bid?", "bid"), ("bid?", "stop")])
    graph.nodes["bid?"]["kind"] = "decision"
    graph.nodes["bid"]["npv"] = 5
    with pytest.raises(ro.InputError, match="no edge or node has a 'payoff'"):
        ro.value(graph)
    graph.edges["bid?", "bid"]["payoff"] = -2
    graph.nodes["bid"]["value"] = 5
    with pytest.raises(ro.InputError, match="node 'bid' is an end with a 'value'"):
        ro.value(graph)


@pytest.mark.parametrize("form", [nx.MultiDiGraph, lambda graph: graph.subgraph(graph.nodes)])
def test_multigraphs_and_views_are_read_as_plain_graphs_are(form):
    assert ro.value(form(drill())).options == {"drill": pytest.approx(20), "walk": 0}


def test_parallel_edges_are_separate_branches():
    graph = nx.MultiDiGraph()
    graph.add_node("Route", kind="decision")
    graph.add_node("Sea", kind="chance")
    graph.add_edge("Route", "Sea", name="fast", payoff=-3)
    graph.add_edge("Route", "Sea", name="slow", payoff=-1)
    graph.add_edge("Sea", "end", name="calm", payoff=8, probability=0.75)
    graph.add_edge("Sea", "end", name="rough", probability=0.25)
    assert ro.value(graph).options == {"fast": 3, "slow": 5}


@pytest.mark.parametrize(
    ("attribute", "value", "cause"),
    [
        ("payoff", "12", "payoff '12'"),
        ("probability", None, "probability None"),
        ("probability", -0.3, "-0.3"),
    ],
)
def test_a_bad_number_is_refused_with_its_edge(attribute, value, cause):
    graph = drill()
    graph["Oil"]["wet"][attribute] = value
    with pytest.raises(ro.InputError, match=f"edge 'Oil' -> 'wet' has .*{cause}"):
        ro.value(graph)
