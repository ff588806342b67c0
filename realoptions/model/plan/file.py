"""A plan as a model: reading it, the checks that span its sections, and its standard strategies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, raise_all, suggest
from realoptions.language.document import Table
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in, validate
from realoptions.language.scope import Scope
from realoptions.model.base import STOP, BuiltPark, Rules, TreeModel, check_names, header
from realoptions.model.farm.parks import LOCAL_NAMES, Farm
from realoptions.model.plan.cautions import stated_assumptions, warn_of_doubts
from realoptions.model.plan.expand import PlanExpansion, expand_plan
from realoptions.model.plan.ledger import Ledger
from realoptions.model.plan.schema import PlanSpec
from realoptions.model.plan.stages import Stage, check_years, questions_of, read_stages
from realoptions.model.strategy import Questions, read_strategies

if TYPE_CHECKING:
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
        with np.errstate(over="ignore", invalid="ignore"):  # the ledger reports a value that overflows
            return expand_plan(
                self.stages, self.ledger, self.questions, self.questions.compile(self.rules), scope
            )

    @cached_property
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
        return len(self.solution.tree.child)

    @property
    def settings(self) -> PlanSpec:
        return self.spec

    @property
    def farms(self) -> Sequence[Farm]:
        return [self.ledger.farm] if self.ledger.farm else []

    @property
    def simulated_inputs(self) -> set[str]:
        from realoptions.model.plan.parks import simulated_inputs

        return simulated_inputs(self)

    def parks_built(self, route: "Route") -> Iterator[BuiltPark]:
        from realoptions.model.plan.parks import parks_built

        return parks_built(self, route)

    @property
    def basis(self) -> str:
        parts = [
            self.currency,
            f"present value in {self.ledger.base_year}",
            self.ledger.farm.basis if self.ledger.farm else "",
        ]
        return ", ".join(filter(None, parts))

    @property
    def capital(self) -> Floats:
        capital = np.zeros(len(self.solution.tree.child))
        for commitment in self.expansion.commitments:
            capital[commitment.edges] = commitment.capital[:, 0]
        return capital

    @property
    def stop_option(self) -> str | None:
        first = self.stages[0]
        return STOP if STOP in first.options and not first.observes else None

    def standard_strategies(self) -> dict[str, Rules]:
        """Build everything, and stop after each stage. To build is to take the option with the most MW."""
        mw = {
            taken.option: sum(float(taken.scope.number(size).max()) for size in taken.option.build.values())
            for taken in self.expansion.commitments
        }
        choices: dict[str, str] = {}
        stopping: dict[str, Rules] = {}
        for index, stage in enumerate(self.stages):
            if STOP in stage.options:
                name = f"stop after {self.stages[index - 1].name}" if index else "never start"
                stopping[name] = {**choices, stage.name: STOP}
            choices[stage.name], option = max(stage.options.items(), key=lambda item: mw.get(item[1], 0))
            if option.final:
                break
        return {"build everything": choices, **stopping}


def read_plan(document: Table, source: str, text: str) -> Plan:
    spec = validate(PlanSpec, document)
    stages = read_stages(spec.stages)
    years = [year for stage in stages for option in stage.options.values() for year in option.years]
    base_year = min(years, default=0) if spec.base_year is None else spec.base_year
    farm = Farm(spec.farm, base_year, spec.discount_rate, spec.inflation) if spec.farm else None
    assignments = defaultdict[str, list[Formula]](list)
    for stage in stages:
        for assigned in stage.assignments():
            for name, formula in assigned.items():
                assignments[name].append(formula)
    plan = Plan(
        **header(spec, source, text),
        assignments=dict(assignments),
        strategies=read_strategies(spec.strategies),
        spec=spec,
        stages=stages,
        ledger=Ledger(base_year, spec.discount_rate, farm),
        questions=questions_of(stages),
    )
    raise_all([*check_years(stages, base_year), *_check_farm(plan)])
    check_names(plan, [*_formulas(plan), *plan.questions.check(plan.strategies)])
    return plan


def _check_farm(plan: Plan) -> Iterator[InputError]:
    if plan.spec.farm:
        for name in sorted(LOCAL_NAMES.intersection([*plan.definitions, *plan.assignments])):
            formula = plan.definitions.get(name) or plan.assignments[name][0]
            yield InputError(
                f"'{name}' is set by the farm for each park. Choose another name.", formula.place
            )
        known = [*sorted(LOCAL_NAMES), "capex.total", *plan.definitions, *plan.assignments]
        for formula in formulas_in(plan.spec.farm):
            for name in filter(str.isidentifier, sorted(formula.names.difference(known))):
                yield InputError(f"unknown variable '{name}'.{suggest(name, known)}", formula.place)
        return
    for stage in plan.stages:
        if any(option.build or option.exit for option in stage.options.values()):
            yield InputError(
                f"stage '{stage.name}' builds or abandons parks, but there is no `farm`.", stage.place
            )


def _formulas(plan: Plan) -> Iterator[Formula]:
    """Every formula, with the names that the farm supplies itself taken out."""
    yield from (replace(x, names=x.names - LOCAL_NAMES) for x in formulas_in(plan.spec.farm))
    yield from (*plan.definitions.values(), plan.spec.discount_rate, plan.spec.inflation)
    for formulas in plan.assignments.values():
        yield from formulas
    for stage in plan.stages:
        yield from formulas_in([[option.cash, option.build] for option in stage.options.values()])
        yield from (outcome.p for _, chance in stage.chances() for outcome in chance.outcomes if outcome.p)
