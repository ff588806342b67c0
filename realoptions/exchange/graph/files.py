"""GraphML and node-link JSON files, read as networkx graphs."""

import io
import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, cast
from xml.etree.ElementTree import iterparse

import networkx as nx

from realoptions.errors import InputError, warn
from realoptions.exchange.graph.reader import Graph

_USUAL_OWNER = {"payoff": "edge", "probability": "edge", "kind": "node", "stage": "node"}
_USUAL_OWNER |= dict.fromkeys(("currency", "rule"), "graph")
_NUMBER_TYPES: dict[str, type] = {"int": int, "long": int, "integer": int, "float": float, "double": float}
_PARSE_ERRORS = (
    nx.NetworkXError,
    SyntaxError,
    ValueError,
    KeyError,
    TypeError,
    AttributeError,
    RecursionError,
)


def parse_graph(text: str) -> Graph:
    """GraphML or node-link JSON as a graph. An undirected one is refused later, when it is read as a tree."""
    graphml = text.lstrip().startswith("<")
    try:
        graph = _parse_graphml(text.lstrip()) if graphml else _parse_node_link(text)
    except InputError:
        raise
    except _PARSE_ERRORS as error:
        fault = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise InputError(f"not valid {'GraphML' if graphml else 'node-link JSON'}: {fault}.") from None
    for *_, data in [*graph.nodes(data=True), *graph.edges(data=True)]:
        for key in ("payoff", "probability"):
            if isinstance(data.get(key), str) and not data[key].strip():
                del data[key]
            elif isinstance(data.get(key), str):  # graph editors save a new column as text
                with suppress(ValueError):  # what is no number is refused later, with its edge
                    data[key] = float(data[key])
    return graph


def _parse_node_link(text: str) -> Graph:
    data = json.loads(text)
    # As a multigraph, so that an edge that is listed twice is seen and not overwritten.
    data = {**data, "multigraph": True, "graph": dict(data.get("graph", {}))}
    graph = nx.node_link_graph(data, directed=True, edges="edges" if "edges" in data else "links")
    return cast("Graph", graph)


def _parse_graphml(text: str) -> Graph:
    if "<!ENTITY" in text:
        raise InputError("the GraphML defines entities, which are not read. Write their text in place.")
    graph = cast("Graph", nx.parse_graphml(text))
    owners: dict[str, list[dict[str, Any]]] = {
        "edge": [data for *_, data in graph.edges(data=True)],
        "node": [data for _, data in graph.nodes(data=True)],
        "graph": [graph.graph],
    }
    for attribute, scope, default in _key_defaults(text):
        owner = _owner_of(attribute, owners) if scope == "all" else scope
        for data in owners.get(owner, []):
            data.setdefault(attribute, default)
    return graph


def _key_defaults(text: str) -> Iterator[tuple[str, str, object]]:
    """The attribute, scope and default of each key that has a default. networkx applies none of them."""
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if tag == "graph":  # keys come first
            return
        if event == "end" and tag == "key" and (default := element.findtext("{*}default", "").strip()):
            value = _NUMBER_TYPES.get(element.get("attr.type", ""), str)(default)
            yield element.get("attr.name", ""), element.get("for", "all"), value


def _owner_of(attribute: str, owners: dict[str, list[dict[str, Any]]]) -> str:
    """What takes the default of a key that is for everything. A payoff on all of them would count twice."""
    users = [owner for owner, items in owners.items() if any(attribute in data for data in items)]
    usual = _USUAL_OWNER.get(attribute, "")
    if attribute != "payoff":
        return usual or (users[0] if len(users) == 1 else "")
    if "edge" in users and "node" in users:
        warn('the default payoff is given to edges only, not to nodes. Say which with for="edge" on its key.')
    return "node" if users == ["node"] else usual
