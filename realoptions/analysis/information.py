"""What it is worth to know a chance's outcome at the start, to test for it, and to have each option."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from realoptions.analysis.signals import Signal, read_signals
from realoptions.arrays import Bools, Floats, Ints, Progress
from realoptions.display import Result
from realoptions.errors import InputError, suggest
from realoptions.loader import Source, load_tree
from realoptions.parallel import each, with_executor
from realoptions.tree.information import (
    Informed,
    Undefined,
    Variable,
    as_one,
    bypass,
    inform,
    lookalikes,
    reveal,
    variables,
)
from realoptions.tree.rollback import Solution, rollback
from realoptions.tree.structure import Tree

if TYPE_CHECKING:
    import pandas as pd

MAX_WORK = 200_000_000  # combinations of outcomes times branches, for all chances together
_CELLS_AT_ONCE = 2_000_000
_T = TypeVar("_T")


@dataclass(frozen=True)
class Perfect:
    """Knowing the outcomes of some chances before the first decision."""

    chances: tuple[str, ...]
    value: float | None  # of the model, with that knowledge
    adds: float | None
    note: str = ""  # why there is no value, or what the value assumes


@dataclass(frozen=True)
class Reading:
    name: str
    probability: float
    posterior: Mapping[str, float]  # of each outcome of the chance, given this reading
    value: float  # of the model after this reading, leaving out the test's cost
    decision: str | None  # the best first option then


@dataclass(frozen=True)
class Imperfect:
    name: str
    chance: str
    cost: float
    value: float  # of the model with the test, after paying for it
    adds: float  # before paying: the most that the test may cost
    readings: tuple[Reading, ...]


@dataclass(frozen=True)
class OptionValue:
    decision: str
    option: str
    value_without: float
    adds: float


@dataclass(frozen=True)
class Information(Result):
    name: str
    basis: str
    currency: str
    value: float
    perfect: tuple[Perfect, ...]  # one for each chance
    together: Perfect | None  # if there are several
    tests: tuple[Imperfect, ...]
    options: tuple[OptionValue, ...]
    if_started: "Information | None" = None  # the same with no stopping at first, where that is best

    @property
    def table(self) -> "pd.DataFrame":
        """`value` is with the information, after any cost; or without the option."""
        import pandas as pd

        rows = []
        for started, case in ((False, self), (True, self.if_started)):
            if case:
                found = [("perfect", x.chances[0], "", x.value, x.adds, x.note) for x in case.perfect]
                found += [("together", "", "", x.value, x.adds, x.note) for x in [case.together] if x]
                found += [("test", x.chance, x.name, x.value, x.adds, "") for x in case.tests]
                found += [("option", x.decision, x.option, x.value_without, x.adds, "") for x in case.options]
                rows += [(*row, started) for row in found]
        return pd.DataFrame(rows, columns=["kind", "at", "name", "value", "adds", "note", "if_started"])


@with_executor
def information(
    source: Source,
    *,
    chances: Sequence[str] = (),
    tests: Mapping[str, Mapping[str, object]] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Information:
    """Value perfect information on the `chances`, by default all; each imperfect test; and each option.

    `tests` takes the place of the file's section of that name, and has the same form.
    An `executor`, such as a `ProcessPoolExecutor`, shares the work and changes no result.
    """
    model = load_tree(source, "the value of information")
    if model.criterion.chance != "mean":
        raise InputError("information changes probabilities, and this rule ignores them. Use expected value.")
    solution, known = model.solution, variables(model.solution.tree)
    for name in chances:
        if name not in known:
            cause = f"there is no chance '{name}'.{suggest(name, known)}"
            raise InputError(cause, model.place)
    wanted = [x for name, x in known.items() if name in chances or not chances]
    signals, bases = read_signals(model, tests), [solution]
    if model.solved.says_stop:
        bases.append(rollback(solution.tree, model.criterion, _without_first(solution, model.stop_option)))
    steps, copies = itertools.count(1), lookalikes(solution.tree, known.values())
    options, _ = _option_numbers(solution.tree)
    total = len(bases) * (len(wanted) + (len(wanted) > 1) + len(signals) + len(options))

    def done(result: _T) -> _T:
        if progress:
            progress(next(steps), total)
        return result

    def case(base: Solution) -> Information:
        groups = [[variable] for variable in wanted] + ([wanted] if len(wanted) > 1 else [])
        large = len(groups) * len(base.tree.child) > _CELLS_AT_ONCE
        found = tuple(map(done, each(_perfect_task, (base, known, copies), groups, worthwhile=large)))
        perfect, together = found[: len(wanted)], found[-1] if len(wanted) > 1 else None
        if together and together.adds and any(x.adds and x.note for x in perfect):
            together = replace(together, note="an option is taken not to depend on a chance it never meets")
        return Information(
            name=model.name,
            basis=model.basis,
            currency=model.currency,
            value=float(base.value[0]),
            perfect=perfect,
            together=together,
            tests=tuple(done(_imperfect(base, signal, known, copies)) for signal in signals),
            options=tuple(map(done, _options(base))),
        )

    first, *started = map(case, bases)
    return replace(first, if_started=started[0] if started else None)


def _perfect_task(
    case: tuple[Solution, Mapping[str, Variable], Sequence[str]], wanted: Sequence[Variable]
) -> Perfect:
    base, known, copies = case
    return _perfect(base, wanted, known, copies)


def _perfect(
    base: Solution, wanted: Sequence[Variable], known: Mapping[str, Variable], copies: Sequence[str]
) -> Perfect:
    tree, names = base.tree, tuple(variable.name for variable in wanted)
    combinations = math.prod(len(variable.outcomes) for variable in wanted)
    try:
        _refuse_copies(base, wanted, known, copies)
        if len(wanted) > 1 and combinations * len(tree.child) > MAX_WORK:
            count = f"{combinations:,}" if combinations < 10**12 else "over a million million"
            raise Undefined(f"there are {count} combinations, too many to list. Name fewer")
        value, adds = _knowing(base, wanted, known.values())
    except Undefined as error:
        return Perfect(names, None, None, str(error))
    note = ""
    if adds and len(wanted) == 1 and (edge := bypass(tree, wanted[0], known.values())) is not None:
        note = (
            f"'{tree.label(edge)}' at '{tree.asks(tree.parent[edge]).name}' never meets it, and is taken "
            "not to depend on it. If it does, put the chance there too, under the same name"
        )
    return Perfect(names, value, adds, note)


def _refuse_copies(
    base: Solution, wanted: Sequence[Variable], known: Mapping[str, Variable], copies: Sequence[str]
) -> None:
    """Copies of one event, taken as unrelated, inflate its value and that of any chance that tells of it."""
    if copies and any(x.name in copies or bypass(base.tree, x, known.values()) is not None for x in wanted):
        raise Undefined(
            f"unnamed chances with the same outcomes, such as '{copies[0]}' and '{copies[1]}', may be one "
            f"event{_if_one_event(base, known, copies)}. Name them: alike if they are, and differently if not"
        )


def _if_one_event(base: Solution, known: Mapping[str, Variable], copies: Sequence[str]) -> str:
    """A clause on what it is worth to know the first of the copies, if those like it are the same event."""
    outcomes = sorted(map(str.casefold, known[copies[0]].outcomes))
    alike = [known[name] for name in copies if sorted(map(str.casefold, known[name].outcomes)) == outcomes]
    try:
        _, adds = _knowing(base, [as_one(alike)], [x for x in known.values() if x not in alike])
    except Undefined:
        return ""
    return f", and knowing it would then add {float(f'{adds:.4g}'):,.15g}"


def _knowing(base: Solution, wanted: Sequence[Variable], known: Iterable[Variable]) -> tuple[float, float]:
    """The value with perfect information on the wanted chances, and what that adds."""
    cases = reveal(base.tree, wanted, known)
    values, chances = np.hstack([[_solve(base, case).value[0], case.chances] for case in cases])
    return _gain(base, values, chances)


def _imperfect(
    base: Solution, signal: Signal, known: Mapping[str, Variable], copies: Sequence[str]
) -> Imperfect:
    tree, variable = base.tree, signal.variable
    try:
        _refuse_copies(base, [variable], known, copies)
        prior = inform(tree, variable, np.eye(len(variable.outcomes)), known.values()).chances
        informed = inform(tree, variable, signal.likelihood, known.values())
    except Undefined as error:
        raise InputError(f"test '{signal.name}' cannot be valued: {error}.", signal.place) from None
    solution, joint = _solve(base, informed), prior[:, None] * signal.likelihood
    value, adds = _gain(base, solution.value[0], informed.chances)
    first = tree.asks(0)
    readings = tuple(
        Reading(
            name,
            float(informed.chances[index]),
            dict(zip(variable.outcomes, (joint[:, index] / joint[:, index].sum()).tolist(), strict=True)),
            float(solution.value[0, index]),
            first.branches[solution.chosen[informed.tree.edges_of(0), index].argmax()]
            if first.kind == "decision"
            else None,
        )
        for index, name in enumerate(signal.readings)
        if joint[:, index].any()
    )
    return Imperfect(
        signal.name, variable.name, signal.cost, value - base.criterion.sign * signal.cost, adds, readings
    )


def _solve(base: Solution, informed: Informed) -> Solution:
    return rollback(informed.tree, base.criterion, informed.carried(base.allowed))


def _gain(base: Solution, values: Floats, chances: Floats) -> tuple[float, float]:
    """The value before the reading is known, and what that adds."""
    value, before = float(base.criterion.of_chance(values, chances)), float(base.value[0])
    adds = _adds(base, before, value, np.abs(values).max())
    return value if adds else before, adds


def _adds(base: Solution, without: float, value: float, scale: float) -> float:
    """A gap within rounding is none."""
    adds = base.criterion.sign * (value - without)
    return adds if adds > 1e-11 * scale else 0.0


def _options(base: Solution) -> Iterator[OptionValue]:
    """Take each option away, wherever that leaves another. Each is one trial of a rollback."""
    tree, (names, option) = base.tree, _option_numbers(base.tree)
    allowed = np.ones(len(tree.child), bool) if base.allowed is None else base.allowed
    option = np.where(allowed & (np.bincount(tree.parent, allowed)[tree.parent] > 1), option, -1)
    removable, size = np.unique(option[option >= 0]), max(1, _CELLS_AT_ONCE // len(option))
    for start in range(0, len(removable), size):
        some = removable[start : start + size]
        left = allowed[:, None] & (option[:, None] != some)
        payoff, probability = (
            np.broadcast_to(x[:, None], left.shape) for x in (tree.payoff, tree.probability)
        )
        values = rollback(replace(tree, payoff=payoff, probability=probability), base.criterion, left).value[
            0
        ]
        for number, value in zip(some, values.tolist(), strict=True):
            adds = _adds(base, value, float(base.value[0]), abs(value))
            decision, name = names[number]
            yield OptionValue(decision, name, value if adds else float(base.value[0]), adds)


def _option_numbers(tree: Tree) -> tuple[list[tuple[str, str]], Ints]:
    """Every decision's name with each of its options, and per edge its place in that list, or -1."""
    numbers: dict[tuple[str, str], int] = {}
    by_branch = [
        numbers.setdefault((x.name, branch), len(numbers)) if x.kind == "decision" else -1
        for x in tree.questions
        for branch in x.branches
    ]
    return list(numbers), np.array(by_branch)[tree.branch_numbers()[0]]


def _without_first(solution: Solution, option: str | None) -> Bools:
    tree = solution.tree
    allowed = np.ones(len(tree.child), bool)
    allowed[tree.edges_of(0)] = [name != option for name in tree.asks(0).branches]
    return allowed
