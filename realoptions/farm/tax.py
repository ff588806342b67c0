"""The tax on one park, which is assessed as a company of its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.farm.cashflow import Line, Stream, by_year, total
from realoptions.farm.revenue import Price
from realoptions.farm.timeline import Timeline
from realoptions.finance.tax import depreciation, income_tax

_INVESTED = ("capex", "grant")


@dataclass(frozen=True)
class Tax:
    rate: Number
    on_books: Callable[[Floats], Floats]  # the share of capex not yet written off, by age
    carry_forward: bool = True
    production_credit: Price | None = None
    investment_credit: Number | None = None  # a share of capex net of grants, earned at age 1
    basis_reduction: Number = 0.0  # the share of that credit which cannot also be depreciated

    def depreciation(self, time: Timeline) -> Floats:
        """The share of capex deducted each year. Any that is left when the park ends is deducted then."""
        return depreciation(self.on_books(time.age), time.age >= time.last_age)


def tax_lines(tax: Tax, lines: Sequence[Line], mwh: Number, output: Floats, time: Timeline) -> Iterator[Line]:
    """The tax on `lines`, and the credits used. A full year of running yields `mwh` times its `output`."""
    profit, _, credits = assessment(tax, lines, mwh, output, time)
    due = income_tax(profit, by_year(tax.rate), carry_forward=tax.carry_forward)
    yield Line(-1.0, due, "tax", "income")
    if credits:
        paid = income_tax(profit, by_year(tax.rate), total(credits), carry_forward=tax.carry_forward)
        yield Line(1.0, due - paid, "tax", "credits")


def assessment(
    tax: Tax, lines: Sequence[Line], mwh: Number, output: Floats, time: Timeline
) -> tuple[Floats, Number, list[Stream]]:
    """Each year's taxable profit, the sum that is depreciated, and the tax credits earned."""
    invested = -sum(line.amount * line.profile.sum(axis=-1) for line in lines if line.group in _INVESTED)
    credits = []
    if price := tax.production_credit:
        per_mwh, earned = time.spread(price.per_mwh, time.first(price.years) * output * time.index("support"))
        credits.append(Stream(mwh * per_mwh, earned))
    if tax.investment_credit is not None:
        credit = np.where(time.life[..., 0] > 0, tax.investment_credit * invested, 0.0)
        credits.append(Stream(credit, time.age == 1))
        invested = invested - tax.basis_reduction * credit
    trading = [line for line in lines if line.group not in (*_INVESTED, "loan", "tax")]
    return total([*trading, Stream(-invested, tax.depreciation(time))]), invested, credits
