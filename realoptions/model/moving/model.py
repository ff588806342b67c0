"""A plan with moving forecasts as a model."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from realoptions.arrays import Labels, Progress
from realoptions.errors import InputError, warn
from realoptions.language.scope import Scope, Trials
from realoptions.model.base import BEST_FIXED, OPTIMAL, Appraisal, BuiltPark, Model, Rules, TreeModel
from realoptions.model.farm.parks import Farm
from realoptions.model.moving.blocks import Block, expand_block, outline, plan_blocks
from realoptions.model.moving.decisions import Policy, find_policy
from realoptions.model.moving.estimates import BatchMeans
from realoptions.model.moving.market import Market
from realoptions.model.plan.cautions import warn_of_doubts
from realoptions.model.plan.model import Plan, built_in_strategies, stop_at_root
from realoptions.model.plan.schema import PlanSpec
from realoptions.model.sampling import DEFAULT_SCENARIOS
from realoptions.progress import tracked
from realoptions.scenarios.shocks import Batch
from realoptions.tree.rollback import Criterion
from realoptions.warned import warned_property

if TYPE_CHECKING:
    from realoptions.model.plan.accounts import PolicyFlows
    from realoptions.model.solved import Route, Solved

_ROUGH_SCENARIOS = 1024


def moving_plan(plan: Plan) -> "MovingPlan":
    """The model for a plan in which some forecast has a volatility."""
    model = MovingPlan(**_shared_fields(plan), written=plan)
    model.market.correlation(model.scope())  # an impossible matrix is refused as the file is read
    return model


def _shared_fields(model: Model) -> dict[str, Any]:
    return {each.name: getattr(model, each.name) for each in fields(Model)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MovingPlan(Model):
    written: Plan  # its own parameters are not used, but its rules are those of the strategy being followed
    scenarios: int = DEFAULT_SCENARIOS
    seed: int = 0

    described_as = "a plan with moving forecasts"
    map_points = 7

    @cached_property
    def plan(self) -> Plan:
        """Its stages and parks. Valued alone, it would take each forecast to be certain."""
        return replace(self.written, **_shared_fields(self))

    @cached_property
    def market(self) -> Market:
        return Market(self.plan)

    @cached_property
    def is_still(self) -> bool:
        return self.market.is_still(self.scope())

    @warned_property
    def outline(self) -> Block:
        sketched = outline(self.market, self.scope())
        warn_of_doubts(self.plan, sketched.expansion)
        base_year = self.market.base_year
        if early := [stage for stage in self.plan.stages if stage.year and stage.year < base_year]:
            warn(
                f"stage '{early[0].name}' is in {early[0].year}, but prices move only after `base_year`, "
                f"which is {base_year}. Until then they are taken to be certain.",
                early[0].place,
            )
        return sketched

    @property
    def begins_with_moves(self) -> bool:
        """Whether prices move before the first decision, so that no one first option is the best."""
        year = self.outline.expansion.tree.asks(0).year or 0
        return year > self.market.base_year and not self.is_still

    @cached_property
    def batches(self) -> list[list[Batch]]:
        """The batches of each block."""
        return plan_blocks(self.outline, self.scenarios, self.seed)

    @warned_property
    def first_block(self) -> Block:
        return expand_block(self.market, self.scope(), self.batches[0])

    def blocks(self, parameters: Scope | None = None) -> Iterator[Block]:
        """At the model's own parameters, a single block is expanded only once."""
        if parameters is None and len(self.batches) == 1:
            yield self.first_block
            return
        for batches in self.batches if parameters else tracked("Valuing", self.batches):
            yield expand_block(self.market, parameters or self.scope(), batches)

    @warned_property
    def first_policy(self) -> Policy:
        return find_policy(self.first_block)

    @warned_property
    def means(self) -> BatchMeans:
        _ = self.outline  # for its warnings
        if len(self.batches) == 1:
            return BatchMeans.of(self.first_block, self.first_policy)
        return self._means(None)

    def _means(self, parameters: Scope | None) -> BatchMeans:
        # `map` lets go of each block before the next is made.
        return BatchMeans.joined(map(lambda x: BatchMeans.of(x, find_policy(x)), self.blocks(parameters)))  # noqa: C417

    @property
    def solved(self) -> "Solved":
        from realoptions.model.moving.solved import SolvedScenarios

        return self.plan.solved if self.is_still else SolvedScenarios(self, self.strategy)

    def appraise(self, trials: Trials, *, strict: bool = True, progress: Progress | None = None) -> Appraisal:
        if not self._samples(trials):
            return self.plan.appraise(trials, strict=strict, progress=progress)
        if not trials:
            return _appraisal(self.means)
        found, count = [], max(map(len, trials.values()))
        for index in range(count):
            found.append(self._try({name: x[index : index + 1] for name, x in trials.items()}, strict))
            if progress:
                progress(index + 1, count)
        return Appraisal.joined(found, list(self.appraise({}).options) if not count else ())

    def _samples(self, varied: Collection[str]) -> bool:
        return not self.is_still or not self.market.moved_by.isdisjoint(varied)

    def rough(self, varied: Collection[str]) -> Self | None:
        return self._rough if self._samples(varied) else None

    @cached_property
    def _rough(self) -> Self:
        return replace(self, scenarios=_ROUGH_SCENARIOS) if self.scenarios > _ROUGH_SCENARIOS else self

    @property
    def decisions(self) -> Sequence[str]:
        """A later decision has no one best option, since it turns on the prices of its year."""
        if self.is_still:
            return self.plan.decisions
        root = self.outline.expansion.tree.asks(0)
        return [root.name] if root.kind == "decision" and not self.begins_with_moves else []

    def decide(
        self, trials: Trials, decision: str | None, progress: Progress | None
    ) -> tuple[Appraisal, Labels]:
        if self._samples(trials):
            return super().decide(trials, decision, progress)
        return self.plan.decide(trials, decision, progress)

    def no_such_decision(self, name: str) -> InputError:
        if name in self.plan.decisions or any(name == stage.written_name for stage in self.plan.stages):
            cause = (
                f"the best option at '{name}' turns on the prices of its year. `value` gives those prices."
            )
            return InputError(cause, self.place)
        return super().no_such_decision(name)

    def judged_by(self, criterion: Criterion, purpose: str) -> Self:
        if not self.is_still:
            raise self.refusal(purpose)
        return replace(self, criterion=criterion)

    def flows_once_started(self, trials: Trials) -> Iterator["PolicyFlows"]:
        from realoptions.model.moving.solved import SolvedScenarios

        if not self._samples(trials):
            yield from self.plan.flows_once_started(trials)
            return
        for values in zip(*trials.values(), strict=True) if trials else [()]:
            tried = (
                self.with_parameters(dict(zip(trials, map(float, values), strict=True))) if trials else self
            )
            yield SolvedScenarios(tried, self.strategy).accounts.policy_flows()

    def parks_built(self, route: "Route") -> Iterator[BuiltPark]:
        return self.plan.parks_built(route)

    @property
    def simulated_inputs(self) -> set[str]:
        return self.plan.simulated_inputs

    @property
    def strategy_names(self) -> list[str]:
        """Stopping between two years of one stage is left out, but can be asked for by name."""
        midway = {
            f"stop after {x.name}" for x, y in pairwise(self.plan.stages) if x.written_name == y.written_name
        }
        return [name for name in super().strategy_names if name not in midway or name == self.strategy]

    def _try(self, trial: Trials, strict: bool) -> Appraisal:
        for name in trial:
            self.check_parameter(name)
        try:
            return _appraisal(self._means(self.scope(trial)))
        except InputError:
            if strict:
                raise
            return Appraisal(np.full(1, np.nan), {})

    def sampled_with(self, scenarios: int | None, seed: int | None) -> Self:
        return replace(self, scenarios=scenarios or self.scenarios, seed=self.seed if seed is None else seed)

    def following(self, strategy: str | Mapping[Hashable, str]) -> Self:
        if strategy == self.strategy:
            return self
        if not isinstance(strategy, str) or strategy == OPTIMAL or strategy in self.written_strategies:
            written = self.plan.following(strategy)
            return replace(self, written=written, strategy=written.strategy)
        rules = self.standard_strategies().get(strategy)
        if strategy == BEST_FIXED and (fixed := self.following(OPTIMAL).solved.fixed_plan):
            rules = fixed.choices
        if rules is None:
            raise self.no_such_strategy(strategy)
        return replace(self, written=replace(self.plan, rules=rules), strategy=strategy)

    def standard_strategies(self) -> dict[str, Rules]:
        return built_in_strategies(self.plan.stages, self.outline.expansion)

    def as_tree(self, purpose: str) -> TreeModel:
        if self.is_still:
            return self.plan
        raise self.refusal(purpose)

    def refusal(self, purpose: str, needs: str = "a plan or a tree") -> InputError:
        cause = (
            f"{purpose} needs forecasts that are certain, and '{self.market.names[0]}' has a `volatility`."
        )
        return InputError(cause, self.place)

    @property
    def effort(self) -> int:
        columns = sum(batch.size for block in self.batches for batch in block)
        return max(1, len(self.outline.expansion.tree.child)) * self.plan.width * columns

    @property
    def trials_at_once(self) -> int:
        return 1

    @property
    def fingerprint(self) -> tuple[object, object]:
        return [self.scenarios, self.seed], self.strategy if self.strategy == OPTIMAL else self.plan.rules

    @property
    def stop_option(self) -> str | None:
        return None if self.begins_with_moves else stop_at_root(self.outline.expansion)

    @property
    def basis(self) -> str:
        return self.plan.basis

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self.plan.assumptions

    @property
    def settings(self) -> PlanSpec:
        return self.plan.spec

    @property
    def farms(self) -> Sequence[Farm]:
        return self.plan.farms

    @property
    def written_strategies(self) -> Mapping[str, Rules]:
        return self.plan.strategies


def _appraisal(means: BatchMeans) -> Appraisal:
    options = {name: worth.mean(keepdims=True) for name, worth in means.options.items()}
    return Appraisal(means.taken.mean(keepdims=True), options)
