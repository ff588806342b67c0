"""A plan with moving forecasts under one policy."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.model.base import BEST_FIXED, OPTIMAL, Rules
from realoptions.model.funding import Funding, funding_of
from realoptions.model.moving.accounts import ScenarioAccounts
from realoptions.model.moving.blocks import Block
from realoptions.model.moving.decisions import Policy, find_policy
from realoptions.model.moving.estimates import BatchMeans, is_too_close, scenarios_to_settle
from realoptions.model.moving.fans import find_fans
from realoptions.model.moving.journeys import Journeys, travel
from realoptions.model.moving.model import MovingPlan
from realoptions.model.moving.sketch import sketch_journeys
from realoptions.model.moving.triggers import as_rules, find_triggers
from realoptions.model.moving.what_if import ScenarioWhatIf
from realoptions.model.plan.offers import first_in_rank
from realoptions.model.sampling import Fan, Precision, Trigger, standard_error
from realoptions.model.solved import FixedPlan, Flexibility, Route, Rule, Solved, Start
from realoptions.model.tree.sketch import TreeSketch
from realoptions.tree.distribution import Distribution
from realoptions.tree.fixed import best_fixed
from realoptions.tree.paths import flow
from realoptions.tree.rollback import rollback
from realoptions.tree.structure import Ranking

_MOST_ENDS = 40  # of a tree to browse: further on, too few journeys are left for their mean to hold


@dataclass(frozen=True, eq=False)
class SolvedScenarios(Solved):
    model: MovingPlan
    choices: Rules | None = None  # plain options that narrow the tree, as those of a built-in strategy do
    _travelled: dict[str | None, Journeys] = field(default_factory=dict)

    @cached_property
    def means(self) -> BatchMeans:
        if self.choices is None:
            return self.model.means
        if len(self.model.batches) == 1:
            return BatchMeans.of(self.model.first_block, self._policy)
        return BatchMeans.joined(map(self._means_in, self.model.blocks()))

    def _means_in(self, block: Block) -> BatchMeans:
        return BatchMeans.of(block, find_policy(block, _left_open(block, self.choices or {})))

    @cached_property
    def _policy(self) -> Policy:
        if self.choices is None:
            return self.model.first_policy
        return find_policy(self.model.first_block, _left_open(self.model.first_block, self.choices))

    @property
    def value(self) -> float:
        return float(self.means.taken.mean())

    @property
    def standard_error(self) -> float:
        return standard_error(self.means.taken)

    @property
    def options(self) -> Mapping[str, float]:
        return {name: float(worth.mean()) for name, worth in self.means.options.items()}

    @property
    def best(self) -> tuple[str, ...]:
        return self.means.best

    @property
    def precision(self) -> Precision:
        means, blocks = self.means, self.model.batches
        scenarios = sum(batch.size for block in blocks for batch in block[1:])
        errors = {name: standard_error(worth) for name, worth in means.options.items()}
        found = Precision(scenarios, blocks[0][0].size, self.model.seed, errors)
        if means.runner_up is None:
            return found
        lead = means.taken - means.options[means.runner_up]
        found = replace(found, lead_error=standard_error(lead))
        if not is_too_close(lead):
            return found
        rivals = means.best[0], means.runner_up
        return replace(found, too_close=rivals, scenarios_needed=scenarios_to_settle(lead, scenarios))

    @property
    def journeys(self) -> Journeys:
        return self._travel(None)

    @property
    def started(self) -> Journeys:
        """The journeys, but with the best first option other than stopping."""
        return self._travel(self.means.runner_up if self.says_stop else None)

    def _travel(self, first: str | None) -> Journeys:
        """After a first option, by default the best."""
        first = first or next(iter(self.best), None)
        if first not in self._travelled:
            branch = None if first is None else list(self.options).index(first)
            self._travelled[first] = travel(self.model.first_block, self._policy.chosen, branch)
        return self._travelled[first]

    @cached_property
    def triggers(self) -> tuple[Trigger, ...]:
        return find_triggers(self.started)

    @property
    def policy(self) -> tuple[Rule, ...]:
        return as_rules(find_triggers(self.journeys) if self.says_stop else self.triggers)

    @property
    def says_stop(self) -> bool:
        return self.strategy == OPTIMAL and self.best == (self.model.stop_option,) and len(self.options) > 1

    @property
    def if_started(self) -> Start | None:
        option = self.means.runner_up
        if option is None or not self.says_stop:
            return None
        fixed, value = self._fixed_after(list(self.options).index(option)), self.options[option]
        flexibility = fixed._flexibility_lost(self.means.options[option])
        return Start(option, value, self.started.capital, as_rules(self.triggers), flexibility)

    @cached_property
    def distribution(self) -> Distribution:
        totals = self.journeys.total
        return Distribution.of(totals, np.full(len(totals), 1 / len(totals)), exact=False)

    @property
    def fans(self) -> tuple[Fan, ...]:
        return find_fans(self.started, self.funding(started=True))

    def funding(self, *, started: bool = False) -> Funding:
        journeys = self.started if started else self.journeys
        return funding_of(ScenarioAccounts(journeys).policy_flows(), self.model.plan.stage_years)

    @property
    def what_if(self) -> ScenarioWhatIf:
        return ScenarioWhatIf(self.model)

    @cached_property
    def accounts(self) -> ScenarioAccounts:
        return ScenarioAccounts(self.started)

    @property
    def sampled(self) -> bool:
        return True

    @property
    def mean(self) -> float:
        return self.value

    @property
    def capital(self) -> float:
        return self.journeys.capital

    @property
    def fixed_plan(self) -> FixedPlan:
        fixed = self._fixed
        return FixedPlan(fixed.value, fixed.choices or {}, proven=_same_shape_always(self.model.first_block))

    def under_fixed_plan(self) -> "SolvedScenarios":
        return self._fixed

    @cached_property
    def _fixed(self) -> "SolvedScenarios":
        return self._fixed_after(None)

    def _fixed_after(self, first: int | None) -> "SolvedScenarios":
        """Choices made in advance earn the mean of their payoffs, so the tree of means finds the best."""
        block = self.model.first_block
        tree, fitted = block.expansion.tree, slice(block.outlook.fitted)
        mean = replace(
            tree,
            payoff=tree.payoff[:, fitted].mean(axis=1),
            probability=tree.probability[:, fitted].mean(axis=1),
        )
        choices = best_fixed(rollback(mean), first).by_name(mean)
        rankings = {name: x if isinstance(x, Ranking) else Ranking.of([x]) for name, x in choices.items()}
        return SolvedScenarios(self.model, BEST_FIXED, rankings)

    @property
    def flexibility(self) -> Flexibility | None:
        return self._fixed._flexibility_lost(self.means.taken) if self.strategy == OPTIMAL else None

    def _flexibility_lost(self, flexible: Floats) -> Flexibility:
        """Asked of a fixed plan. A gain that the scenarios cannot tell from nothing counts as nothing."""
        gain, choices = flexible - self.means.taken, self.choices or {}
        if gain.mean() <= 1e-7 * abs(flexible.mean()) or is_too_close(gain):
            return Flexibility(0.0, float(flexible.mean()), choices, proven=True)
        return Flexibility(
            float(gain.mean()), self.value, choices, _same_shape_always(self.model.first_block)
        )

    def under(self, strategy: str) -> Solved:
        standard = self.model.standard_strategies()
        if strategy in standard and strategy not in self.model.written_strategies:
            return SolvedScenarios(self.model, strategy, standard[strategy])
        return super().under(strategy)

    @property
    def committed_strategy(self) -> str:
        return "build everything"

    def sketch(
        self, *, depth: int | None = None, policy_only: bool = False, subtree: Route = ()
    ) -> TreeSketch:
        return sketch_journeys(self, self._travel, depth, policy_only, subtree, rows=0)

    def browsable(self, depth: int, rows: int) -> TreeSketch:
        return sketch_journeys(self, self._travel, depth, False, (), min(rows, _MOST_ENDS))


def _left_open(block: Block, choices: Rules) -> Bools:
    """The edges that some plain choices leave open. Where a choice is not offered, the decision is free."""
    tree, offered = block.expansion.tree, block.expansion.allowed
    allowed = np.ones((len(tree.child), 1), bool) if offered is None else offered.copy()
    for level in tree.levels:
        question = tree.asks(level.nodes.start)
        if level.kind == "decision" and isinstance(ranking := choices.get(question.name), Ranking):
            level.block(allowed)[:] = first_in_rank(ranking, question.branches, level.block(allowed))
    reached = flow(tree, np.logical_or.reduce(allowed, axis=1)) > 0
    for level in tree.levels:  # where the choices never lead, any option will do, and needs no regression
        if level.kind == "decision" and not reached[level.nodes].any():
            level.block(allowed)[1:] &= ~np.logical_or.accumulate(level.block(allowed)[:-1])
    return allowed


def _same_shape_always(block: Block) -> bool:
    """Whether no price changes a probability, or what is offered."""
    probability = block.expansion.tree.probability[:, : block.outlook.fitted]
    return block.expansion.allowed is None and bool((probability == probability[:, :1]).all())
