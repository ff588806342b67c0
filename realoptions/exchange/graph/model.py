"""A networkx graph as a model."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from realoptions.errors import InputError, suggest
from realoptions.exchange.graph.reader import Graph, from_graph
from realoptions.language.scope import Scope
from realoptions.model.base import Expansion, TreeModel
from realoptions.tree.structure import Tree


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GraphModel(TreeModel):
    """Its rules are plain options, for a decision's name or for one node's key."""

    tree: Tree
    keys: Sequence[Hashable]  # the graph's key for each node that has branches
    at_nodes: Mapping[int, str] = field(default_factory=dict)

    def following(self, strategy: str | Mapping[Hashable, str]) -> Self:
        if isinstance(strategy, str):
            model = super().following(strategy)
            return model if model is self else replace(model, at_nodes={})
        names = {question.name for question in self.tree.questions}
        nodes = {key: node for node, key in enumerate(self.keys) if key in strategy and key not in names}
        by_name = {key: option for key, option in strategy.items() if key not in nodes}
        return replace(super().following(by_name), at_nodes={nodes[key]: str(strategy[key]) for key in nodes})

    def expand(self, scope: Scope) -> Expansion:
        tree = replace(
            self.tree, payoff=self.tree.payoff[:, None], probability=self.tree.probability[:, None]
        )
        if not self.rules and not self.at_nodes:
            return Expansion(tree)
        allowed = self.tree.allow(self.rules)
        for node, option in self.at_nodes.items():
            question = tree.asks(node)
            if question.kind != "decision" or option not in question.branches:
                hint = suggest(option, question.branches) if question.kind == "decision" else ""
                raise InputError(f"node {self.keys[node]!r} has no option '{option}'.{hint}")
            allowed[tree.edges_of(node)] = np.array(question.branches) == option
        return Expansion(tree, allowed[:, None])


def read_graph(graph: Graph) -> GraphModel:
    tree, keys = from_graph(graph)
    name, currency = str(graph.graph.get("name") or "graph"), str(graph.graph.get("currency", ""))
    return GraphModel(name=name, currency=currency, tree=tree, keys=keys)
