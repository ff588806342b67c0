"""A plan as a model, and the strategies that every plan has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.language.scope import Scope, Trials
from realoptions.language.unknowns import believed
from realoptions.model.base import STOP, BuiltPark, Expansion, Rules, TreeModel
from realoptions.model.farm.parks import Farm, basis_of
from realoptions.model.plan import pool
from realoptions.model.plan.cautions import stated_assumptions, warn_of_doubts
from realoptions.model.plan.expand import PlanExpansion, expand_plan
from realoptions.model.plan.forecasts import with_forecasts
from realoptions.model.plan.ledger import Ledger
from realoptions.model.plan.schema import PlanSpec
from realoptions.model.plan.stages import Option, Stage
from realoptions.model.strategy import Questions
from realoptions.tree.rollback import rollback
from realoptions.tree.structure import Ranking
from realoptions.warned import warned_property

if TYPE_CHECKING:
    from realoptions.model.plan.accounts import PolicyFlows
    from realoptions.model.plan.solved import SolvedPlan
    from realoptions.model.solved import Route


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(TreeModel):
    spec: PlanSpec
    stages: Sequence[Stage]
    ledger: Ledger
    questions: Questions

    described_as = "a plan"

    def expand(self, scope: Scope) -> PlanExpansion:
        return expand_plan(self, with_forecasts(scope, self.spec.forecasts))

    @warned_property
    def expansion(self) -> PlanExpansion:
        expansion = self.expand(self.scope())
        warn_of_doubts(self, expansion)
        return expansion

    @property
    def assumptions(self) -> tuple[str, ...]:
        return (*super().assumptions, *stated_assumptions(self))

    @property
    def solved(self) -> "SolvedPlan":
        from realoptions.model.plan.solved import SolvedPlan

        return SolvedPlan(self, self.strategy, self.solution)

    @property
    def effort(self) -> int:
        return max(1, len(self.solution.tree.child)) * self.width

    @property
    def width(self) -> int:
        return self.unknowns.count * (pool.WIDTH if self.ledger.pool else 1)

    @property
    def settings(self) -> PlanSpec:
        return self.spec

    @property
    def farms(self) -> Sequence[Farm]:
        return list(self.ledger.farms.values())

    def flows_once_started(self, trials: Trials) -> Iterator["PolicyFlows"]:
        expansion = self.expand(self.scope(trials)) if trials else self.expansion
        solution = rollback(expansion.tree, self.criterion, self.without_stopping(expansion))
        return self.flows_under(expansion, solution.chosen)

    def flows_under(self, expansion: Expansion, chosen: Bools) -> Iterator["PolicyFlows"]:
        from realoptions.model.plan.accounts import policy_flows

        return policy_flows(self, cast(PlanExpansion, expansion), chosen)

    @property
    def stage_years(self) -> dict[str, int]:
        return {stage.name: stage.year or self.ledger.base_year for stage in self.stages}

    @property
    def simulated_inputs(self) -> set[str]:
        from realoptions.model.plan.parks import simulated_inputs

        return simulated_inputs(self)

    def parks_built(self, route: "Route") -> Iterator[BuiltPark]:
        from realoptions.model.plan.parks import parks_built

        return parks_built(self, route)

    @property
    def basis(self) -> str:
        farms = basis_of(self.farms) if self.farms else ""
        return ", ".join(filter(None, [self.currency, f"present value in {self.ledger.base_year}", farms]))

    @property
    def capital(self) -> Floats:
        capital = np.zeros(len(self.solution.tree.child))
        for taken in self.expansion.commitments:
            capital[taken.edges] = believed(taken.scope, taken.capital)[:, 0]
        return capital

    @property
    def stop_option(self) -> str | None:
        return stop_at_root(self.expansion)

    def standard_strategies(self) -> dict[str, Rules]:
        return built_in_strategies(self.stages, self.expansion)


def stop_at_root(expansion: PlanExpansion) -> str | None:
    first = expansion.tree.asks(0)
    return STOP if first.kind == "decision" and STOP in first.branches else None


def built_in_strategies(stages: Sequence[Stage], expansion: PlanExpansion) -> dict[str, Rules]:
    """Build everything, and stop after each stage. To build is to take the option with the most MW."""
    mw: dict[Option, float] = {}
    for taken in expansion.commitments:
        size = sum(float(taken.scope.number(x).max()) for x in taken.option.build.values())
        mw[taken.option] = max(size, mw.get(taken.option, 0))

    def by_size(stage: Stage, sign: int) -> list[str]:
        return sorted(stage.options, key=lambda name: sign * mw.get(stage.options[name], 0))

    choices: dict[str, str] = {}
    stopping: dict[str, Rules] = {}
    for index, stage in enumerate(stages):
        if STOP in stage.options:
            name = f"stop after {stages[index - 1].name}" if index else "never start"
            later = stages[index:] if stage.when else [stage]  # it may be skipped
            stopping[name] = choices | {x.name: Ranking.of([STOP, *by_size(x, 1)]) for x in later}
        choices[stage.name] = Ranking.of(by_size(stage, -1))
        if stage.options[choices[stage.name]].final and not stage.conditions():
            break
    return {"build everything": choices, **stopping}
