"""The variables in force on many paths at once, and the checks on every number computed from them.

Each variable has shape (paths, columns). Either axis has length 1 where the value is the same throughout.
A column is a trial of the parameters, or a scenario of moving forecasts. In a model with unknowns, the
columns come once for each truth.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Bools, Floats, Ints, distinct_rows
from realoptions.errors import InputError, Place, suggest
from realoptions.language.clock import Clock
from realoptions.language.formula import Formula

Trials = Mapping[str, Floats]
"""Values for some parameters, as 1-D arrays of one length: one trial to each position."""

_Scalar = TypeVar("_Scalar", bound=np.generic)
_NO_CLOCK = Clock()
_UNSET, _ALWAYS = np.full((1, 1), np.nan), np.ones((1, 1), bool)


@dataclass(frozen=True)
class Trail:
    """The way back from a row of a scope to the steps that led there. Only errors follow it."""

    back: Callable[[int], tuple["Trail | None", int, str]]

    def steps(self, row: int) -> list[str]:
        trail: Trail | None = self
        steps = []
        while trail is not None:
            trail, row, step = trail.back(row)
            steps.append(step)
        return [step for step in reversed(steps) if step]


@dataclass(eq=False)
class Audit:
    """Shared by all scopes of one expansion. If not `strict`, a bad number only fails its trial."""

    assignments: Mapping[str, Sequence[Formula]]  # every formula that the model gives each variable
    trials: Trials = field(default_factory=dict)
    strict: bool = True
    every_branch_counts: bool = False  # even one of probability 0, as under a worst-case rule
    scenarios: int = 1
    truths: Sequence[str] = ("",)  # each in words
    failed: Bools = field(init=False)  # per column

    def __post_init__(self) -> None:
        trials = max(map(len, self.trials.values()), default=1)
        self.failed = np.zeros(len(self.truths) * trials * self.scenarios, bool)


@dataclass(frozen=True, eq=False)
class Scope:
    audit: Audit
    variables: Mapping[str, Floats] = field(default_factory=dict)
    rows: int = 1
    trail: Trail | None = None
    unset: Mapping[str, str] = field(default_factory=dict)  # variables that are NaN on a path, and that path
    clock: Clock = _NO_CLOCK
    possible: Bools | None = None  # false where a path cannot happen, so that a bad number does no harm

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, len(self.audit.failed)

    def number(self, formula: Formula) -> Floats:
        """The formula's value on every path, checked against its bounds."""
        variables = self.variables
        if missing := formula.names - variables.keys():
            if unknown := missing - self.clock.series.keys():
                raise InputError(self._why_unset(min(unknown)), formula.place)
            variables = {**variables, **{name: self.clock.read(name) for name in missing}}
        with np.errstate(all="ignore"):
            values = formula.function(variables)
        valid = formula.bounds.hold(values)
        if valid.all():
            return values
        harmless = self._harmless(valid) if formula.names else valid
        if self.audit.strict and not harmless.all():
            raise self.having(variables)._out_of_bounds(formula, values, harmless)
        self._fail(harmless)
        return np.where(valid, values, formula.bounds.usual)

    def optional(self, formula: Formula | None) -> Floats | None:
        return None if formula is None else self.number(formula)

    def require(self, valid: Bools, cause: str, place: Place, *shown: Floats) -> None:
        """Fail where `valid` is false. `cause` is a format string for the `shown` numbers at that spot."""
        if valid.all() or (valid := self._harmless(valid)).all():
            return
        if self.audit.strict:
            spot = _first_false(valid)
            raise InputError(cause.format(*[_at(x, spot) for x in shown]) + self._where(valid), place)
        self._fail(valid)

    def _harmless(self, valid: Bools) -> Bools:
        return valid if self.possible is None else valid | ~self.possible

    def _fail(self, valid: Bools) -> None:
        self.audit.failed |= ~valid.all(axis=(0, *range(2, valid.ndim)))

    def possible_where(self, condition: Bools) -> "Scope":
        if condition.all():
            return self
        return replace(self, possible=condition if self.possible is None else self.possible & condition)

    def at(self, year: int) -> "Scope":
        """Read `year` and the forecasts in this year."""
        return replace(self, clock=replace(self.clock, now=year))

    def during(self, years: Floats) -> "Scope":
        """Read `year` and the forecasts in each of these years. Every value gains a last axis for them."""
        return replace(
            self,
            variables={name: x[..., None] for name, x in self.variables.items()},
            clock=replace(self.clock, now=years),
            possible=None if self.possible is None else self.possible[..., None],
        )

    def columns(self, change: Callable[[Any], Any], audit: Audit) -> "Scope":
        """The same paths with other columns. `change` makes them from an array's second axis."""
        changed = partial(_unless_single, change)
        return replace(
            self,
            audit=audit,
            variables={name: changed(x) for name, x in self.variables.items()},
            clock=self.clock.reshaped(changed),
            possible=changed(self.possible),
        )

    def assign(self, assignments: Mapping[str, Formula]) -> "Scope":
        scope = self
        for name, formula in assignments.items():
            scope = scope.having({name: scope.number(formula)})
        return scope

    def having(self, values: Mapping[str, Floats]) -> "Scope":
        return replace(self, variables={**self.variables, **values})

    def after(self, step: str) -> "Scope":
        trail = self.trail  # the closure must not keep the variables alive
        return replace(self, trail=Trail(lambda row: (trail, row, step)))

    def only(self, names: Collection[str]) -> "Scope":
        return replace(self, variables={name: x for name, x in self.variables.items() if name in names})

    def take(self, rows: Ints) -> "Scope":
        variables = {name: x if len(x) == 1 else x[rows] for name, x in self.variables.items()}
        trail, possible = self.trail, self.possible
        return replace(
            self,
            variables=variables,
            rows=len(rows),
            trail=Trail(lambda row: (trail, rows[row], "")),
            possible=possible if possible is None or len(possible) == 1 else possible[rows],
        )

    def distinct(self) -> tuple["Scope", Ints]:
        """One row for each distinct state, and the state that each row of this scope is in."""
        variables = {
            name: x[:1] if (x[-1] == x[0]).all() and (x == x[0]).all() else x
            for name, x in self.variables.items()
        }
        first, state = distinct_rows(list(variables.values()), self.rows)
        scope = replace(self, variables=variables)
        if len(first) == self.rows:
            return scope, state
        scope = scope.take(first)
        if self.possible is not None and len(self.possible) > 1:  # a state can happen if any way to it can
            order = np.argsort(state, kind="stable")
            starts = np.searchsorted(state[order], np.arange(len(first)))
            possible = np.logical_or.reduceat(self.possible[order], starts)
            scope = replace(scope, possible=None).possible_where(possible)
        return scope, state

    def pieces(self, cells: int) -> Iterator["Scope"]:
        """Runs of rows small enough to work on, with about `cells` paths times trials in each."""
        size = max(1, cells // self.shape[1])
        if self.rows <= size:
            yield self
            return
        for start in range(0, self.rows, size):
            yield self.take(np.arange(start, min(start + size, self.rows)))

    def _why_unset(self, name: str) -> str:
        if name in self.unset:
            return f"'{name}' is not set on the path {self.unset[name]}. Set it there, or under parameters."
        if formulas := self.audit.assignments.get(name):
            return (
                f"'{name}' is used before it is set{self._where(np.zeros((1, 1), bool), always=True)}. "
                f"{formulas[0].place.spot_capitalised} sets it, but later or on another path."
            )
        known = [x for x in {*self.variables, *self.audit.assignments} if x.replace(".", "").isidentifier()]
        return f"unknown variable '{name}'.{suggest(name, sorted(known))}"

    def _where(self, valid: Bools, always: bool = False) -> str:
        """The path and the trial on which a check first fails."""
        row, column, *position = _first_false(valid)
        steps = self.trail.steps(row) if self.trail else []
        path = f"on the path {_abridge(steps)}" if steps else ""
        if always:
            return f" {path}".rstrip()
        audit, parts = self.audit, [path]
        if position and valid.shape[2] > 1:
            parts.append(f"in {np.asarray(self.clock.now)[position[0]]:g}")
        if valid.shape[1] > 1 and len(audit.truths) > 1:
            parts.append(f"if {audit.truths[column * len(audit.truths) // len(audit.failed)]}")
        if valid.shape[1] > 1 and audit.scenarios > 1 and valid[row].any():
            parts.append("in some scenarios of the moving forecasts")
        if tried := ", ".join(f"{name} = {x[column % len(x)]:g}" for name, x in audit.trials.items()):
            parts.append(f"with {tried}")
        where = " ".join(filter(None, parts))
        return f" This happens {where}." if where else ""

    def _out_of_bounds(self, formula: Formula, values: Floats, valid: Bools) -> InputError:
        spot = _first_false(valid)
        value, bounds = _at(values, spot), formula.bounds
        inputs = {name: _at(self.variables[name], spot) for name in sorted(formula.names)}
        for name in inputs.keys() & self.unset.keys():
            if np.isnan(inputs[name]):
                return InputError(self._why_unset(name), formula.place)
        given = ", ".join(f"{name} = {x:g}" for name, x in inputs.items() if name[0] != "@")
        if formula.advice:
            return InputError(formula.advice(inputs) + self._where(valid), formula.place)
        if not np.isfinite(value):
            fault = "is too large to compute" if np.isinf(value) else _NOT_A_NUMBER
            cause = f"'{formula.text}' {fault}{given and f', given {given}'}."
            return InputError(cause + self._where(valid), formula.place)
        cause = f"'{formula.key}' is {value:g} but must be {bounds.wanted}."
        source = self._source(formula, value) or formula
        if source is not formula:
            cause = f"'{source.key}' is {value:g}, but as '{formula.key}' ({formula.place.spot}) it "
            cause += f"must be {bounds.wanted}."
        elif given:
            cause += f" It is '{formula.text}', given {given}."
        bare = not source.names and "%" not in source.text
        if bounds.share and bare and 1 <= abs(value) <= 100 and bounds.hold(np.array(value / 100)):
            cause += f" For {value:g} percent, write {value:g}% or {value / 100:g}."
        varies = values.size > 1 or bool(self.audit.trials)
        return InputError(cause + (self._where(valid) if varies else ""), source.place)

    def _source(self, formula: Formula, value: float) -> Formula | None:
        """The constant from which a bad value was handed on unchanged, since that is the line to fix."""
        pending, seen = [formula], set(self.audit.trials)
        for candidate in pending:
            if not candidate.names:
                with np.errstate(all="ignore"):
                    if candidate.function({}).item() == value:
                        return candidate
            elif candidate.text not in seen:
                seen.add(candidate.text)
                pending += self.audit.assignments.get(candidate.text, [])
        return None


def stack(scopes: Sequence[Scope]) -> Scope:
    """The rows of several scopes, one after another. A variable is NaN on the rows that lack it."""
    if len(scopes) == 1:
        return scopes[0]
    variables: dict[str, Floats] = {}
    rows = [scope.rows for scope in scopes]
    unset = {name: path for scope in scopes for name, path in scope.unset.items()}
    for name in dict.fromkeys(name for scope in scopes for name in scope.variables):
        if lacking := next((scope for scope in scopes if name not in scope.variables), None):
            unset[name] = lacking.unset.get(name) or _abridge(lacking.trail.steps(0) if lacking.trail else [])
        parts = [scope.variables.get(name, _UNSET) for scope in scopes]
        if all(len(part) == 1 and (part is parts[0] or np.array_equal(part, parts[0])) for part in parts):
            variables[name] = parts[0]
        else:
            variables[name] = join_rows(parts, rows)
    possible = None
    if any(scope.possible is not None for scope in scopes):
        possible = join_rows([_ALWAYS if x.possible is None else x.possible for x in scopes], rows)
    starts, trails = np.cumsum([0, *(scope.rows for scope in scopes)]), [scope.trail for scope in scopes]

    def back(row: int) -> tuple[Trail | None, int, str]:
        part = int(np.searchsorted(starts, row, side="right")) - 1
        return trails[part], row - int(starts[part]), ""

    return Scope(scopes[0].audit, variables, int(starts[-1]), Trail(back), unset, scopes[0].clock, possible)


def _unless_single(change: Callable[[Any], Any], values: Any) -> Any:
    return values if values is None or values.shape[1] == 1 else change(values)


def join_rows(parts: Sequence[NDArray[_Scalar]], rows: Sequence[int]) -> NDArray[_Scalar]:
    trials = max(part.shape[1] for part in parts)
    return np.concatenate([np.broadcast_to(x, (n, trials)) for x, n in zip(parts, rows, strict=True)])


_NOT_A_NUMBER = "is not a number (NaN): a division by zero, or a log, root or power out of range"


def _first_false(valid: Bools) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(np.argmin(valid), valid.shape)))


def _at(values: Floats, spot: tuple[int, ...]) -> float:
    """The value at a spot, where an axis of length 1 stands for all."""
    return float(values[tuple(min(x, size - 1) for x, size in zip((*spot, 0), values.shape, strict=False))])


def _abridge(steps: Sequence[str]) -> str:
    return " > ".join(steps if len(steps) <= 12 else [*steps[:4], "...", *steps[-7:]])
