"""Which variables depend on an unknown, followed through a model's assignments as it is read."""

from collections.abc import Iterable, Iterator, Mapping

from realoptions.errors import InputError, warn
from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.language.unknowns import HOW_TO_SEE, Unknowns
from realoptions.model.base import TreeModel

Hidden = dict[str, frozenset[str]]
"""For some variables, the unknowns on which they depend."""


def warn_of_overridden(model: TreeModel, first_set: str) -> None:
    """Warn of values that an unknown replaces, or fails to reach. `first_set` says where to set those."""
    set_by: dict[str, str] = {}
    for name, chance in model.unknowns.chances.items():
        read_here = {read for formula in chance.formulas() for read in formula.names}
        for variable in dict.fromkeys(x for outcome in chance.outcomes for x in outcome.set):
            if set_by.setdefault(variable, name) != name and variable not in read_here:
                cause = f"the unknown '{name}' replaces the '{variable}' that '{set_by[variable]}' sets."
                warn(f"{cause} Give each a variable of its own.", chance.place)
    for name, formula in model.definitions.items():
        if name not in model.assignments and (read := formula.names & set_by.keys()):
            warn(
                f"'{name}' is worked out from the parameter '{min(read)}' before the unknown "
                f"'{set_by[min(read)]}' changes that, and does not follow it. Put the formula where '{name}' "
                f"is read, or {first_set}.",
                formula.place,
            )


def hidden_at_start(unknowns: Unknowns) -> Hidden:
    hidden: Hidden = {}
    for name, chance in unknowns.chances.items():
        hidden = after_chance(hidden, chance, frozenset([name]))
    return hidden


def unseen(hidden: Hidden, formulas: Iterable[Formula | None], reader: str) -> Iterator[InputError]:
    for formula in filter(None, formulas):
        for name in sorted(formula.names & hidden.keys()):
            cause = f"{reader} cannot read '{name}', which depends on the unknown '{min(hidden[name])}'."
            yield InputError(f"{cause} {HOW_TO_SEE}", formula.place)


def after_setting(
    hidden: Hidden, assignments: Mapping[str, Formula], own: frozenset[str] = frozenset()
) -> Hidden:
    for name, formula in assignments.items():
        behind = own.union(*(hidden.get(read, ()) for read in formula.names))
        hidden = {variable: unknowns for variable, unknowns in {**hidden, name: behind}.items() if unknowns}
    return hidden


def after_chance(hidden: Hidden, chance: Chance, own: frozenset[str] = frozenset()) -> Hidden:
    hidden = after_setting(hidden, chance.inputs)
    return on_any_way([after_setting(hidden, outcome.set, own) for outcome in chance.outcomes])


def after_chances(hidden: Hidden, chances: Mapping[str, Chance]) -> Hidden:
    for chance in chances.values():
        for key in ("distribution.mean", "distribution.mode"):
            if key in chance.inputs and (read := chance.inputs[key].names & hidden.keys()):
                warn(
                    f"the points of this distribution move with '{min(read)}', so seeing one tells nothing "
                    "of that unknown. For evidence, name the outcomes and let their `p` depend on it.",
                    chance.place,
                )
        hidden = after_chance(hidden, chance)
    return hidden


def after_learning(hidden: Hidden, learned: Iterable[str]) -> Hidden:
    return {name: left for name, unknowns in hidden.items() if (left := unknowns.difference(learned))}


def on_any_way(ways: list[Hidden]) -> Hidden:
    return {name: frozenset().union(*(x.get(name, ()) for x in ways)) for way in ways for name in way}
