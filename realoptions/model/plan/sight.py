"""What a plan's decisions may not read: the variables of unknowns that no stage has yet learned.

This finds such faults when the file is read. Where an unknown is learned on some paths only, the
expansion checks each path.
"""

from collections.abc import Iterator

from realoptions.errors import InputError
from realoptions.language.clock import YEAR
from realoptions.model.farm.parks import Farm
from realoptions.model.plan.model import Plan
from realoptions.model.plan.stages import Option
from realoptions.model.sight import (
    Hidden,
    after_chances,
    after_learning,
    after_setting,
    hidden_at_start,
    on_any_way,
    unseen,
    warn_of_overridden,
)


def check_unknowns(plan: Plan) -> Iterator[InputError]:
    """An unknown has no year, and changes only the variables that it names."""
    timed = {YEAR, *plan.spec.forecasts}.difference(plan.definitions, plan.assignments)
    for chance in plan.unknowns.chances.values():
        for formula in chance.formulas():
            if read := formula.names & timed:
                yield InputError(
                    f"an unknown holds in every year, so it cannot read '{min(read)}'. Let it set a factor, "
                    f"and apply that where '{min(read)}' is read.",
                    formula.place,
                )
    warn_of_overridden(plan, "under the first stage's `set`")


def check_sight(plan: Plan) -> Iterator[InputError]:
    if not plan.unknowns:
        return
    hidden = hidden_at_start(plan.unknowns)
    strategies = [plan.questions.compile(rules) for rules in plan.strategies.values()]
    for stage in plan.stages:
        if_skipped = hidden
        yield from unseen(hidden, [stage.when], "a `when`")
        hidden = after_setting(hidden, stage.set)
        hidden, if_skipped = (after_learning(x, stage.learns) for x in (hidden, if_skipped))
        hidden = after_chances(hidden, stage.observes)
        rules = [rules.get(name) for rules in strategies for name in stage.names_of(stage.name)]
        yield from unseen(hidden, rules, "a rule")
        onward = [if_skipped] if stage.when else []
        for option in stage.options.values():
            yield from unseen(hidden, [option.when], "a `when`")
            taken = after_chances(after_setting(hidden, option.set), option.reveals)
            yield from unseen(taken, option.build.values(), "the MW of a `build`")
            if option.build:
                yield from _check_closing(taken, plan.ledger.farms[option.farm], option)
            onward += [] if option.final else [taken]
        hidden = on_any_way(onward)


def _check_closing(hidden: Hidden, farm: Farm, option: Option) -> Iterator[InputError]:
    for name in sorted(farm.reads & hidden.keys()) if farm.spec.may_close else ():
        yield InputError(
            f"this park `may_close`, but its farm reads '{name}', which depends on the unknown "
            f"'{min(hidden[name])}'. Its choice to close would give that away. Use `abandon` in place "
            "of `may_close`, or have a stage `learns` it first, which also shows it to every later decision.",
            next(iter(option.build.values())).place,
        )
