"""The checks that span the sections of a plan file."""

from collections.abc import Iterator

from realoptions.errors import InputError, suggest, warn
from realoptions.language.clock import AGE, YEAR
from realoptions.language.schema import formulas_in, place_of
from realoptions.model.farm.learning import check_shared_learning
from realoptions.model.farm.parks import LOCAL_NAMES
from realoptions.model.plan.forecasts import check_correlations, check_forecasts
from realoptions.model.plan.model import Plan
from realoptions.model.plan.schema import YearsLater
from realoptions.model.plan.years import check_years, dates_in


def check_plan(plan: Plan) -> Iterator[InputError]:
    spec = plan.spec
    yield from check_years(plan.stages, plan.ledger.base_year, _is_dated(plan))
    yield from _check_farms_named(plan)
    yield from _check_farm_variables(plan)
    yield from _check_closing(plan)
    yield from _check_taxed_cash(plan)
    yield from check_shared_learning(spec.farms)
    yield from plan.unknowns.check(plan.definitions)
    yield from check_forecasts(spec.forecasts, plan.definitions, plan.assignments)
    yield from check_correlations(spec.correlations, spec.forecasts, plan.definitions, plan.assignments)
    read = _names_read(plan)
    for name in (name for name in spec.forecasts if name not in read):
        warn(f"the forecast '{name}' is never used, so it has no effect.", name.place)


def supplied_to_farms(plan: Plan) -> frozenset[str]:
    """The names that a farm's formulas may read without anything setting them."""
    return LOCAL_NAMES | {YEAR, AGE, *plan.spec.forecasts}.difference(plan.definitions, plan.assignments)


def _names_read(plan: Plan) -> set[str]:
    formulas = [*formulas_in(plan.spec), *plan.questions.check(plan.strategies)]
    formulas += [formula for stage in plan.stages for formula in stage.conditions()]
    return {name for formula in formulas for name in formula.names}


def _is_dated(plan: Plan) -> bool:
    """Whether the plan puts time into its decisions, so that their years must be in order."""
    spec, farms = plan.spec, plan.spec.all_farms.values()
    return bool(
        spec.forecasts
        or spec.unknowns
        or spec.farms
        or any(farm.may_close or (farm.learning and farm.learning.cost_of == "average") for farm in farms)
        or any(farm.debt for farm in farms)
        or any(stage.year is not None or stage.repeat for stage in spec.stages)
        or any(isinstance(date, YearsLater) for stage in spec.stages for date in dates_in(stage))
        or any(stage.conditions() for stage in plan.stages)
        or any(x.final for stage in plan.stages for _, chance in stage.chances() for x in chance.outcomes)
        or {YEAR, AGE}.difference(plan.definitions, plan.assignments) & _names_read(plan)
    )


def _check_farms_named(plan: Plan) -> Iterator[InputError]:
    farms = plan.spec.farms
    for stage in plan.spec.stages:
        for option in stage.offered().values():
            place = place_of(option.farm or stage.name)
            if not plan.farms and (option.build or option.abandon is not None):
                cause = f"stage '{stage.name}' builds or abandons parks, but there is no `farm`."
                yield InputError(cause, stage.name.place)
            elif option.farm and not option.build:
                yield InputError(
                    f"`farm: {option.farm}` says what to `build`, but nothing is built here.", place
                )
            elif option.farm and option.farm not in farms:
                hint = suggest(option.farm, farms) or " The plan has one `farm`, so leave this out."
                yield InputError(f"there is no farm '{option.farm}'.{hint}", place)
            elif farms and option.build and not option.farm:
                cause = f"stage '{stage.name}' builds without saying which farm. Add `farm: NAME`."
                yield InputError(cause + suggest("", farms), next(iter(option.build.values())).place)


def _check_farm_variables(plan: Plan) -> Iterator[InputError]:
    variables = [*plan.definitions, *plan.assignments]
    for name in sorted(LOCAL_NAMES.intersection(variables)) if plan.farms else ():
        formula = plan.definitions.get(name) or plan.assignments[name][0]
        yield InputError(f"'{name}' is set by the farm for each park. Choose another name.", formula.place)
    known = [*sorted(supplied_to_farms(plan)), "capex.total", *variables]
    for farm in plan.spec.all_farms.values():
        for formula in formulas_in(farm):
            for name in filter(str.isidentifier, sorted(formula.names.difference(known))):
                yield InputError(f"unknown variable '{name}'.{suggest(name, known)}", formula.place)
            if AGE in formula.names and AGE not in variables and formula not in farm.running_formulas():
                yield InputError(
                    f"'{formula.key}' is fixed when the park is built, so it cannot read `age`. Only energy, "
                    "opex, events, and market and certificate prices can.",
                    formula.place,
                )


def _check_closing(plan: Plan) -> Iterator[InputError]:
    if any(farm.spec.may_close for farm in plan.farms):
        for stage in plan.spec.stages:
            if any(option.abandon is not None for option in stage.offered().values()):
                yield InputError(
                    "`abandon` ends all parks together, and cannot be used beside `may_close`, under which "
                    "each park closes by itself. Keep one of them.",
                    stage.name.place,
                )


def _check_taxed_cash(plan: Plan) -> Iterator[InputError]:
    taxes = [
        farm.spec.tax for farm in plan.farms if farm.spec.tax and farm.spec.tax.losses != "carried_forward"
    ]
    for stage in plan.spec.stages:
        for option in (option for option in stage.offered().values() if option.taxed):
            if not option.cash:
                cause = (
                    "`taxed` is for `cash`, and there is none here. Parks are taxed by their farm's `tax`."
                )
            elif not taxes:
                cause = (
                    "`taxed` cash needs a company to set it against, but no farm's tax reaches beyond one "
                    "park. "
                    "Write `losses: pooled` under `farm.tax`, or `losses: used_at_once` for an owner with "
                    "other income."
                )
            elif len({(tax.rate.text, tax.losses) for tax in taxes}) > 1:
                cause = (
                    "`taxed` cash takes the farms' tax terms, so they must have the same `rate` and `losses`."
                )
            elif not taxes[0].rate.names.isdisjoint(LOCAL_NAMES):
                cause = (
                    "`taxed` cash takes the farm's tax rate, which therefore cannot depend on a park's size."
                )
            else:
                continue
            yield InputError(cause, stage.name.place)
