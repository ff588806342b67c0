"""Any plan or tree as a networkx graph."""

from realoptions.exchange.graph.reader import Graph
from realoptions.exchange.graph.writer import model_graph
from realoptions.loader import Source, load_tree


def to_networkx(source: Source, *, merged: bool | None = None) -> Graph:
    """Give a solved plan or tree as a networkx graph, which can be edited and valued in its turn.

    Parameters
    ----------
    source : Model, networkx.DiGraph, path or str
        A plan or a tree: a loaded model, a file, or the name of a bundled model.
    merged : bool, optional
        Whether paths that reach the same state share a node. By default they do so only
        if the graph would otherwise pass 250,000 nodes.

    Returns
    -------
    networkx.DiGraph
        Its keys are integers and its root is 0. Nodes have a `kind`, a `name` and the `value` of
        what is still to come. Edges have a `name`, a `payoff` in the model's currency, and either
        a `probability` or, at a decision, whether they are among the `best`.

    Raises
    ------
    InputError
        If the model is faulty, is a lattice or has moving forecasts, or if `merged` is False and the graph
        is too large.

    Examples
    --------
    >>> import realoptions as ro
    >>> graph = ro.to_networkx("wildcatter")
    >>> round(graph.nodes[0]["value"], 6)
    22.5
    """
    return model_graph(load_tree(source, "a graph"), merged)
