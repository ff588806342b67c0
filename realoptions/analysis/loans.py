"""The loans on one path: their schedules, and how well the parks' cash covers them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from realoptions.arrays import Floats
from realoptions.errors import Place, warn
from realoptions.farm.cashflow import growth
from realoptions.farm.park import ParkFlow

_COLUMNS = ["built", "year", "drawn", "interest", "repaid", "balance", "operating_cash", "payment", "dscr"]
_ROUNDING = 1e-9


@dataclass(frozen=True)
class LoanSummary:
    """One park's loan.

    Attributes
    ----------
    built : int
        The park's `build` year.
    debt : float
        What is owed when the park starts to run, with the interest added while it is built.
    gearing : float
        The debt as a share of capex net of grants.
    rate : float
        The interest rate, a year.
    years : int
        Of repayment.
    min_dscr : float or None
        The lowest ratio of a year's revenue less opex to its payment. None if no payment falls due.
    llcr : float or None
        The present value of revenue less opex over the loan's years, at its rate, over the debt. None if
        the park ends before the loan does.
    """

    built: int
    debt: float
    gearing: float
    rate: float
    years: int
    min_dscr: float | None
    llcr: float | None


def loans_of(parks: Sequence[ParkFlow], place: Place) -> tuple[tuple[LoanSummary, ...], pd.DataFrame]:
    """Each loan, and a table with a row for each loan and year. Warns of cover below 1."""
    borrowing = [flow for flow in parks if flow.park.loan and _item(flow, "loan", "drawn").any()]
    schedules = [_schedule(flow) for flow in borrowing]
    for schedule in schedules:
        if len(short := schedule[schedule["dscr"] < 1 - _ROUNDING]):
            worst = short.iloc[short["dscr"].argmin()]
            warn(
                f"the park built in {worst['built']:.0f} does not earn its loan payment in {len(short)} of "
                f"the loan's years: DSCR falls to {worst['dscr']:.3f} in {worst['year']:.0f}. "
                "The owner is taken to pay the shortfall.",
                place,
            )
    summaries = tuple(map(_summary, borrowing, schedules))
    return summaries, pd.concat(schedules, ignore_index=True) if schedules else pd.DataFrame(columns=_COLUMNS)


def _item(flow: ParkFlow, group: str, name: str | None = None) -> Floats:
    lines = [x for x in flow.lines if x.group == group and name in (None, x.name)]
    return sum((line.yearly().ravel() for line in lines), np.zeros(len(flow.time.age)))


def _schedule(flow: ParkFlow) -> pd.DataFrame:
    """`payment` is as signed. It leaves out the early repayment of a park that is closed or sold."""
    loan, age = flow.park.loan, flow.time.age
    assert loan
    amount, cash = np.asarray(loan.amount).item(), flow.operating_cash().ravel()
    payment = amount * loan.payments.ravel()[: len(age)] * (age <= flow.time.last_age.item())
    drawn, repaid = _item(flow, "loan", "drawn"), -_item(flow, "loan", "repaid")
    balance = _item(flow, "loan").cumsum()
    columns = [
        np.full(len(age), flow.park.year),
        flow.first_year + np.arange(len(age)),
        drawn,
        -_item(flow, "interest", "charged"),
        repaid,
        np.where(balance > _ROUNDING * amount, balance, 0.0),
        cash,
        payment,
        np.divide(cash, payment, out=np.full(len(age), np.nan), where=payment > 0),
    ]
    last = np.flatnonzero((payment != 0) | (drawn != 0) | (np.abs(repaid) > _ROUNDING * amount))[-1]
    return pd.DataFrame({name: cells[: last + 1] for name, cells in zip(_COLUMNS, columns, strict=True)})


def _summary(flow: ParkFlow, schedule: pd.DataFrame) -> LoanSummary:
    loan, age = flow.park.loan, flow.time.age
    assert loan
    rate, years = np.asarray(loan.debt.rate).item(), int(np.asarray(loan.debt.years).item())
    debt = float((_item(flow, "loan", "drawn") + _item(flow, "loan", "interest_added")).sum())
    capex = -float((_item(flow, "capex") + _item(flow, "grant")).sum())
    cover = (flow.operating_cash().ravel() * growth(rate, -age))[(age > 0) & (age <= years)].sum() / debt
    return LoanSummary(
        built=flow.park.year,
        debt=debt,
        gearing=debt / capex if capex > 0 else 0.0,
        rate=rate,
        years=years,
        min_dscr=float(schedule["dscr"].min()) if schedule["dscr"].notna().any() else None,
        llcr=float(cover) if flow.time.last_age.item() >= years else None,
    )
