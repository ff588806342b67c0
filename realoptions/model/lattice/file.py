"""A lattice file as a model: its strategies, and its value for many trials at once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from realoptions.arrays import Floats, Ints, Progress
from realoptions.errors import InputError, Place, suggest
from realoptions.language.document import Entries
from realoptions.language.schema import validate
from realoptions.language.scope import Scope, Trials
from realoptions.lattice.induction import WAIT, Project, first_choices
from realoptions.lattice.prices import Lattice
from realoptions.model.base import OPTIMAL, Appraisal, Model, header
from realoptions.model.farm.parks import Farm
from realoptions.model.lattice.checks import check_lattice, check_rates
from realoptions.model.lattice.dates import calendar_formulas
from realoptions.model.lattice.farm import PRICES, farm_of
from realoptions.model.lattice.problem import read_problem
from realoptions.model.lattice.schema import LatticeFileSpec
from realoptions.warned import warned_property

if TYPE_CHECKING:
    from realoptions.model.lattice.solved import SolvedLattice

_CELLS_AT_ONCE = 100_000  # states times nodes times trials: about what a processor's cache holds


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LatticeModel(Model):
    spec: LatticeFileSpec

    described_as = "a lattice"

    @property
    def solved(self) -> "SolvedLattice":
        from realoptions.model.lattice.solved import SolvedLattice

        return SolvedLattice(self, self.strategy, *self.problem)

    @property
    def effort(self) -> int:
        lattice, project = self.problem
        return 1 + lattice.step_of(project.years) ** 2 * len(project.states) // 25

    @property
    def measure(self) -> str:
        return "value"

    @property
    def settings(self) -> LatticeFileSpec:
        return self.spec

    @property
    def farms(self) -> Sequence[Farm]:
        return [farm_of(self.spec, self.spec.farm)] if self.spec.farm else []

    @property
    def basis(self) -> str:
        spec = self.spec
        dated = f"present value in {spec.base_year}" if spec.base_year else ""
        parts = [self.currency, dated, *(farm.basis for farm in self.farms), "risk-neutral"]
        return ", ".join(filter(None, parts))

    @property
    def quantity(self) -> str:
        """What moves on the lattice."""
        return "price" if self.spec.farm or self.spec.lattice.value else "project value"

    @warned_property
    def problem(self) -> tuple[Lattice, Project]:
        """At the model's own parameters."""
        scope = self.scope()
        problem = self._problem(scope)
        check_rates(self.spec, scope)
        return problem

    @cached_property
    def first_options(self) -> tuple[str, ...]:
        lattice, project = self.problem
        from_start = [x for x in project.switches if x.source == 0 and not x.forced]
        names = [x.name for x in from_start if 0 in x.dates.steps(lattice)]  # step 0 is today
        return (*names, WAIT) if names else ()

    @property
    def stop_option(self) -> str | None:
        return WAIT if self.first_options else None

    @cached_property
    def _strategies(self) -> dict[str, tuple[list[str], bool]]:
        """What each gives up: some options, and the right to wait before investing. The last gives up all."""
        others: list[str] = [name for name, x in self.spec.lattice.options.items() if x.kind != "invest"]
        invests = len(others) < len(self.spec.lattice.options)
        return {
            OPTIMAL: ([], False),
            **{f"without {name}": ([name], False) for name in others},
            **({"invest at once": ([], True)} if invests else {}),
            **({"no options": (others, True)} if invests + len(others) > 1 else {}),
        }

    @property
    def strategies(self) -> list[str]:
        """From the optimal one to the one with no flexibility at all."""
        return list(self._strategies)

    @property
    def strategy_names(self) -> list[str]:
        return self.strategies

    def following(self, strategy: str | Mapping[Any, str]) -> Self:
        known = self.strategies
        if not isinstance(strategy, str):
            raise InputError(
                f"a lattice follows only named strategies.{suggest('', known)}", Place(self.source)
            )
        if strategy not in known:
            raise self.no_such_strategy(strategy)
        return self if strategy == self.strategy else replace(self, strategy=strategy)

    def appraise(self, trials: Trials, *, strict: bool = True, progress: Progress | None = None) -> Appraisal:
        scope = self.scope(trials, strict)
        count, done = scope.shape[1], 0
        results = np.full((1 + len(self.first_options), count), np.nan)
        for rows in self._batches(scope):
            try:
                results[:, rows] = self._appraise({name: x[rows] for name, x in trials.items()}, strict)
            except InputError:  # a fault in the calendar, which these trials share
                if strict:
                    raise
            done += len(rows)
            if progress:
                progress(done, count)
        return Appraisal(results[0], dict(zip(self.first_options, results[1:], strict=True)))

    @property
    def trials_at_once(self) -> int:
        lattice, project = self.problem
        nodes = max(
            lattice.reach(lattice.step_of(project.years)) + 1, len(PRICES) // 4 if self.spec.farm else 0
        )
        return max(1, _CELLS_AT_ONCE // (nodes * len(project.states)))

    def _batches(self, scope: Scope) -> Iterator[Ints]:
        size = self.trials_at_once
        dates = [np.broadcast_to(scope.number(x), scope.shape) for x in calendar_formulas(self.spec)]
        group = np.unique(np.vstack(dates), axis=1, return_inverse=True)[1].ravel()
        for number in range(group.max() + 1):
            rows = np.flatnonzero((group == number) & ~scope.audit.failed)
            yield from (rows[start : start + size] for start in range(0, len(rows), size))

    def _appraise(self, trials: Trials, strict: bool) -> Floats:
        scope = self.scope(trials, strict)
        with np.errstate(all="ignore"):  # a value that overflows is reported below
            choices = first_choices(*self._problem(scope) if trials else self.problem, scope.shape[1])
        value = np.max(list(choices.values()), axis=0)
        scope.require(np.isfinite(value)[None], "the value is too large to compute.", Place(self.source))
        found = [value, *(choices.get(name, value * np.nan) for name in self.first_options)]
        return np.where(scope.audit.failed, np.nan, found)

    def _problem(self, scope: Scope) -> tuple[Lattice, Project]:
        return read_problem(self.spec, scope, *self._strategies[self.strategy])


def read_lattice(document: Entries, source: str, text: str) -> LatticeModel:
    spec = validate(LatticeFileSpec, document)
    model = LatticeModel(**header(spec, source, text), spec=spec)
    check_lattice(model, spec)
    return model
