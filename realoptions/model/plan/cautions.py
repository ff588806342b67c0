"""Warnings for a plan that can be valued, but by a rule that its author may not expect."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from realoptions.errors import Place, warn
from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.model.farm.schema import FarmSpec, ItemSpec
from realoptions.model.plan.expand import PlanExpansion
from realoptions.model.plan.process import ProcessSpec, is_mean_reverting, is_process
from realoptions.model.plan.schema import PlanSpec
from realoptions.model.plan.stages import Option, Stage
from realoptions.tree.paths import flow

if TYPE_CHECKING:
    from realoptions.model.plan.model import Plan

_LEAST_SPREAD = 0.95  # the share of the process's standard deviation that a step must keep, on average
_MOST_OUTRUN = 0.01  # the chance of a level from which the pull is more than a whole step


def warn_of_doubts(plan: "Plan", expansion: PlanExpansion) -> None:
    """Give each warning that applies to the plan at its own parameters."""
    _check_risk_neutral_rates(plan, expansion)
    _check_sales(plan, expansion)
    _check_reverting_steps(plan, expansion)
    _check_cancelled_learning(plan)
    _check_stages_reached(plan, expansion)
    for farm in plan.farms:
        running, stages = _running_inputs(farm.spec, plan.assignments), _seen_by(farm.name, plan.stages)
        _check_steps_kept_for_life(stages, running)
        deliberate = _build_costs(farm.spec, plan.assignments, running)
        doubtful = {name: part for name, part in running.items() if name not in deliberate}
        if found := _change_after_building(stages, doubtful):
            warn(*found)


def stated_assumptions(plan: "Plan") -> tuple[str, ...]:
    """What `check` and the reports say of a rule that the author most likely wants, so is no warning."""
    for farm in plan.farms:
        deliberate = _build_costs(farm.spec, plan.assignments, _running_inputs(farm.spec, plan.assignments))
        if found := _change_after_building(_seen_by(farm.name, plan.stages), deliberate):
            cause, place = found
            return (f"{place.spot_capitalised}: {cause}",)
    return ()


def _seen_by(farm: str, stages: Sequence[Stage]) -> list[Stage]:
    """The stages, as if they built no other farm."""

    def own(option: Option) -> Option:
        return option if option.farm == farm else replace(option, build={})

    return [replace(stage, options={name: own(x) for name, x in stage.options.items()}) for stage in stages]


def _check_stages_reached(plan: "Plan", expansion: PlanExpansion) -> None:
    """A stage that waits for an outcome which no path has. One that a number switches off is deliberate."""
    met = {stage.written_name for stage in plan.stages if stage.name in expansion.known}
    for stage in plan.stages:
        if any(not name.startswith("@") for condition in stage.conditions() for name in condition.names):
            return
        if stage.when and stage.when.names and stage.written_name not in met:
            warn(
                f"no path meets stage '{stage.written_name}', since `when: {stage.when.text}` never holds "
                "there. `is` is false until its chance or decision has been met, while `is not` is true.",
                stage.when.place,
            )
            return


def _check_cancelled_learning(plan: "Plan") -> None:
    """MW count for learning when they are committed, and stay counted if the park is then cancelled."""
    latest, cancelling = -1, None
    for stage in plan.stages:
        for option in stage.options.values():
            cancels = option.exit is not None and option.exit.year < latest
            blamed = stage if cancels else cancelling
            if blamed and option.build and plan.ledger.farms[option.farm].spec.learning:
                warn(
                    f"abandoning at stage '{blamed.name}' can cancel a park that is not yet begun, but its "
                    f"MW still count towards the learning of the parks built at stage '{stage.name}'.",
                    blamed.place,
                )
                return
        onward = [option for option in stage.options.values() if not option.final]
        if any(option.exit and option.exit.year < latest for option in onward):
            cancelling = stage
        latest = max([latest, *(year for option in onward for year in option.build)])


def _check_sales(plan: "Plan", expansion: PlanExpansion) -> None:
    """A price in `cash` is paid on every path, and the best policy would gladly sell nothing for it."""
    for taken in expansion.commitments:
        option = taken.option
        if option.exit and option.cash and not option.build:
            empty = plan.ledger.has_nothing_to_leave(option.exit, taken.scope)
            if (empty & (taken.npv > 0)).any() and not empty.all():
                warn(
                    f"stage '{taken.stage}' collects this sale price even on paths where no park is left "
                    "to sell. Keep the MW owned in a variable, and make the price depend on it.",
                    next(iter(option.cash.values())).place,
                )
                return


def _check_risk_neutral_rates(plan: "Plan", expansion: PlanExpansion) -> None:
    """Risk-neutral probabilities have priced the risk already; a risky rate charges for it twice."""
    risk_free = [process.risk_free for process in _processes(plan.spec) if process.risk_free]
    if risk_free and any(farm.spec.discounting for farm in plan.farms):
        warn(
            "these probabilities are risk-neutral, but `farm.discounting` gives parks a rate of their "
            "own, which mixes two ways to price risk. Remove it, or give the expected `drift`.",
            risk_free[0].place,
        )
    parameters = plan.scope().variables if risk_free else {}
    for formula, taken in product({x.text: x for x in risk_free}.values(), expansion.commitments):
        scope = taken.scope.having({**parameters, **taken.scope.variables})
        if formula.names | plan.spec.discount_rate.names <= scope.variables.keys():
            rates, free = np.broadcast_arrays(scope.number(plan.spec.discount_rate), scope.number(formula))
            if not np.isclose(rates, free).flat[worst := np.abs(rates - free).argmax()]:
                warn(
                    f"these probabilities are risk-neutral at {free.flat[worst]:.2%}, but stage "
                    f"'{taken.stage}' is discounted at {rates.flat[worst]:.2%}, which mixes two ways "
                    "to price risk. Discount at the risk-free rate, or give the expected `drift`.",
                    formula.place,
                )
                return


def _processes(spec: PlanSpec) -> Iterator[ProcessSpec]:
    for stage in spec.stages:
        for chances in (stage.observes, *(option.reveals for option in stage.offered().values())):
            yield from (chance for chance in chances.values() if isinstance(chance, ProcessSpec))


def _check_reverting_steps(plan: "Plan", expansion: PlanExpansion) -> None:
    """Far from the mean, the pull takes up the step: odds of p keep only 4p(1 - p) of its variance."""
    chances = [pair for stage in plan.stages for pair in stage.chances()]
    reverting = {name: chance for name, chance in chances if is_mean_reverting(chance)}
    if not reverting:
        return
    tree = expansion.tree.trial(0)
    at_decision = np.array([x.kind == "decision" for x in tree.questions])[tree.question[tree.parent]]
    reach = flow(tree, np.where(at_decision, 1 / tree.fan[tree.parent], tree.probability))
    for level in tree.levels:
        question, weights = tree.asks(level.nodes.start), reach[level.nodes]
        if level.kind != "chance" or question.name not in reverting or not weights.any():
            continue
        up = level.block(tree.probability)[0]
        spread = np.sqrt(np.average(4 * up * (1 - up), weights=weights))
        outrun = np.average((up == 0) | (up == 1), weights=weights)
        if spread >= _LEAST_SPREAD and outrun <= _MOST_OUTRUN:
            continue
        cause = f"the step keeps only {spread:.0%} of the process's standard deviation"
        if outrun > _MOST_OUTRUN:
            cause += f", and on {outrun:.0%} of paths it has one sure outcome that falls short of the pull"
        warn(
            f"'{question.name}' is pulled to its mean too hard for one move up or down at stage "
            f"'{question.stage}': {cause}. Use more and shorter steps, or give it under `forecasts`, "
            "with its `volatility` and `reversion`.",
            reverting[question.name].place,
        )
        return


def _running_inputs(farm: FarmSpec, assignments: Mapping[str, Sequence[Formula]]) -> dict[str, str]:
    """The variables behind what a park meets while it runs, each with the name of what it feeds.

    A tariff or a capital cost is signed when the park is built, so it is no surprise that it stays.
    """
    certificates = farm.revenue.certificates
    parts = {
        "market price": [farm.revenue.market_price],
        "certificate price": [certificates.price if certificates else None],
        "energy": [farm.energy, farm.degradation],
        "opex": [*map(_amounts, farm.opex.values()), farm.operations],
        "events": [*map(_amounts, farm.events.values())],
    }
    running: dict[str, str] = {}
    for part, specs in parts.items():
        running = dict.fromkeys(_behind(specs, assignments), part) | running
    return running


def _build_costs(
    farm: FarmSpec, assignments: Mapping[str, Sequence[Formula]], running: Mapping[str, str]
) -> dict[str, str]:
    """The inputs to running costs that also set capex. They describe the next park, not those that stand."""
    capital = _behind([*map(_amounts, farm.capex.values())], assignments)
    return {name: part for name, part in running.items() if name in capital and part in ("opex", "events")}


def _behind(specs: object, assignments: Mapping[str, Sequence[Formula]]) -> set[str]:
    """The variables that the formulas read, and those from which the stages derive them."""
    names: set[str] = set()
    pending = list(formulas_in(specs))
    for formula in pending:
        for name in filter(str.isidentifier, formula.names - names):
            names.add(name)
            pending += assignments.get(name, [])
    return names


def _amounts(cost: Formula | ItemSpec) -> list[object]:
    """A cost without its terms of learning and bulk, which rightly apply to later parks only."""
    if isinstance(cost, Formula):
        return [cost]
    return [value for key, value in cost if key not in ItemSpec.model_fields]


def _check_steps_kept_for_life(stages: Sequence[Stage], running: Mapping[str, str]) -> None:
    """A variable that moves by a process would go on moving after a park is built."""
    moved: list[Chance] = []
    for stage in stages:
        moved += filter(is_process, stage.observes.values())
        for option in stage.options.values():
            revealed = list(filter(is_process, option.reveals.values()))
            if option.build and (found := _first_input([*moved, *revealed], running)):
                name, chance = found
                warn(
                    f"'{name}' moves, but a park built at stage '{stage.name}' keeps its value of that day "
                    f"in its {running[name]} for life, a passing spike or dip included. For a value that "
                    "goes on moving while the park runs, give it under `forecasts`.",
                    chance.place,
                )
                return
            if not option.final:
                moved += revealed


def _change_after_building(stages: Sequence[Stage], running: Mapping[str, str]) -> tuple[str, Place] | None:
    """A park is valued when it is built, so what a later chance reveals does not reach it."""
    builders = (x for x in stages if any(option.build and not option.final for option in x.options.values()))
    if not (builder := next(builders, None)):
        return None
    later = [chance for stage in stages[stages.index(builder) + 1 :] for _, chance in stage.chances()]
    if not (found := _first_input(later, running)):
        return None
    name, chance = found
    cause = (
        f"this chance changes '{name}', which feeds the farm's {running[name]}, but parks already built "
        f"(from stage '{builder.name}') keep the old value. For a fact that was true of those parks all "
        "along, give it under `unknowns`; for a value that moves from year to year, under `forecasts`."
    )
    return cause, chance.place


def _first_input(chances: Iterable[Chance], running: Mapping[str, str]) -> tuple[str, Chance] | None:
    """The first running input that one of the chances sets, and that chance."""
    for chance in chances:
        for outcome in chance.outcomes:
            for name in outcome.set:
                if name in running:
                    return name, chance
    return None
