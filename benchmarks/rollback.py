"""Building and valuing one tree of 100,000 leaves, beside the Python packages that do the same."""

import math
import random

import networkx as nx

import realoptions as ro
from benchmarks.harness import Row, best_seconds
from realoptions.tree.rollback import rollback

FAN, DEPTH = 10, 5
INNER = sum(FAN**level for level in range(DEPTH))  # nodes are numbered level by level, so n has 10n+1...
_draw = random.Random(0)
PAYOFF = [0.0] * INNER + [_draw.uniform(-100, 100) for _ in range(FAN**DEPTH)]
DECIDES = [level % 2 == 0 for level in range(DEPTH) for _ in range(FAN**level)]


def children(node: int) -> range:
    return range(FAN * node + 1, FAN * node + FAN + 1)


def build_graph():
    graph = nx.DiGraph()
    for node in range(INNER):
        graph.add_node(node, kind="decision" if DECIDES[node] else "chance")
        graph.add_edges_from((node, x, {"payoff": PAYOFF[x], "probability": 1 / FAN}) for x in children(node))
    return graph


def build_ours():
    graph = build_graph()
    return lambda: ro.value(graph).value


def build_precision_tree():
    from precision_tree.nodes import ChanceNode, DecisionNode, PayoffNode

    nodes = [DecisionNode(str(n)) if DECIDES[n] else ChanceNode(str(n), 0, 1) for n in range(INNER)]
    nodes += [PayoffNode(str(n), PAYOFF[n]) for n in range(INNER, len(PAYOFF))]
    for node in range(INNER):
        for child in children(node):
            nodes[node].add_branch(str(child), nodes[child], 1 / FAN)
    return nodes[0].calculate_value


def build_petersburg():
    from petersburg import Graph

    nodes = {
        n: {
            "payoff": payoff,
            "decision": n < INNER and DECIDES[n],
            "after": [{"node_id": (n - 1) // FAN}] if n else [],
        }
        for n, payoff in enumerate(PAYOFF)
    }
    graph = Graph().from_dict(nodes)
    return lambda: graph.optimal_policy()["value"]


def time_valuing(graph):
    tree = ro.load(graph).tree
    return best_seconds(lambda: ro.value(graph)), best_seconds(lambda: rollback(tree), 50)


def measure() -> list[Row]:
    building, (valuing, rolling_back) = best_seconds(build_graph), time_valuing(build_graph())
    case = "Value a networkx graph of 100,000 leaves"
    note = f"With its checks and its policy. The rollback alone takes {rolling_back * 1e3:.1f} ms."
    rows = [Row(case, valuing, "networkx, building it", building, "no slower", valuing <= building, note)]
    expected, whole_job = build_ours()(), best_seconds(lambda: build_ours()())
    for peer, build in (("precision-tree", build_precision_tree), ("petersburg", build_petersburg)):
        assert math.isclose(expected, build()())
        theirs = best_seconds(lambda build=build: build()(), 3)
        share = building / whole_job
        note = f"Both give the same value. Building the graph in networkx is {share:.0%} of our time."
        case = "Build and solve a tree of 100,000 leaves"
        rows.append(Row(case, whole_job, peer, theirs, "no slower", whole_job <= theirs, note))
    return rows
