"""The `debt` section of a farm, and the loan that it gives a park."""

from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from realoptions.arrays import Floats
from realoptions.errors import InputError, warn
from realoptions.farm.cashflow import Stream, total
from realoptions.farm.debt import Debt, Loan, size_loan
from realoptions.farm.park import ParkFlow
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import Rate, Share, Spec, number
from realoptions.language.scope import Scope
from realoptions.language.unknowns import believed, seen
from realoptions.model.farm.finance import Fraction

Years = Annotated[Formula, number(Bounds("a whole number of years, 1 or more", low=1, usual=1, whole=True))]
Cover = Annotated[Formula, number(Bounds("above 0, such as 1.3", low=1e-9, usual=1))]
_HIGHEST_COVER = 20  # more is likely to be a percentage without its sign


class DebtSpec(Spec):
    """A loan to each park. Values are then the equity's, and the discount rate is the cost of equity."""

    rate: Rate = Field(description="The interest rate, a year. Nominal.")
    years: Years = Field(description="Of repayment, from the first running year. At most the life.")
    gearing: Share | None = Field(
        None, description="The share of capex, net of grants, that is borrowed. With `dscr`, the most."
    )
    dscr: Cover | None = Field(
        None,
        description="Expected revenue less opex, over each year's payment. Payments then follow that cash. "
        "Default: level payments.",
    )
    fee: Fraction | None = Field(None, description="A share of the loan, paid in the `build` year.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if not (self.gearing or self.dscr):
            raise InputError(
                "a loan needs `gearing` for level payments, or `dscr` for payments that follow the cash.",
                self.rate.place,
            )
        return self

    def read(self, scope: Scope, life_years: Floats) -> Debt:
        """A lender cannot see an unknown any more than the owner can."""
        rate, years = seen(scope, self.rate), seen(scope, self.years)
        cause = "the loan runs for {:g} years, which is longer than the park's life of {:g}."
        scope.require(years <= life_years, cause, self.years.place, years, life_years)
        gearing, dscr, fee = (seen(scope, x) if x else None for x in (self.gearing, self.dscr, self.fee))
        if self.dscr and not scope.audit.trials and np.min(scope.number(self.dscr)) > _HIGHEST_COVER:
            warn(
                "`dscr` is a ratio, and this one leaves almost no loan. For 130%, write 1.3.", self.dscr.place
            )
        return Debt(rate, years, 1.0 if gearing is None else gearing, dscr, fee)


def loan_for(debt: Debt, scope: Scope, actual: ParkFlow, expected: ParkFlow) -> Loan:
    """The loan for a park that has none yet. `expected` has the prices expected in its `build` year."""
    cash = None if debt.dscr is None else _believed(scope, expected.operating_cash())
    loan = size_loan(debt, actual.time, _believed(scope, _net_capex(expected)), cash)
    # Where the cost is an unknown, it may turn out to be less than the loan.
    return replace(loan, amount=np.clip(_net_capex(actual).sum(axis=-1), 0, loan.amount))


def _net_capex(flow: ParkFlow) -> Floats:
    """In each year of building."""
    years, lines = len(flow.park.construction), [x for x in flow.lines if x.group in ("capex", "grant")]
    return np.zeros(years) - total(Stream(line.amount, line.profile[..., :years]) for line in lines)


def _believed(scope: Scope, yearly: Floats) -> Floats:
    return believed(scope, np.zeros((1, 1, 1)) + yearly)
