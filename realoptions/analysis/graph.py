"""Any plan or tree as a networkx graph."""

from realoptions.exchange.graph.convert import Graph, to_graph
from realoptions.loader import Source, load_tree
from realoptions.model.objective import rule_of


def to_networkx(source: Source, *, merged: bool | None = None) -> Graph:
    """The solved tree as a `DiGraph` with root 0, which can be edited and rolled back in its turn.

    With `merged`, paths that reach the same state share a node. By default only a huge tree is merged.
    """
    model = load_tree(source, "a graph")
    graph = to_graph(model.solution, merged)
    graph.graph.update(name=model.name, currency=model.currency, rule=rule_of(model.criterion))
    return graph
