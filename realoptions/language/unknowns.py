"""Unknowns: facts that hold from the start and that nobody has seen yet.

A scope gets one copy of its columns for each truth, so every formula is worked out under all truths at once.
A decision may read a variable only where it is the same under all of them.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError, Place, suggest
from realoptions.language.chance import Chance, Outcome
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope
from realoptions.tree.beliefs import outcomes_held, truth_labels, updated

MAX_TRUTHS = 4096
BELIEF = "@@belief"
"""The variable that holds the probability of each column's truth, given the path so far."""


@dataclass(frozen=True, eq=False)
class Unknowns:
    chances: Mapping[str, Chance] = field(default_factory=dict)
    evidence: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """For some unknowns, the likelihood under each outcome of something seen before the model begins."""

    def __bool__(self) -> bool:
        return bool(self.chances)

    @cached_property
    def outcomes(self) -> dict[str, tuple[str, ...]]:
        return {name: tuple(x.name for x in chance.outcomes) for name, chance in self.chances.items()}

    @cached_property
    def count(self) -> int:
        """The number of truths. A truth is one outcome for each unknown."""
        return math.prod(map(len, self.outcomes.values()))

    @cached_property
    def _held(self) -> dict[str, Ints]:
        return dict(zip(self.outcomes, outcomes_held(self.outcomes), strict=True)) if self else {}

    def assignments(self) -> Iterator[Mapping[str, Formula]]:
        return (outcome.set for chance in self.chances.values() for outcome in chance.outcomes)

    def check(self, parameters: Mapping[str, object]) -> Iterator[InputError]:
        hidden = {name for assigned in self.assignments() for name in assigned}
        for name, chance in self.chances.items():
            if self.count > MAX_TRUTHS:
                cause = f"the unknowns have {self.count:,} combinations, and the limit is {MAX_TRUTHS:,}."
                yield InputError(cause, chance.place)
                return
            variables = {variable for outcome in chance.outcomes for variable in outcome.set}
            for outcome in chance.outcomes:
                if outcome.final:
                    yield InputError("nobody sees an unknown, so it cannot be `final`.", chance.place)
                for variable in sorted(variables.difference(outcome.set, parameters)):
                    cause = f"'{variable}' is not set if '{name}' is {outcome.name}."
                    yield InputError(f"{cause} Set it there, or under parameters.", chance.place)
                if outcome.p and (read := outcome.p.names & hidden):
                    cause = f"this probability reads '{min(read)}', but unknowns are independent."
                    yield InputError(f"{cause} Join the two in one unknown.", outcome.p.place)

    def spread(self, scope: Scope) -> Scope:
        """The scope under every truth, with the unknowns' variables and the prior `BELIEF`."""
        if not self:
            return scope
        trials = scope.shape[1]
        audit = replace(scope.audit, truths=truth_labels(self.outcomes))
        scope = scope.columns(partial(_tiled, self.count), audit)
        prior = np.ones((1, self.count * trials))
        for name, chance in self.chances.items():
            held = np.repeat(self._held[name], trials)
            shares, scopes = chance.resolve(scope, name)
            prior = (
                prior * _picked(held, shares) * np.take(self.evidence.get(name, [1.0] * len(shares)), held)
            )
            variables = dict.fromkeys(variable for outcome in chance.outcomes for variable in outcome.set)
            scope = scope.having({x: _picked(held, [y.variables[x] for y in scopes]) for x in variables})
        belief = updated(np.full((1, 1, 1), 1 / self.count), by_truth(scope, prior))[1].reshape(1, -1)
        return scope.having({BELIEF: belief}).possible_where(belief > 0)

    def revealing(self, name: str, place: Place) -> Chance:
        """The chance that shows the truth about one unknown."""
        if name not in self.chances:
            hint = suggest(name, self.chances) or " Write it under `unknowns`."
            raise InputError(f"there is no unknown '{name}'.{hint}", place)
        outcomes = [Outcome(outcome, None, {}) for outcome in self.outcomes[name]]
        others = [len(x) for x in self.outcomes.values()][list(self.outcomes).index(name) + 1 :]
        return _Revealing(place, outcomes, held=self._held[name], stride=math.prod(others))

    @cached_property
    def belief_names(self) -> dict[str, Bools]:
        """The variables `unknown.outcome`, which hold that outcome's probability, and the truths in each."""
        return {
            f"{name}.{outcome}": self._held[name] == position
            for name, outcomes in self.outcomes.items()
            for position, outcome in enumerate(outcomes)
        }

    def beliefs(self, scope: Scope) -> dict[str, Floats]:
        """The values of the `belief_names` on each path."""
        belief = by_truth(scope, scope.variables[BELIEF])
        return {name: _tiled(self.count, belief[:, x].sum(axis=1)) for name, x in self.belief_names.items()}


@dataclass(frozen=True, kw_only=True)
class _Revealing(Chance):
    """After it, the truths that are ruled out take on the variables of those that remain.

    Whatever was derived from the unknown is then the same in all columns, so that decisions can read it.
    """

    held: Ints  # per truth, the outcome that holds
    stride: int  # between truths that differ by one outcome of this unknown alone

    def __post_init__(self) -> None:
        """Its outcomes need no probabilities."""

    def resolve(self, scope: Scope, name: str) -> tuple[list[Floats], list[Scope]]:
        trials, shares, scopes = scope.shape[1] // len(self.held), [], []
        for position, outcome in enumerate(self.outcomes):
            holds = np.repeat(self.held == position, trials)[None, :]
            twin = np.arange(len(self.held)) + (position - self.held) * self.stride
            known = {
                variable: by_truth(scope, values)[:, twin].reshape(len(values), -1)
                for variable, values in scope.variables.items()
                if values.shape[1] > 1 and variable != BELIEF
            }
            shares.append(holds.astype(np.float64))
            scopes.append(scope.after(f"{name}={outcome.name}").having(known).possible_where(holds))
        return shares, scopes


def by_truth(scope: Scope, values: Floats) -> Floats:
    """A variable's values with shape (paths, truths, trials), or (paths, 1, 1) if it has one column."""
    return values.reshape(len(values), len(scope.audit.truths) if values.shape[1] > 1 else 1, -1)


def under_truth(scope: Scope, truth: int) -> Scope:
    """The scope of one trial as it is if one truth holds, as though the model had no unknowns."""
    if BELIEF not in scope.variables:
        return scope
    certain = scope.only(scope.variables.keys() - {BELIEF})
    return certain.columns(lambda values: values[:, [truth]], replace(scope.audit, truths=("",)))


def after_seeing(scope: Scope, likelihood: Floats) -> Scope:
    """The scope once an outcome with this probability in each column has been seen."""
    if BELIEF not in scope.variables or likelihood.shape[1] == 1:
        return scope
    belief = updated(by_truth(scope, scope.variables[BELIEF]), by_truth(scope, likelihood))[1]
    return scope.having({BELIEF: belief.reshape(len(belief), -1)})


def believed(scope: Scope, values: Floats) -> Floats:
    """The mean of `values` over what is believed, in every column. Axes after the columns are kept."""
    if BELIEF not in scope.variables or values.shape[1] == 1:
        return values
    weighted = values * scope.variables[BELIEF].reshape(-1, scope.shape[1], *[1] * (values.ndim - 2))
    truths = len(scope.audit.truths)
    return _tiled(truths, weighted.reshape(len(weighted), truths, -1, *values.shape[2:]).sum(axis=1))


def is_known(scope: Scope, values: Floats) -> Bools:
    """Where a variable has the value that it has under every other truth that is still possible."""
    known: Bools = (values == as_seen(scope, values)) | np.isnan(values)
    return known


def is_visible(scope: Scope, values: Floats) -> bool:
    """Whether a variable is set, and known, on every path that can happen."""
    known = values == as_seen(scope, values)
    return bool((known if scope.possible is None else known | ~scope.possible).all())


def seen(scope: Scope, formula: Formula) -> Floats:
    """The value of a formula on which a decision rests, so that it may read only what is known."""
    if len(scope.audit.truths) == 1:
        return scope.number(formula)
    for name in sorted(formula.names & scope.variables.keys()):
        cause = (
            f"'{name}' depends on an unknown that is not learned on every path that comes here. {HOW_TO_SEE}"
        )
        scope.require(is_known(scope, scope.variables[name]), cause, formula.place)
    return as_seen(scope, scope.number(formula))


HOW_TO_SEE = "A decision can go by a chance that is evidence of it, or by the truth once it is learned."


def as_seen(scope: Scope, values: Floats) -> Floats:
    """In every column, the value under the first truth that is still possible."""
    truths = len(scope.audit.truths)
    if truths == 1 or values.shape[1] == 1:
        return values
    if scope.possible is None:
        return _tiled(truths, by_truth(scope, values)[:, 0])
    values, possible = np.broadcast_arrays(values, scope.possible)
    first = by_truth(scope, possible).argmax(axis=1, keepdims=True)
    return _tiled(truths, np.take_along_axis(by_truth(scope, values), first, axis=1)[:, 0])


def _tiled(truths: int, values: Floats) -> Floats:
    return np.concatenate([values] * truths, axis=1)


def _picked(held: Ints, by_outcome: Sequence[Floats]) -> Floats:
    """One row that takes, in each column, the value for the outcome that holds there."""
    table = np.concatenate([np.broadcast_to(x, (1, len(held))) for x in by_outcome])
    return table[held, np.arange(len(held))][None, :]
