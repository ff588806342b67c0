"""What a plan's decisions may not read: the variables of unknowns that no stage has yet learned.

This finds such faults when the file is read. Where an unknown is learned on some paths only, the
expansion checks each path.
"""

from collections.abc import Iterable, Iterator, Mapping

from realoptions.errors import InputError, warn
from realoptions.language.chance import Chance
from realoptions.language.clock import YEAR
from realoptions.language.formula import Formula
from realoptions.language.unknowns import HOW_TO_SEE
from realoptions.model.farm.parks import Farm
from realoptions.model.plan.model import Plan
from realoptions.model.plan.stages import Option

_Hidden = dict[str, frozenset[str]]
"""For some variables, the unknowns on which they depend."""


def check_unknowns(plan: Plan) -> Iterator[InputError]:
    """An unknown has no year, and changes only the variables that it names."""
    timed = {YEAR, *plan.spec.forecasts}.difference(plan.definitions, plan.assignments)
    set_by: dict[str, str] = {}
    for name, chance in plan.unknowns.chances.items():
        for formula in chance.formulas():
            if read := formula.names & timed:
                yield InputError(
                    f"an unknown holds in every year, so it cannot read '{min(read)}'. Let it set a factor, "
                    f"and apply that where '{min(read)}' is read.",
                    formula.place,
                )
        read_here = {read for formula in chance.formulas() for read in formula.names}
        for variable in dict.fromkeys(x for outcome in chance.outcomes for x in outcome.set):
            if set_by.setdefault(variable, name) != name and variable not in read_here:
                cause = f"the unknown '{name}' replaces the '{variable}' that '{set_by[variable]}' sets."
                warn(f"{cause} Give each a variable of its own.", chance.place)
    for name, formula in plan.definitions.items():
        if name not in plan.assignments and (read := formula.names & set_by.keys()):
            warn(
                f"'{name}' is worked out from the parameter '{min(read)}' before the unknown "
                f"'{set_by[min(read)]}' changes that, and does not follow it. Put the formula where '{name}' "
                "is read, or under the first stage's `set`.",
                formula.place,
            )


def check_sight(plan: Plan) -> Iterator[InputError]:
    if not plan.unknowns:
        return
    hidden: _Hidden = {}
    for name, chance in plan.unknowns.chances.items():
        hidden = _after_chance(hidden, chance, frozenset([name]))
    strategies = [plan.questions.compile(rules) for rules in plan.strategies.values()]
    for stage in plan.stages:
        if_skipped = hidden
        yield from _unseen(hidden, [stage.when], "a `when`")
        hidden = _after(hidden, stage.set)
        hidden, if_skipped = (_learning(x, stage.learns) for x in (hidden, if_skipped))
        hidden = _after_chances(hidden, stage.observes)
        rules = [rules.get(name) for rules in strategies for name in stage.names_of(stage.name)]
        yield from _unseen(hidden, rules, "a rule")
        onward = [if_skipped] if stage.when else []
        for option in stage.options.values():
            yield from _unseen(hidden, [option.when], "a `when`")
            taken = _after_chances(_after(hidden, option.set), option.reveals)
            yield from _unseen(taken, option.build.values(), "the MW of a `build`")
            if option.build:
                yield from _check_closing(taken, plan.ledger.farms[option.farm], option)
            onward += [] if option.final else [taken]
        hidden = _either(onward)


def _unseen(hidden: _Hidden, formulas: Iterable[Formula | None], reader: str) -> Iterator[InputError]:
    for formula in filter(None, formulas):
        for name in sorted(formula.names & hidden.keys()):
            cause = f"{reader} cannot read '{name}', which depends on the unknown '{min(hidden[name])}'."
            yield InputError(f"{cause} {HOW_TO_SEE}", formula.place)


def _check_closing(hidden: _Hidden, farm: Farm, option: Option) -> Iterator[InputError]:
    for name in sorted(farm.reads & hidden.keys()) if farm.spec.may_close else ():
        yield InputError(
            f"this park `may_close`, but its farm reads '{name}', which depends on the unknown "
            f"'{min(hidden[name])}'. Its choice to close would give that away. Have a stage `learns` it "
            "first, or use `abandon` in place of `may_close`.",
            next(iter(option.build.values())).place,
        )


def _after(hidden: _Hidden, assignments: Mapping[str, Formula], own: frozenset[str] = frozenset()) -> _Hidden:
    for name, formula in assignments.items():
        behind = own.union(*(hidden.get(read, ()) for read in formula.names))
        hidden = {variable: unknowns for variable, unknowns in {**hidden, name: behind}.items() if unknowns}
    return hidden


def _after_chance(hidden: _Hidden, chance: Chance, own: frozenset[str] = frozenset()) -> _Hidden:
    hidden = _after(hidden, chance.inputs)
    return _either([_after(hidden, outcome.set, own) for outcome in chance.outcomes])


def _after_chances(hidden: _Hidden, chances: Mapping[str, Chance]) -> _Hidden:
    for chance in chances.values():
        for key in ("distribution.mean", "distribution.mode"):
            if key in chance.inputs and (read := chance.inputs[key].names & hidden.keys()):
                warn(
                    f"the points of this distribution move with '{min(read)}', so seeing one tells nothing "
                    "of that unknown. For evidence, name the outcomes and let their `p` depend on it.",
                    chance.place,
                )
        hidden = _after_chance(hidden, chance)
    return hidden


def _learning(hidden: _Hidden, learned: Iterable[str]) -> _Hidden:
    return {name: left for name, unknowns in hidden.items() if (left := unknowns.difference(learned))}


def _either(ways: list[_Hidden]) -> _Hidden:
    return {name: frozenset().union(*(x.get(name, ()) for x in ways)) for way in ways for name in way}
