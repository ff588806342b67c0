"""One park's loan. It is drawn as capex is paid, and repaid from the first running year.

With i the loan's rate, n its years and E the revenue less opex that is expected in each, at least zero:

    level payments      D = gearing × capex                   payment = D i / (1 − (1 + i)^−n)
    sculpted payments   D = Σ E / (1 + i)^age / DSCR,         payment = D E / Σ E / (1 + i)^age
                            at most gearing × capex

Capex is net of grants. Interest while the park is built is added to D, which never passes that capex.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.farm.cashflow import Line, by_year, growth
from realoptions.farm.timeline import Timeline


@dataclass(frozen=True)
class Debt:
    """What a lender offers. With a `dscr` the payments follow the cash, and `gearing` is only a cap."""

    rate: Number
    years: Number
    gearing: Number = 1.0
    dscr: Number | None = None
    fee: Number | None = None  # a share of the loan, paid in the first year of building


@dataclass(frozen=True, eq=False)
class Loan:
    """A loan as it is signed. Each array is for one unit of `amount`, in each year of the park's life."""

    debt: Debt
    amount: Number  # owed when the park starts to run
    drawn: Floats
    payments: Floats  # interest and principal together
    balance: Floats  # at the end of the year


def size_loan(debt: Debt, time: Timeline, capex: Floats, cash: Floats | None = None) -> Loan:
    """From the `capex` expected in each year of building and, if sculpted, the `cash` in every year."""
    building, discount = time.age <= 0, growth(debt.rate, -time.age)
    capex = np.maximum(capex, 0)
    with_interest = (capex * discount[..., building]).sum(axis=-1)
    amount = np.minimum(debt.gearing * with_interest, capex.sum(axis=-1))
    # Paths share one profile wherever they can, since that spares a table of paths by years.
    drawn = time.starting(time.age[0], _over(capex, with_interest) if building.sum() > 1 else np.ones(1))

    weights = (~building & (time.age <= by_year(debt.years))).astype(np.float64)
    if debt.dscr is not None and cash is not None:
        weights = weights * np.maximum(cash, 0)
    still_due = (weights * discount)[..., ::-1].cumsum(axis=-1)[..., ::-1]
    whole = still_due[..., 0]
    if debt.dscr is not None:
        amount = np.minimum(amount, whole / debt.dscr)
    after = np.concatenate([still_due[..., 1:], np.zeros_like(still_due[..., :1])], axis=-1)
    owed = np.where(building, (drawn * discount).cumsum(axis=-1), _over(after, whole))
    return Loan(debt, amount, drawn, _over(weights, whole), owed / discount)


def loan_lines(loan: Loan, time: Timeline) -> Iterator[Line]:
    """The owner's flows. Whatever is owed when the park ends, or is left, is repaid in that year."""
    years, owned = len(time.age), time.age <= time.last_age
    drawn, balance = loan.drawn[..., :years] * owned, loan.balance[..., :years] * (time.age < time.last_age)
    opening = np.concatenate([np.zeros_like(balance[..., :1]), balance[..., :-1]], axis=-1)
    yield Line(loan.amount, drawn, "loan", "drawn")
    repaid = opening + drawn - balance
    if time.age[0] < 0:
        added = by_year(loan.debt.rate) * opening * (time.age <= 0)
        yield Line(loan.amount, added, "loan", "interest_added")
        repaid = np.where((time.age > 0) | (time.age == time.last_age), repaid + added, 0.0)
    yield Line(-loan.amount, repaid, "loan", "repaid")
    yield Line(-loan.amount * loan.debt.rate, opening, "interest", "charged")
    if loan.debt.fee is not None:
        yield Line(
            -loan.amount * loan.debt.fee, np.where(time.age == time.age[0], 1.0, 0.0), "interest", "fee"
        )


def _over(yearly: Floats, whole: Floats) -> Floats:
    """Where the whole is zero, so is the loan, and any profile will do."""
    return yearly / by_year(np.where(whole > 0, whole, 1.0))
