"""Yearly cash flows, for one case or for many at once.

Each line is an amount, of shape (...), times a profile over the years, of shape (..., years).
Paths mostly differ in amounts and share profiles, so a million parks are discounted without ever
building a million-by-years table.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from realoptions.arrays import Floats, Number

Group = Literal["revenue", "capex", "opex", "events", "grant", "loan", "interest", "tax", "cash"]
COSTS: tuple[Group, ...] = ("capex", "opex", "events")
FINANCING: tuple[Group, ...] = ("loan", "interest")


@dataclass(frozen=True, eq=False)
class Stream:
    amount: Number
    profile: Floats

    def yearly(self) -> Floats:
        return by_year(self.amount) * self.profile


Varying = Number | Stream
"""A number that is the same in every year of a park, or a stream over those years, from its first payment."""


@dataclass(frozen=True, eq=False)
class Line(Stream):
    """Money in is positive, money out negative."""

    group: Group
    name: str
    revenue_share: Number | None = None  # for a cost that follows the price, such as rent


@dataclass(frozen=True, eq=False)
class CashFlow:
    first_year: int
    lines: tuple[Line, ...]
    energy_mwh: Stream
    discount: Floats  # (..., years): what one unit in each year is worth in the base year

    def present(self, stream: Stream) -> Floats:
        value: Floats = stream.amount * np.einsum("...y,...y->...", stream.profile, self.discount)
        return value

    def npv(self, groups: Collection[Group] | None = None) -> Floats:
        lines = [line for line in self.lines if groups is None or line.group in groups]
        return sum(map(self.present, lines), np.zeros(()))

    def capital(self) -> Floats:
        """The present value of capex and of other cash paid out, less what is borrowed for it."""
        paid = [np.minimum(self.present(line), 0) for line in self.lines if line.group == "cash"]
        borrowed = [self.present(x) for x in self.lines if x.group == "loan" and x.name == "drawn"]
        return -sum([*paid, *borrowed], self.npv(["capex"]))

    def without_loans(self) -> "CashFlow":
        """The project's flows: what these would be if nothing were borrowed."""
        return self

    def net(self) -> Floats:
        """All lines together, of shape (..., years)."""
        return total(self.lines) + np.zeros(self.discount.shape[-1])

    def kept_share(self) -> Number:
        """What is left of each unit of revenue after the costs that are a share of it."""
        return 1 - sum(line.revenue_share for line in self.lines if line.revenue_share is not None)

    def levelised(self) -> tuple[Floats, Floats]:
        """Discounted cost and discounted MWh. Their ratio is the LCoE; for several parks, add each up first.

        A cost that is a share of revenue is taken off the energy, so that it is charged at the LCoE itself.
        """
        costs = [line for line in self.lines if line.group in COSTS and line.revenue_share is None]
        return -sum(map(self.present, costs), np.zeros(())), self.present(self.energy_mwh) * self.kept_share()


@dataclass(frozen=True, eq=False)
class CompanyFlow(CashFlow):
    """A flow that is no one park's, and so is told what it would be without loans."""

    unborrowed: CashFlow | None = None

    def without_loans(self) -> CashFlow:
        return self.unborrowed or self


def total(streams: Iterable[Stream]) -> Floats:
    """The yearly sum of streams. Those that share a profile are added before it is multiplied out."""
    merged: dict[int, Stream] = {}
    for stream in streams:
        before = merged.get(id(stream.profile))
        merged[id(stream.profile)] = (
            Stream(before.amount + stream.amount, stream.profile) if before else stream
        )
    return sum((stream.yearly() for stream in merged.values()), np.zeros(1))


def without_rounding(yearly: Floats) -> Floats:
    """Sums that cancel leave traces, which would pass for flows and give an IRR roots of their own."""
    size = np.abs(yearly)
    return np.where(size > 1e-12 * size.max(axis=-1, keepdims=True, initial=0.0), yearly, 0.0)


def by_year(number: Number) -> Floats:
    """Give a number a last axis that broadcasts against the years."""
    return np.asarray(number, dtype=np.float64)[..., None]


def over_years(numbers: Iterable[Number]) -> Floats:
    """One number for each year, as an array of shape (..., years)."""
    return np.stack(np.broadcast_arrays(*numbers), axis=-1)


def growth(rate: Number, years: Floats) -> Floats:
    """(1 + rate) ** years, of shape (..., years). Negative years discount."""
    factor: Floats = np.exp(np.log1p(by_year(rate)) * years)
    return factor


def payment(
    amount: Number, year: int, base_year: int, discount_rate: Number, tax_rate: Number | None = None
) -> CashFlow:
    """A single sum that is not tied to a park. With a `tax_rate` it is taxed, or deducted, in that year."""
    discount = growth(discount_rate, np.array([base_year - year], np.float64))
    lines = [Line(amount, np.ones(1), "cash", "cash")]
    if tax_rate is not None:
        lines.append(Line(-amount * tax_rate, np.ones(1), "tax", "on_cash"))
    return CashFlow(year, tuple(lines), Stream(0.0, np.zeros(1)), discount)
