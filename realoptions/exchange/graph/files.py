"""GraphML and node-link JSON files, as networkx graphs."""

import json
from contextlib import suppress
from typing import cast

import networkx as nx

from realoptions.errors import InputError
from realoptions.exchange.graph.convert import Graph


def parse_graph(text: str) -> Graph:
    graphml = text.lstrip().startswith("<")
    if graphml and "<!ENTITY" in text:
        raise InputError("the GraphML defines entities, which are not read. Write their text in place.")
    try:
        if graphml:
            graph = nx.parse_graphml(text.lstrip())
            for attribute, default in graph.graph.pop("edge_default").items():  # networkx only lists these
                for *_, data in graph.edges(data=True):
                    data.setdefault(attribute, default)
            for attribute, default in graph.graph.pop("node_default").items():
                for _, data in graph.nodes(data=True):
                    data.setdefault(attribute, default)
        else:
            data = json.loads(text)
            # As a multigraph, so that an edge that is listed twice is seen and not overwritten.
            data = {**data, "multigraph": True, "graph": dict(data.get("graph", {}))}
            graph = nx.node_link_graph(data, directed=True, edges="edges" if "edges" in data else "links")
    except (
        nx.NetworkXError,
        SyntaxError,
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        RecursionError,
    ) as error:
        fault = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise InputError(f"not valid {'GraphML' if graphml else 'node-link JSON'}: {fault}.") from None
    for *_, data in [*graph.nodes(data=True), *graph.edges(data=True)]:
        for key in ("payoff", "probability"):
            if isinstance(data.get(key), str) and not data[key].strip():
                del data[key]
            elif isinstance(data.get(key), str):  # graph editors save a new column as text
                with suppress(ValueError):  # what is no number is refused later, with its edge
                    data[key] = float(data[key])
    return cast("Graph", graph)  # an undirected one is refused when it is read as a tree
