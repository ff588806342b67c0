"""Tax for the company, where losses are pooled across parks and stages.

Each park's flows still show the tax that it would pay alone. Pooling adds a relief in each year:

    relief = the tax that the parks would pay alone − the tax on the sum of their profits

That is not a sum over parks, so a path carries the company's books, and each option collects the change
that it makes to the relief. As with the ledger's gains, there are books for each exit still to be offered.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import Place
from realoptions.farm.cashflow import CashFlow, CompanyFlow, Line, Stream, by_year, growth, total
from realoptions.farm.park import Exit, ParkFlow, park_output
from realoptions.farm.tax import assessment
from realoptions.finance.tax import income_tax
from realoptions.language.scope import Scope

YEARS_AFTER = 70
"""For how long after the plan's last date the books are kept."""
WIDTH = 30
"""About how many times more memory a path takes with its books."""

_ZERO = np.zeros((1, 1))
_ROWS = ("liable", "credits", "alone")  # the tax rate times profit, tax credits, and the tax if not pooled

Books = dict[tuple[str, int], Floats]
"""By row and year, an array over paths and columns. What is left out is zero."""


@dataclass(frozen=True)
class Pool:
    years: range
    geared: bool  # whether there are also books without the loans, for the project's own returns
    place: Place

    def names(self, leaving: Exit | None) -> set[str]:
        """The variables that hold the books of a path that keeps its parks, or leaves them."""
        return {name for loans in self._views for name in _names(self.years, leaving, loans).values()}

    def start(self, scope: Scope, exits: Collection[Exit]) -> Scope:
        return scope.having(
            {name: _ZERO for leaving in (None, *exits) for name in sorted(self.names(leaving))}
        )

    def books(self, scope: Scope, leaving: Exit | None, flows: Sequence[CashFlow]) -> dict[bool, Books]:
        """The scope's books with some flows entered: those with loans and, if it has any, those without."""
        found = {}
        for loans in self._views:
            books = found[loans] = self._read(scope, leaving, loans)
            for flow in flows:
                self._enter(books, flow if loans else flow.without_loans(), scope)
        return found

    def kept(self, books: dict[bool, Books], leaving: Exit | None) -> dict[str, Floats]:
        """The books as variables of the scope."""
        return {
            name: books[loans][key]
            for loans in books
            for key, name in _names(self.years, leaving, loans).items()
        }

    def relief(self, scope: Scope, after: dict[bool, Books], base_year: int, rate: Floats) -> CashFlow:
        """What the relief gains in going from the scope's books to those `after`."""
        changes = {x: self._relief(after[x]) - self._relief(self._read(scope, None, x)) for x in self._views}
        size = max(float(np.abs(amount).max()) for amount in after[True].values())
        changes = {x: np.where(np.abs(change) > 1e-12 * size, change, 0.0) for x, change in changes.items()}
        used = np.flatnonzero(sum(np.any(change, axis=(0, 1)) for change in changes.values()))
        span = slice(used[0], used[-1] + 1) if len(used) else slice(0, 1)
        first, years = self.years[span].start, np.array(self.years[span], np.float64)
        nothing, discount = Stream(0.0, np.zeros(len(years))), growth(rate, base_year - years)
        lines = {x: (Line(1.0, change[..., span], "tax", "pooling"),) for x, change in changes.items()}
        unborrowed = CashFlow(first, lines[False], nothing, discount) if self.geared else None
        return CompanyFlow(first, lines[True], nothing, discount, unborrowed)

    @property
    def _views(self) -> tuple[bool, ...]:
        return (True, False) if self.geared else (True,)

    def _read(self, scope: Scope, leaving: Exit | None, loans: bool) -> Books:
        return {key: scope.variables[name] for key, name in _names(self.years, leaving, loans).items()}

    def _enter(self, books: Books, flow: CashFlow, scope: Scope) -> None:
        fits = flow.first_year + flow.discount.shape[-1] <= self.years.stop
        cause = f"pooled tax follows a park for at most {YEARS_AFTER} years after the plan's last date."
        scope.require(np.full((1, 1), fits), cause, self.place)
        for row, yearly in _entries(flow):
            for year, amount in zip(
                range(flow.first_year, self.years.stop), np.moveaxis(yearly, -1, 0), strict=False
            ):
                if amount.any():
                    books[row, year] = books[row, year] + amount

    def _relief(self, books: Books) -> Floats:
        """Of shape (paths, columns, years)."""
        used = [year for year in self.years if any(books[row, year].any() for row in _ROWS)] or [
            self.years.start
        ]
        years = range(used[0], used[-1] + 1)
        # Each year's numbers lie together in memory, which is the order in which they are summed.
        liable, credits, alone = (
            np.moveaxis(np.array(np.broadcast_arrays(*(books[row, year] for year in years))), 0, -1)
            for row in _ROWS
        )
        relief = alone - income_tax(liable, 1.0, credits, carry_forward=True)
        return np.pad(
            relief, [(0, 0), (0, 0), (years.start - self.years.start, self.years.stop - years.stop)]
        )


@cache
def _names(years: range, leaving: Exit | None, loans: bool) -> dict[tuple[str, int], str]:
    return {(row, year): f"@@{row} {year} {leaving} {loans}" for row in _ROWS for year in years}


def _entries(flow: CashFlow) -> Iterable[tuple[str, Floats]]:
    """A flow's part of each row of the books. A payment's `tax` line is its rate times its amount."""
    taxes = total(line for line in flow.lines if line.group == "tax")
    if not isinstance(flow, ParkFlow):
        return [("liable", -taxes), ("alone", -taxes)]
    assert flow.terms.tax
    profit, _, credits = assessment(flow.terms.tax, flow.lines, *park_output(flow.park, flow.time), flow.time)
    return [("liable", by_year(flow.terms.tax.rate) * profit), ("credits", total(credits)), ("alone", -taxes)]
