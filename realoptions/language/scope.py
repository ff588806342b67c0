"""The variables in force on many paths at once, and the checks on every number computed from them.

Each variable has shape (paths, trials). Either axis has length 1 where the value is the same throughout.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, distinct_rows
from realoptions.errors import InputError, Place, suggest
from realoptions.language.formula import Formula

Trials = Mapping[str, Floats]
"""Values for some parameters, as 1-D arrays of one length: one trial to each position."""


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
    failed: Bools = field(init=False)

    def __post_init__(self) -> None:
        self.failed = np.zeros(max(map(len, self.trials.values()), default=1), bool)


@dataclass(frozen=True, eq=False)
class Scope:
    audit: Audit
    variables: Mapping[str, Floats] = field(default_factory=dict)
    rows: int = 1
    trail: Trail | None = None
    unset: Mapping[str, str] = field(default_factory=dict)  # variables that some path lacks, and that path

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, len(self.audit.failed)

    def number(self, formula: Formula) -> Floats:
        """The formula's value on every path, checked against its bounds."""
        if missing := formula.names - self.variables.keys():
            raise InputError(self._why_unset(min(missing)), formula.place)
        with np.errstate(all="ignore"):
            values = formula.function(self.variables)
        valid = formula.bounds.hold(values)
        if valid.all():
            return values
        if self.audit.strict:
            raise self._out_of_bounds(formula, values, valid)
        self.audit.failed |= ~valid.all(axis=0)
        return np.where(valid, values, formula.bounds.usual)

    def optional(self, formula: Formula | None) -> Floats | None:
        return None if formula is None else self.number(formula)

    def require(self, valid: Bools, cause: str, place: Place, *shown: Floats) -> None:
        """Fail where `valid` is false. `cause` is a format string for the `shown` numbers at that spot."""
        if valid.all():
            return
        if self.audit.strict:
            spot = _first_false(valid)
            raise InputError(cause.format(*[_at(x, spot) for x in shown]) + self._where(valid), place)
        self.audit.failed |= ~valid.all(axis=0)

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
        trail = self.trail
        return replace(self, variables=variables, rows=len(rows), trail=Trail(lambda i: (trail, rows[i], "")))

    def distinct(self) -> tuple["Scope", Ints]:
        """One row for each distinct state, and the state that each row of this scope is in."""
        variables = {
            name: x[:1] if (x[-1] == x[0]).all() and (x == x[0]).all() else x
            for name, x in self.variables.items()
        }
        first, state = distinct_rows(list(variables.values()), self.rows)
        scope = replace(self, variables=variables)
        return (scope if len(first) == self.rows else scope.take(first)), state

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
                f"Line {formulas[0].place.line} sets it, but later or on another path."
            )
        known = [x for x in {*self.variables, *self.audit.assignments} if x.replace(".", "").isidentifier()]
        return f"unknown variable '{name}'.{suggest(name, sorted(known))}"

    def _where(self, valid: Bools, always: bool = False) -> str:
        """The path and the trial on which a check first fails."""
        row, trial = _first_false(valid)
        steps = self.trail.steps(row) if self.trail else []
        path = f"on the path {_abridge(steps)}" if steps else ""
        if always:
            return f" {path}".rstrip()
        tried = ", ".join(f"{name} = {values[trial]:g}" for name, values in self.audit.trials.items())
        where = " ".join(filter(None, [path, tried and f"with {tried}"]))
        return f" This happens {where}." if where else ""

    def _out_of_bounds(self, formula: Formula, values: Floats, valid: Bools) -> InputError:
        spot = _first_false(valid)
        value, bounds = _at(values, spot), formula.bounds
        inputs = {name: _at(self.variables[name], spot) for name in sorted(formula.names)}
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
            cause = f"'{source.key}' is {value:g}, but as '{formula.key}' (line {formula.place.line}) it "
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
    """The rows of several scopes, one after another. A variable that any of them lacks is unset."""
    if len(scopes) == 1:
        return scopes[0]
    variables: dict[str, Floats] = {}
    unset = {name: path for scope in scopes for name, path in scope.unset.items()}
    for name in dict.fromkeys(name for scope in scopes for name in scope.variables):
        if lacking := next((scope for scope in scopes if name not in scope.variables), None):
            unset[name] = lacking.unset.get(name) or _abridge(lacking.trail.steps(0) if lacking.trail else [])
            continue
        parts = [scope.variables[name] for scope in scopes]
        if all(len(part) == 1 and (part is parts[0] or np.array_equal(part, parts[0])) for part in parts):
            variables[name] = parts[0]
        else:
            variables[name] = join_rows(parts, [scope.rows for scope in scopes])
    starts, trails = np.cumsum([0, *(scope.rows for scope in scopes)]), [scope.trail for scope in scopes]

    def back(row: int) -> tuple[Trail | None, int, str]:
        part = int(np.searchsorted(starts, row, side="right")) - 1
        return trails[part], row - int(starts[part]), ""

    return Scope(scopes[0].audit, variables, int(starts[-1]), Trail(back), unset)


def join_rows(parts: Sequence[Floats], rows: Sequence[int]) -> Floats:
    trials = max(part.shape[1] for part in parts)
    return np.concatenate([np.broadcast_to(x, (n, trials)) for x, n in zip(parts, rows, strict=True)])


_NOT_A_NUMBER = "is not a number (NaN): a division by zero, or a log, root or power out of range"


def _first_false(valid: Bools) -> tuple[int, int]:
    row, trial = np.unravel_index(np.argmin(valid), valid.shape)
    return int(row), int(trial)


def _at(values: Floats, spot: tuple[int, int]) -> float:
    return float(values[min(spot[0], len(values) - 1), min(spot[1], values.shape[1] - 1)])


def _abridge(steps: Sequence[str]) -> str:
    return " > ".join(steps if len(steps) <= 12 else [*steps[:4], "...", *steps[-7:]])
