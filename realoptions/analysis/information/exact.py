"""The value of information and of options in a model that is one exact tree."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from realoptions.analysis.information.results import Imperfect, Information, OptionValue, Perfect, Reading
from realoptions.analysis.information.signals import Signal, check_chances, knowable, read_signals
from realoptions.arrays import Bools, Floats, Ints, Progress
from realoptions.errors import InputError
from realoptions.model.base import TreeModel
from realoptions.parallel import each
from realoptions.tree.beliefs import Truths
from realoptions.tree.foreknowledge import MAX_CELLS, Readings, read_first
from realoptions.tree.information import (
    Informed,
    Undefined,
    Variable,
    as_one,
    bypass,
    inform,
    lookalikes,
    reveal,
)
from realoptions.tree.rollback import Solution, rollback
from realoptions.tree.structure import Tree

MAX_WORK = 200_000_000  # combinations of outcomes times branches, for all chances together
_CELLS_AT_ONCE = 2_000_000
_RULES_HELD = "a rule that reads a belief is taken to choose as it would without this information"
_T = TypeVar("_T")


def exact_information(
    model: TreeModel,
    chances: Sequence[str],
    tests: Mapping[str, Mapping[str, object]] | None,
    progress: Progress | None,
) -> Information:
    if model.criterion.chance != "mean":
        raise InputError("information changes probabilities, and this rule ignores them. Use expected value.")
    solution, known = model.solution, knowable(model)
    check_chances(model, chances, known)
    wanted = [x for name, x in known.items() if name in chances or not chances]
    signals, bases = read_signals(model, tests), [solution]
    if model.solved.says_stop:
        bases.append(rollback(solution.tree, model.criterion, _without_first(solution, model.stop_option)))
    steps, copies = itertools.count(1), lookalikes(solution.tree, (x for x in known.values() if len(x.edges)))
    options, _ = _option_numbers(solution.tree)
    groups = [[variable] for variable in wanted] + ([wanted] if len(wanted) > 1 else [])
    total = len(bases) * (len(groups) + len(signals) + len(options))

    def done(result: _T) -> _T:
        if progress:
            progress(next(steps), total)
        return result

    def case(base: Solution) -> Information:
        inquiry = _Inquiry(base, model.expansion.truths, known, copies)
        large = len(groups) * len(base.tree.child) > _CELLS_AT_ONCE
        found = tuple(map(done, each(_perfect, inquiry, groups, worthwhile=large)))
        if _rules_read_beliefs(model):
            found = tuple(replace(x, note=x.note or _RULES_HELD) for x in found)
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
            tests=tuple(done(_imperfect(inquiry, signal)) for signal in signals),
            options=tuple(map(done, _options(base))),
        )

    first, *started = map(case, bases)
    return replace(first, if_started=started[0] if started else None)


def _rules_read_beliefs(model: TreeModel) -> bool:
    return any(name in rule for name in model.unknowns.belief_names for rule in model.rules.values())


@dataclass(frozen=True, eq=False)
class _Inquiry:
    """A solved model, and what could be known of it beforehand."""

    base: Solution
    truths: Truths | None
    known: Mapping[str, Variable]
    copies: Sequence[str]  # unnamed chances that may be one event

    def read(self, wanted: Sequence[Variable], likelihood: Floats | None = None) -> Readings:
        """Read all the wanted outcomes before deciding anything; or a signal of just one."""
        base, others = self.base, self.known.values()
        if self.truths:
            return read_first(base, self.truths, wanted, others, likelihood)
        if likelihood is None:
            cases = reveal(base.tree, wanted, others)
            values, chances = np.hstack([[self._solve(case).value[0], case.chances] for case in cases])
            return Readings(chances, values)
        informed = inform(base.tree, wanted[0], likelihood, others)
        solution = self._solve(informed)
        first_branch = solution.chosen[informed.tree.edges_of(0)].argmax(axis=0)
        return Readings(informed.chances, solution.value[0], first_branch)

    def bypass(self, variable: Variable) -> int | None:
        """The first option that goes on without meeting a chance. Unknowns reach every path."""
        if not len(variable.edges):
            return None
        # With unknowns, chances tell of each other through the truth, and that is allowed for already.
        return bypass(self.base.tree, variable, () if self.truths else self.known.values())

    def _solve(self, informed: Informed) -> Solution:
        return rollback(informed.tree, self.base.criterion, informed.carried(self.base.allowed))


def _perfect(inquiry: _Inquiry, wanted: Sequence[Variable]) -> Perfect:
    tree, names = inquiry.base.tree, tuple(variable.name for variable in wanted)
    combinations = math.prod(len(variable.outcomes) for variable in wanted)
    try:
        _refuse_copies(inquiry, wanted)
        if len(wanted) > 1 and combinations * len(tree.child) > (MAX_CELLS if inquiry.truths else MAX_WORK):
            raise Undefined.too_many(combinations)
        value, adds = _gain(inquiry.base, inquiry.read(wanted))
    except Undefined as error:
        return Perfect(names, None, None, str(error))
    note = ""
    if adds and len(wanted) == 1 and (edge := inquiry.bypass(wanted[0])) is not None:
        note = (
            f"'{tree.label(edge)}' at '{tree.asks(tree.parent[edge]).name}' never meets it, and is taken "
            "not to depend on it. If it does, put the chance there too, under the same name"
        )
    return Perfect(names, value, adds, note)


def _refuse_copies(inquiry: _Inquiry, wanted: Sequence[Variable]) -> None:
    """Copies of one event, taken as unrelated, inflate its value and that of any chance that tells of it."""
    copies = inquiry.copies
    if copies and any(x.name in copies or inquiry.bypass(x) is not None for x in wanted):
        raise Undefined(
            f"unnamed chances with the same outcomes, such as '{copies[0]}' and '{copies[1]}', may be one "
            f"event{_if_one_event(inquiry)}. Name them: alike if they are, and differently if not"
        )


def _if_one_event(inquiry: _Inquiry) -> str:
    """A clause on what it is worth to know the first of the copies, if those like it are the same event."""
    copies = [inquiry.known[name] for name in inquiry.copies]
    outcomes = sorted(map(str.casefold, copies[0].outcomes))
    alike = [x for x in copies if sorted(map(str.casefold, x.outcomes)) == outcomes]
    others = {name: x for name, x in inquiry.known.items() if x not in alike}
    try:
        _, adds = _gain(inquiry.base, replace(inquiry, known=others).read([as_one(alike)]))
    except Undefined:
        return ""
    return f", and knowing it would then add {float(f'{adds:.4g}'):,.15g}"


def _imperfect(inquiry: _Inquiry, signal: Signal) -> Imperfect:
    base, variable = inquiry.base, signal.variable
    try:
        _refuse_copies(inquiry, [variable])
        prior = inquiry.read([variable], np.eye(len(variable.outcomes))).chances
        found = inquiry.read([variable], signal.likelihood)
    except Undefined as error:
        raise InputError(f"test '{signal.name}' cannot be valued: {error}.", signal.place) from None
    joint, first = prior[:, None] * signal.likelihood, base.tree.asks(0)
    value, adds = _gain(base, found)
    assert found.first_branch is not None
    readings = tuple(
        Reading(
            name,
            float(found.chances[index]),
            dict(zip(variable.outcomes, (joint[:, index] / joint[:, index].sum()).tolist(), strict=True)),
            float(found.values[index]),
            first.branches[found.first_branch[index]] if first.kind == "decision" else None,
        )
        for index, name in enumerate(signal.readings)
        if joint[:, index].any()
    )
    return Imperfect(
        signal.name, variable.name, signal.cost, value - base.criterion.sign * signal.cost, adds, readings
    )


def _gain(base: Solution, found: Readings) -> tuple[float, float]:
    """The value before the reading is known, and what that adds."""
    value, before = float(base.criterion.of_chance(found.values, found.chances)), float(base.value[0])
    adds = _adds(base, before, value, np.abs(found.values).max())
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
    removable, size = np.unique(option[option >= 0]), max(1, _CELLS_AT_ONCE // (len(option) + 1))
    for start in range(0, len(removable), size):
        some = removable[start : start + size]
        left = allowed[:, None] & (option[:, None] != some)
        payoff, probability = (
            np.broadcast_to(x[:, None], left.shape) for x in (tree.payoff, tree.probability)
        )
        trials = replace(tree, payoff=payoff, probability=probability)
        values = rollback(trials, base.criterion, left).value[0]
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
    return list(numbers), np.array(by_branch, np.intp)[tree.branch_numbers()[0]]


def _without_first(solution: Solution, option: str | None) -> Bools:
    tree = solution.tree
    allowed = np.ones(len(tree.child), bool)
    allowed[tree.edges_of(0)] = [name != option for name in tree.asks(0).branches]
    return allowed
