"""The numbers of a park that may change while it runs: those that read `year`, `age` or a forecast."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from realoptions.arrays import Floats
from realoptions.farm.cashflow import Stream, Varying, by_year
from realoptions.language.clock import AGE
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope


@dataclass(frozen=True, eq=False)
class Running:
    """Evaluates a park's formulas: once if they are the same in every year, and otherwise year by year."""

    scope: Scope  # as it stands when the park is built
    year: int  # of its first payment
    ages: Floats
    life_years: Floats

    def number(self, formula: Formula, times: Floats | float = 1.0) -> Varying:
        return self.computed(lambda scope: scope.number(formula), formula, times)

    def computed(self, compute: Callable[[Scope], Floats], spec: object, times: Floats | float) -> Varying:
        """`times` the result of `compute`, which reads the formulas in `spec`."""
        if any(self._timed_names(spec)):
            return Stream(times, compute(self._by_year))
        return times * compute(self.scope)

    def _timed_names(self, spec: object) -> Iterator[str]:
        timed = self._timed
        return (name for formula in (formulas_in(spec) if timed else ()) for name in formula.names & timed)

    @cached_property
    def _timed(self) -> frozenset[str]:
        """A variable of the user's own that is called `age` keeps its meaning."""
        return frozenset({AGE, *self.scope.clock.series}.difference(self.scope.audit.assignments))

    @cached_property
    def _by_year(self) -> Scope:
        scope = self.scope.during(self.year + self.ages - self.ages[0])
        scope = scope.possible_where((self.ages > 0) & (self.ages < by_year(self.life_years) + 1))
        return scope.having({AGE: self.ages[None, None, :]}) if AGE in self._timed else scope
