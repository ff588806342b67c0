"""What formulas read from the calendar: `year`, and each forecast's value in that year."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

import numpy as np

from realoptions.arrays import Floats

YEAR, AGE = "year", "age"

Series = Callable[[Floats], Floats]
"""From a run of years to the value in each, of shape (1, columns, years). Columns are as in a `Scope`."""


class Foresight(Protocol):
    """What can be expected of a sum that depends on prices still to come."""

    def expected(self, sums: Floats, year: int, known: list[Floats], /) -> Floats:
        """The mean of `sums`, of shape (rows, columns), given the forecasts in `year` and the `known`."""


@dataclass(frozen=True, eq=False)
class Clock:
    """A scope reads its clock for the names that are not among its variables."""

    series: Mapping[str, Series] = field(default_factory=dict)
    now: int | Floats = 0  # one year, or a run of years that gives each value a last axis
    foresight: Foresight | None = None  # None where no forecast moves, so that the future is known
    outlook: Callable[[int], "Clock"] | None = None  # where forecasts move: from a year to `as_expected`

    def read(self, name: str) -> Floats:
        values = self.series[name](np.atleast_1d(np.asarray(self.now, np.float64)))
        return values[..., 0] if isinstance(self.now, int) else values

    def as_expected(self, year: int) -> "Clock":
        """The same clock, but after `year` each forecast gives its mean, given what is known in `year`."""
        return self if self.outlook is None else replace(self, series=self.outlook(year).series)

    def reshaped(self, change: Callable[[Floats], Floats]) -> "Clock":
        """The same clock for other columns, such as one copy of the present ones for each truth."""
        series = {name: partial(_changed, change, x) for name, x in self.series.items()}
        return replace(self, series=series, outlook=self.outlook and partial(_reshaped, change, self.outlook))


def _reshaped(change: Callable[[Floats], Floats], outlook: Callable[[int], Clock], year: int) -> Clock:
    return outlook(year).reshaped(change)


def _changed(change: Callable[[Floats], Floats], series: Series, years: Floats) -> Floats:
    return change(series(years))


def calendar_years(years: Floats) -> Floats:
    """The series behind the name `year`."""
    return years[None, None, :]
