"""Which variables can still matter at each stage. Paths that differ only in the others are merged."""

from collections.abc import Mapping, Sequence

from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.model.plan.ledger import Ledger
from realoptions.model.plan.stages import Stage


def needed_before(stages: Sequence[Stage], ledger: Ledger, rules: Mapping[str, Formula]) -> list[set[str]]:
    """For each stage, and for the end, the variables whose values on arrival can still matter."""
    needed: list[set[str]] = [set()]
    for stage in reversed(stages):
        at_decision = set(rules[stage.name].names if stage.name in rules else ())
        for option in stage.options.values():
            after = ledger.reads(option) | (set() if option.final else needed[-1])
            at_decision |= _before(option.set, _before_chances(option.reveals, after))
            at_decision |= option.when.names if option.when else set()
        if_held = _before(stage.set, _before_chances(stage.observes, at_decision))
        if_held |= set(map(learned_flag, stage.learns))
        needed.append(if_held | needed[-1] | stage.when.names if stage.when else if_held)
    return needed[::-1]


def learned_flag(unknown: str) -> str:
    """The variable that is 1 on a path that has been shown the unknown's truth."""
    return f"@@learned {unknown}"


def _before(assignments: Mapping[str, Formula], needed: set[str]) -> set[str]:
    for name, formula in reversed(list(assignments.items())):
        needed = (needed - {name}) | formula.names
    return needed


def _before_chances(chances: Mapping[str, Chance], needed: set[str]) -> set[str]:
    for chance in reversed(list(chances.values())):
        either = [_before(x.set, needed) | (x.p.names if x.p else set()) for x in chance.outcomes]
        needed = _before(chance.inputs, set().union(*either))
    return needed
