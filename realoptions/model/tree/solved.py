"""A model that is solved by rolling back one exact tree."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, Labels
from realoptions.model.base import BEST_FIXED, OPTIMAL, TreeModel
from realoptions.model.solved import Accounts, FixedPlan, Route, Rule, Solved, Start
from realoptions.model.tree.route import follow, follow_under_truth
from realoptions.model.tree.rules import describe
from realoptions.model.tree.sketch import TreeSketch, sketch_tree
from realoptions.tree.beliefs import Truths, is_linear
from realoptions.tree.distribution import Distribution, distribution
from realoptions.tree.fixed import FixedPolicy, best_fixed
from realoptions.tree.paths import PathIndex, flow, paths_below
from realoptions.tree.rollback import Solution, rollback
from realoptions.tree.structure import Tree

if TYPE_CHECKING:
    from realoptions.model.plan.accounts import Entry


@dataclass(frozen=True, eq=False)
class PathList:
    """One entry for each path, in the order that a drawing shows them, and each truth that it leaves open."""

    edges: Ints  # of shape (paths, depth), padded with -1
    number: Ints  # among all paths of the model, from 1
    text: Sequence[str]
    truth: Ints
    probability: Floats  # of the path and the truth together, if the path's decisions are taken
    on_policy: Bools
    total: Floats


class TreeAccounts(Accounts):
    """Yearly cash flows that can also be told path by path, and branch by branch."""

    @property
    @abstractmethod
    def base_year(self) -> int: ...

    @property
    @abstractmethod
    def stages(self) -> Sequence[str]: ...

    @abstractmethod
    def of_paths(self, paths: PathList, rows: slice) -> Iterator["Entry"]:
        """The flows of some rows of a list of paths. An entry's `paths` count from the first of them."""

    @abstractmethod
    def changes(self, edges: Ints, truths: Ints) -> list[tuple[int, "Entry"]]:
        """What each edge adds to a path under the truth beside it, with a sign.

        One that abandons parks takes back their old flows.
        """

    @abstractmethod
    def counts(self) -> tuple[Ints, Ints]:
        """Per edge: the payments among its `changes`, and the most parks that may be among them."""


@dataclass(frozen=True, eq=False)
class SolvedTree(Solved):
    """Callers may read the shape of `tree`, but ask this class for what a path or a policy adds up to."""

    model: TreeModel
    solution: Solution

    @property
    def tree(self) -> Tree:
        return self.solution.tree

    @cached_property
    def truths(self) -> Truths:
        """What each branch really pays, and what is believed. A model without unknowns has one truth."""
        return self.model.expansion.truths or Truths.single(self.tree)

    @property
    def exact_tree(self) -> Self:
        return self

    @property
    def accounts(self) -> TreeAccounts | None:
        return None

    @property
    def value(self) -> float:
        return float(self.solution.value[0])

    @property
    def options(self) -> Mapping[str, float]:
        if self.tree.asks(0).kind != "decision":
            return {}
        return {name: float(worth) for name, worth in self.solution.options().items()}

    @property
    def best(self) -> tuple[str, ...]:
        if self.tree.asks(0).kind != "decision":
            return ()
        return tuple(self.tree.label(edge) for edge in self.tree.edges_of(0) if self.solution.best[edge])

    @property
    def paths(self) -> int:
        return int(paths_below(self.tree)[0])

    @property
    def policy(self) -> tuple[Rule, ...]:
        return describe(self.model, self.solution.best, self.solution.chosen)

    @property
    def says_stop(self) -> bool:
        return self.strategy == OPTIMAL and self.best == (self.model.stop_option,) and len(self.options) > 1

    @cached_property
    def started(self) -> Bools:
        """The chosen edges, but with the best first option other than stopping."""
        stop, chosen = self.model.stop_option, self.solution.chosen.copy()
        others = {name: worth for name, worth in self.options.items() if name != stop}
        if stop and others and self.strategy == OPTIMAL:
            option = max(others, key=lambda name: self.model.criterion.sign * others[name])
            chosen[self.tree.edges_of(0)] = [name == option for name in self.tree.asks(0).branches]
        return chosen

    @property
    def if_started(self) -> Start | None:
        if not self.says_stop:
            return None
        chosen, best, first_edges = self.started, self.solution.best.copy(), self.tree.edges_of(0)
        best[first_edges] = chosen[first_edges]
        first = int(chosen[first_edges].argmax())
        option = self.tree.asks(0).branches[first]
        value, fixed = self.options[option], self._plan_of(self._best_fixed(first))
        policy = describe(self.model, best, chosen)
        return Start(option, value, self._capital(chosen), policy, self.flexibility_over(fixed, value))

    @cached_property
    def distribution(self) -> Distribution:
        return distribution(self.tree, self.solution.chosen, self.truths)

    @property
    def capital(self) -> float:
        return self._capital(self.solution.chosen)

    def _capital(self, chosen: Bools) -> float:
        return float(self.chance_of_edges(chosen) @ self.model.capital)

    def chance_of_edges(self, chosen: Bools) -> Floats:
        """Per edge, the chance that a policy passes along it."""
        weight = chosen * self.tree.probability
        chance: Floats = flow(self.tree, weight)[self.tree.parent] * weight
        return chance

    @property
    def fixed_plan(self) -> FixedPlan | None:
        return self._plan_of(self._fixed)

    @cached_property
    def _fixed(self) -> FixedPolicy | None:
        return self._best_fixed(None)

    def _best_fixed(self, first: int | None) -> FixedPolicy | None:
        return best_fixed(self.solution, first) if self.model.criterion.chance == "mean" else None

    def _plan_of(self, fixed: FixedPolicy | None) -> FixedPlan | None:
        if fixed is None:
            return None
        return FixedPlan(fixed.value, fixed.by_name(self.tree), fixed.proven, fixed.blind)

    def under_fixed_plan(self) -> Self:
        assert self._fixed
        return self._restricted(BEST_FIXED, self._fixed.allowed(self.tree))

    def under(self, strategy: str) -> Solved:
        if strategy not in self.model.strategies and strategy in self._standard:
            # Its rules are plain options, so the same tree serves.
            return self._restricted(strategy, self.tree.allow(self._standard[strategy]))
        return super().under(strategy)

    @cached_property
    def _standard(self) -> Mapping[str, Mapping[str, str]]:
        return self.model.standard_strategies()

    def _restricted(self, strategy: str, allowed: Bools) -> Self:
        return replace(self, strategy=strategy, solution=rollback(self.tree, self.model.criterion, allowed))

    @property
    def committed_strategy(self) -> str:
        model, first = self.model, self.tree.asks(0).name
        going = [name for name, rules in self._standard.items() if rules[first] != model.stop_option]
        return max(going, key=lambda name: model.criterion.sign * self.under(name).value, default=OPTIMAL)

    def sketch(
        self, *, depth: int | None = None, policy_only: bool = False, subtree: Route = ()
    ) -> TreeSketch:
        return sketch_tree(self, depth, policy_only, subtree, rows=0)

    def browsable(self, depth: int, rows: int) -> TreeSketch:
        return sketch_tree(self, depth, False, (), rows)

    def follow(self, route: Route, *, to_end: bool) -> list[int]:
        """The edges along a route. Unless `to_end`, it halts after the last step named."""
        return follow(self.tree, self.started, route, to_end=to_end)

    def follow_under_truth(self, route: Route) -> tuple[list[int], int]:
        """The edges of a whole path, and the truth that the route names, or else the likeliest."""
        return follow_under_truth(self.tree, self.truths, self.started, route)

    def worth_along(self, edges: Sequence[int]) -> tuple[float, float]:
        """For some edges from the root: the payoff of the last, and the value of a whole path so begun.

        Both go by what is believed after the last, which may put another value on the earlier payoffs.
        """
        if not edges:
            return 0.0, self.value
        payoffs = self.truths.tree.payoff[list(edges), :, 0] @ self.truths.after[edges[-1]]
        # Under any other criterion the tree's own payoffs revalue the earlier ones as they go.
        so_far = payoffs if is_linear(self.model.criterion) else self.tree.payoff[list(edges)]
        return float(payoffs[-1]), float(so_far.sum() + self.solution.value[self.tree.child[edges[-1]]])

    def index_paths(self, *, policy_only: bool) -> PathIndex:
        return PathIndex(self.tree, self.solution.chosen if policy_only else None)

    def list_paths(self, *, policy_only: bool) -> PathList:
        index = self.index_paths(policy_only=policy_only)
        return self.some_paths(index, 0, index.count)

    def some_paths(self, index: PathIndex, start: int, stop: int) -> PathList:
        tree, truths, (paths, position) = self.tree, self.truths, index.take(start, stop)
        last = paths.max(axis=1, initial=-1)  # edges are numbered onward from the root
        belief = truths.after[last] if paths.size else truths.after_path([])[None]
        rows, truth = np.nonzero(belief > 0)
        # In each of these arrays the padding, -1, takes the entry that is appended.
        text = [" > ".join(filter(None, row)) for row in self._edge_labels[paths].tolist()]
        probability = np.append(tree.probability, 1)[paths].prod(axis=1)
        if truths.unknowns:
            paths, position, text = paths[rows], position[rows], [text[row] for row in rows.tolist()]
            probability = probability[rows] * belief[rows, truth]
        return PathList(
            edges=paths,
            number=position + 1,
            text=text,
            truth=truth,
            probability=probability,
            on_policy=np.logical_and.reduce(np.append(self.solution.chosen, True)[paths], axis=1),
            total=np.where(paths >= 0, truths.tree.payoff[paths, truth[:, None], 0], 0).sum(axis=1),
        )

    def count_outcomes(self, *, policy_only: bool) -> float:
        """How many entries a list of the paths has. It may be too many to count exactly."""
        tree = self.tree
        taken = self.solution.chosen if policy_only else np.ones(len(tree.child), bool)
        last = np.flatnonzero(taken & (tree.fan[tree.child] == 0))
        with np.errstate(over="ignore", invalid="ignore"):
            return float(flow(tree, taken)[tree.parent[last]] @ (self.truths.after[last] > 0).sum(axis=1))

    @cached_property
    def _edge_labels(self) -> Labels:
        labels = [branch for question in self.tree.questions for branch in question.branches]
        by_edge: Labels = np.array([*labels, None], object)[np.append(self.tree.branch_numbers()[0], -1)]
        return by_edge
