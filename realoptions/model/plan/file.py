"""Reading a plan file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from realoptions.errors import raise_all
from realoptions.language.clock import YEAR
from realoptions.language.document import Entries
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in, validate
from realoptions.model.base import check_names, header
from realoptions.model.chances import read_unknowns
from realoptions.model.farm.learning import technology_of
from realoptions.model.farm.parks import Farm
from realoptions.model.plan.checks import check_plan, supplied_to_farms
from realoptions.model.plan.ledger import Ledger
from realoptions.model.plan.model import Plan
from realoptions.model.plan.pool import YEARS_AFTER, Pool
from realoptions.model.plan.schema import PlanSpec
from realoptions.model.plan.sight import check_sight, check_unknowns
from realoptions.model.plan.stages import Stage, read_stages
from realoptions.model.plan.years import first_year
from realoptions.model.strategy import read_strategies


def read_plan(document: Entries, source: str, text: str) -> Plan:
    spec = validate(PlanSpec, document)
    base_year = (first_year(spec.stages) or 0) if spec.base_year is None else spec.base_year
    unknowns = read_unknowns(spec.unknowns)
    stages, questions = read_stages(spec.stages, unknowns, base_year)
    assignments = defaultdict[str, dict[Formula, None]](dict)
    for assigned in (*unknowns.assignments(), *(x for stage in stages for x in stage.assignments())):
        for name, formula in assigned.items():
            assignments[name][formula] = None
    farms = _farms(spec, base_year)
    plan = Plan(
        **header(spec, source, text),
        assignments={name: list(formulas) for name, formulas in assignments.items()},
        strategies=read_strategies(spec.strategies),
        unknowns=unknowns,
        spec=spec,
        stages=stages,
        ledger=Ledger(base_year, spec.discount_rate, farms, _pool(farms, stages)),
        questions=questions,
    )
    raise_all([*check_plan(plan), *check_unknowns(plan)])
    check_names(plan, list(_formulas(plan)), supplied=spec.forecasts)
    raise_all(check_sight(plan))
    return plan


def _farms(spec: PlanSpec, base_year: int) -> dict[str, Farm]:
    farms = {}
    for name, farm in spec.all_farms.items():
        fellows = [x for x in spec.all_farms.values() if technology_of(x) == technology_of(farm)]
        fellows = [x for x in fellows if x is not farm]
        farms[name] = Farm(farm, base_year, spec.discount_rate, spec.inflation, name, fellows)
    return farms


def _pool(farms: Mapping[str, Farm], stages: Sequence[Stage]) -> Pool | None:
    pooling = [farm.spec for farm in farms.values() if farm.pools_losses]
    dates = [year for stage in stages for option in stage.options.values() for year in option.years]
    if not pooling or not dates or not pooling[0].tax:
        return None
    years = range(min(dates), max(dates) + YEARS_AFTER + 1)
    return Pool(years, any(spec.debt for spec in pooling), pooling[0].tax.rate.place)


def _formulas(plan: Plan) -> Iterator[Formula]:
    """Every formula, with the names that the plan supplies itself taken out."""
    spec = plan.spec
    yield from plan.definitions.values()
    yield from (x for chance in plan.unknowns.chances.values() for x in chance.formulas())
    yield from (replace(x, names=x.names - supplied_to_farms(plan)) for x in formulas_in(spec.all_farms))
    dated = [spec.discount_rate, spec.inflation, *formulas_in([spec.forecasts, spec.correlations])]
    dated += plan.questions.check(plan.strategies)
    dated += [formula for stage in plan.stages for formula in stage.formulas()]
    timed = {YEAR, *spec.forecasts}.difference(plan.definitions, plan.assignments)
    yield from (replace(x, names=x.names - timed) if x.names & timed else x for x in dict.fromkeys(dated))
