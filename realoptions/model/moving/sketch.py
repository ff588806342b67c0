"""A sampled policy as a tree that can be drawn, with a fan wherever prices move between decisions.

Each twig stands for the journeys that come to it, and its value is their mean. After the first decision,
only the options that the policy takes in some scenario are drawn.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.errors import InputError, suggest
from realoptions.farm.returns import years_of
from realoptions.model.moving.accounts import ScenarioAccounts
from realoptions.model.moving.journeys import Journeys
from realoptions.model.moving.triggers import price_conditions
from realoptions.model.solved import Route, Solved, route_steps
from realoptions.model.tree.sketch import TreeSketch, Twig, unfold_to_fit

_FAN = -1  # stands in a twig's `edges` for a move of the prices
_RAREST = 0.002  # of the journeys at a decision: an option that is taken less often is not drawn
_MOST_PRICES = 2


@dataclass(frozen=True, eq=False)
class _Party:
    """The journeys that have come to one twig."""

    journeys: Journeys
    who: Ints
    year: int  # up to which the prices have moved
    steps: int = 0  # edges of the tree so far


def sketch_journeys(
    solved: Solved,
    starting_with: Callable[[str | None], Journeys],
    depth: int | None,
    policy_only: bool,
    subtree: Route,
    rows: int,
) -> TreeSketch:
    """`starting_with` gives the journeys after a first option, or for None those of the policy."""
    sketcher = _Sketcher(solved, starting_with, policy_only)
    root, start = sketcher.root(), []
    if isinstance(subtree, int):
        raise InputError("with moving forecasts the paths have no numbers. Name the branches.")
    for step in route_steps(subtree) if isinstance(subtree, str) else subtree:
        root = sketcher.after(root, step)
        start.append(root.branch)
    twigs = unfold_to_fit(root, sketcher.unfold, depth, rows)
    return TreeSketch(
        solved.model, twigs, tuple(start), solved.error_of_starting, lambda: sketcher.mean_flows(twigs)
    )


@dataclass(eq=False)
class _Sketcher:
    solved: Solved
    starting_with: Callable[[str | None], Journeys]
    policy_only: bool
    parties: dict[Twig, _Party] = field(default_factory=dict)

    @cached_property
    def journeys(self) -> Journeys:
        return self.starting_with(None)

    def root(self) -> Twig:
        party = _Party(self.journeys, np.arange(self.journeys.count), self.journeys.block.market.base_year)
        return self._twig(party, (), self.solved.value)

    def after(self, twig: Twig, step: str) -> Twig:
        """The twig at the end of a named branch, passing through a fan if there is one."""
        self.unfold(twig, twig.left_out)
        if twig.moves:
            return self.after(twig.children[0], step)
        named = {name: x for x in twig.children for name in (x.branch, f"{twig.name}={x.branch}")}
        if step not in named:
            drawn = [child.branch for child in twig.children]
            raise InputError(f"there is no branch '{step}' at '{twig.name}'.{suggest(step, drawn)}")
        return named[step]

    def unfold(self, parent: Twig, room: int) -> None:
        party = self.parties[parent]
        if parent.moves:
            moved = _Party(party.journeys, party.who, self._year_at(parent.node), party.steps)
            parent.children = [self._twig(moved, (*parent.edges, _FAN), parent.value)]
            parent.children[0].probability, parent.children[0].remark = None, self._price_ranges(moved)
        elif not parent.edges and self.solved.options:
            parent.children = [self._first_option(party, name) for name in self._first_options()][:room]
        else:
            parent.children = self._branches(parent, party)[:room]
        parent.left_out -= len(parent.children)
        for child in parent.children:
            child.detours = parent.detours if child.best else parent.detours + 1

    def _first_options(self) -> list[str]:
        return [name for name in self.solved.options if name in self.solved.best or not self.policy_only]

    def _first_option(self, party: _Party, name: str) -> Twig:
        journeys = self.starting_with(name)
        onward = _Party(journeys, party.who, party.year, 1)
        twig = self._twig(onward, (int(journeys.edges[0, 0]),), self.solved.options[name])
        twig.branch, twig.best = name, name in self.solved.best
        return twig

    def _branches(self, parent: Twig, party: _Party) -> list[Twig]:
        journeys, taken, twigs = party.journeys, party.journeys.edges[party.who, party.steps], []
        conditions: Mapping[int, str] = {}
        if parent.kind == "decision":
            conditions = price_conditions(journeys.block, party.year, journeys.scenario[party.who], taken)
        edges = self._edges_taken(party, parent.kind == "decision")
        for edge in edges:
            who = party.who[taken == edge]
            value = float(journeys.total[who].mean()) if len(edges) > 1 else parent.value
            twig = self._twig(
                _Party(journeys, who, party.year, party.steps + 1), (*parent.edges, edge), value
            )
            twig.branch, twig.remark = journeys.block.expansion.tree.label(edge), conditions.get(edge, "")
            if parent.kind == "chance":  # its own probability has no noise, as the count of journeys has
                shares = journeys.block.expansion.tree.probability[edge, journeys.scenario[party.who]]
                twig.probability = float(shares.mean())
            elif len(edges) > 1:
                twig.probability = round(len(who) / len(party.who), 3)
            twigs.append(twig)
        return twigs

    def _edges_taken(self, party: _Party, is_decision: bool) -> list[int]:
        edges, counts = np.unique(party.journeys.edges[party.who, party.steps], return_counts=True)
        return list(map(int, edges[counts >= _RAREST * len(party.who)] if is_decision else edges))

    def _twig(self, party: _Party, edges: tuple[int, ...], value: float) -> Twig:
        tree, walked = self.journeys.block.expansion.tree, party.journeys.edges[party.who]
        node = int(tree.child[walked[0, party.steps - 1]]) if party.steps else 0
        question = tree.asks(node)
        name = question.name.removeprefix(f"{question.stage}.")
        twig = Twig(node, edges, question.kind, name, value, paths=0, plan="")
        twig.reach = len(party.who) / party.journeys.count
        if question.kind != "terminal" and self._year_at(node) > party.year:
            names = self.journeys.block.market.names
            twig.kind, twig.moves, twig.left_out = "chance", True, 1
            twig.name = f"{names[0]} moves" if len(names) == 1 else "prices move"
        elif not edges and self.solved.options:
            twig.left_out, twig.plan = len(self._first_options()), " or ".join(self.solved.best)
        elif question.kind != "terminal":
            taken = self._edges_taken(party, question.kind == "decision")
            twig.left_out, twig.plan = len(taken), " or ".join(map(tree.label, taken))
        if twig.kind == "decision" and not name.endswith(f" {question.year}"):
            twig.year = question.year
        self.parties[twig] = party
        return twig

    def _year_at(self, node: int) -> int:
        return self.journeys.block.expansion.tree.asks(node).year or 0

    def _price_ranges(self, party: _Party) -> str:
        block = party.journeys.block
        prices = block.outlook.prices(party.year)[:_MOST_PRICES, party.journeys.scenario[party.who]]
        ends = [[f"{float(f'{x:.3g}'):,.15g}" for x in np.quantile(own, [0.1, 0.9])] for own in prices]
        names = block.market.names
        return ", ".join(f"{name} {low} to {high}" for name, (low, high) in zip(names, ends, strict=False))

    def mean_flows(self, twigs: list[Twig]) -> tuple[Ints, dict[str, Floats]]:
        """The years, and the flows of each twig's whole journeys, as `Explorer.flows` holds them."""
        sums = defaultdict[str, defaultdict[int, Floats]](lambda: defaultdict(lambda: np.zeros(len(twigs))))
        for journeys in dict.fromkeys(self.parties[twig].journeys for twig in twigs):
            share = np.zeros((len(twigs), journeys.count), np.float32)
            for row, party in enumerate(self.parties[twig] for twig in twigs):
                share[row, party.who] = 1 / len(party.who) if party.journeys is journeys else 0.0
            for entry in ScenarioAccounts(journeys).entries():
                for flow in entry.flows:
                    columns = [("energy_mwh", flow.energy_mwh.yearly()), ("net", flow.net())]
                    columns += [("present_value", columns[1][1] * flow.discount)]
                    columns += [(line.group, line.yearly()) for line in flow.lines]
                    years, weights = years_of([flow]), share[:, entry.paths].astype(np.float64)
                    for name, yearly in columns:
                        own = np.broadcast_to(yearly, (entry.cases, 1, len(years)))[entry.case, 0]
                        for year, means in zip(years, (weights @ own).T, strict=True):
                            sums[name][year] += means
        years_met = np.array(sorted(sums["net"]), np.intp)
        flows = {name: np.array([x[year] for year in years_met.tolist()]).T for name, x in sums.items()}
        return years_met, flows if len(years_met) else {}
