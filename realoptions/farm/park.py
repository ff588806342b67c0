"""The cash flow of one park.

A park built in year Y pays its capex in Y, at age 0, and runs at ages 1 to `life_years`. If it takes several
years to build, Y is the first of them and age 0 the last. A fractional life runs for that share of its last
year. Flows are in the money of their own year.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from realoptions.arrays import Bools, Floats, Number
from realoptions.farm.cashflow import (
    FINANCING,
    CashFlow,
    Group,
    Line,
    Stream,
    Varying,
    by_year,
    growth,
    over_years,
    total,
)
from realoptions.farm.debt import Loan, loan_lines
from realoptions.farm.revenue import Revenue, revenue_lines
from realoptions.farm.tax import Tax, tax_lines
from realoptions.farm.timeline import Indexation, Timeline


@dataclass(frozen=True)
class Event:
    """A cost at ages `every`, 2 × `every`, ... before the last year; or at `age`; or else at the end."""

    cost: Varying
    every: Number | None = None
    age: Number | None = None


@dataclass(frozen=True)
class Exit:
    """The owner leaves at the end of `year`. A buyer, if there is one, takes over the end-of-life events.

    A park that is not yet begun is cancelled, and has no flows.
    """

    year: int
    decommission: bool = True


@dataclass(frozen=True)
class Grant:
    """A share of capex, paid as that is spent until it reaches a limit, which is not indexed."""

    share: Number = 1.0
    at_most: Number = np.inf


@dataclass(frozen=True)
class Simulated:
    """What a simulation of operations adds to a park. Arrays by age have shape (..., years), from age 1."""

    energy_by_age: Floats  # a factor on the park's yearly energy
    opex_by_age: Mapping[str, Floats]
    capex: Mapping[str, Number]
    removal: Number


@dataclass(frozen=True)
class Park:
    """Money is in base-year prices, after learning."""

    year: int
    mw: Number
    life_years: Number
    net_mwh: Varying  # before degradation
    revenue: Revenue
    capex: Mapping[str, Number] = field(default_factory=dict)
    construction: Sequence[Number] = (1.0,)  # the share of capex paid in each year of building
    opex: Mapping[str, Varying] = field(default_factory=dict)  # a year
    opex_per_mwh: Mapping[str, Varying] = field(default_factory=dict)
    revenue_shares: Mapping[str, Varying] = field(default_factory=dict)
    events: Mapping[str, Event] = field(default_factory=dict)
    degradation: Number = 0.0  # the share of output lost from each year to the next
    energy_by_age: Floats | None = None  # this and the next as in `Simulated`
    opex_by_age: Mapping[str, Floats] = field(default_factory=dict)
    grant: Grant | None = None
    loan: Loan | None = None
    closes_at: Number | None = None  # the age at which it closes of its own accord, in each case


@dataclass(frozen=True)
class Terms:
    base_year: int
    discount_rate: Number  # nominal
    inflation: Number = 0.0
    indexation: Mapping[str, Indexation] = field(default_factory=dict)
    tax: Tax | None = None


@dataclass(frozen=True, eq=False)
class ParkFlow(CashFlow):
    """A park's cash flow, with what it was computed from."""

    park: Park
    terms: Terms
    time: Timeline

    def operating_cash(self) -> Floats:
        """Revenue less opex, before tax, of shape (..., years): what a lender counts on."""
        return total(x for x in self.lines if x.group in ("revenue", "opex")) + np.zeros(len(self.time.age))

    def without_loans(self) -> "ParkFlow":
        if not self.park.loan:
            return self
        lines = [line for line in self.lines if line.group not in (*FINANCING, "tax")]
        if self.terms.tax:
            lines += list(tax_lines(self.terms.tax, lines, *park_output(self.park, self.time), self.time))
        return replace(self, lines=tuple(lines), park=replace(self.park, loan=None))


def ages(construction_years: int, life_years: Number) -> Floats:
    """A park's age in each of its years, from that of its first payment."""
    return np.arange(1 - construction_years, np.ceil(np.max(life_years)) + 1, dtype=np.float64)


def park_cash_flow(park: Park, terms: Terms, leaving: Exit | None = None) -> ParkFlow:
    if leaving is not None and leaving.year < park.year:
        return _cancelled(park, terms)
    finished = park.year + len(park.construction) - 1
    full_life = by_year(park.life_years)
    life = full_life if leaving is None else np.minimum(full_life, leaving.year - finished)
    age = ages(len(park.construction), life)
    if park.closes_at is not None:
        life = np.minimum(life, by_year(park.closes_at))
    since_base = finished - terms.base_year + age
    time = Timeline(age, life, growth(terms.inflation, since_base), terms.indexation)

    mwh, output = park_output(park, time)
    energy, discount = Stream(mwh, time.running * output), growth(terms.discount_rate, -since_base)
    revenue = list(revenue_lines(park.revenue, mwh, output, time))
    shares = _revenue_shares(park, revenue, energy.profile * discount, time) if park.revenue_shares else []
    owns_the_end = (life == full_life) | (leaving is None or leaving.decommission)
    events = event_lines(park, time, (age == time.last_age) & owns_the_end)
    lines = [*revenue, *_capex(park, time), *_opex(park, mwh, output, shares, time), *events]
    if park.loan:
        lines += loan_lines(park.loan, time)
    if terms.tax:
        lines += list(tax_lines(terms.tax, lines, mwh, output, time))
    return ParkFlow(park.year, tuple(lines), energy, discount, park, terms, time)


def park_output(park: Park, time: Timeline) -> tuple[Number, Floats]:
    """MWh, and what multiplies them in each full year of running."""
    output = growth(-park.degradation, np.maximum(time.age - 1, 0))
    if park.energy_by_age is not None:
        output = output * time.starting(1, park.energy_by_age)
    return time.spread(park.net_mwh, output)


def event_lines(park: Park, time: Timeline, is_last: Bools) -> list[Line]:
    """`is_last` marks the year of removal. A park that is sold runs on, so it has none."""
    age, owned = time.age, time.age <= time.last_age
    lines = []
    for name, event in park.events.items():
        due = is_last
        if event.every is not None:
            due = (age % by_year(event.every) == 0) & (age > 0) & owned & ~is_last
        elif event.age is not None:
            due = (age == by_year(event.age)) & owned
        lines.append(_cost(event.cost, due * time.index("events"), time, "events", name))
    return lines


def _cancelled(park: Park, terms: Terms) -> ParkFlow:
    """The same lines as if the park were begun, each at zero."""
    begun = park_cash_flow(park, terms, Exit(park.year))
    lines = tuple(replace(line, amount=0.0) for line in begun.lines)
    return replace(begun, lines=lines, park=replace(park, mw=np.zeros_like(park.mw)))


def _cost(cost: Varying, profile: Floats, time: Timeline, group: Group, name: str) -> Line:
    amount, paid = time.spread(cost, profile)
    return Line(-amount, paid, group, name)


def _capex(park: Park, time: Timeline) -> list[Line]:
    paid = time.starting(time.age[0], over_years(park.construction)) * time.index("capex")
    lines = [Line(-cost, paid, "capex", name) for name, cost in park.capex.items()]
    if park.grant:
        claimed = (by_year(park.grant.share * sum(park.capex.values())) * paid).cumsum(axis=-1)
        granted = np.diff(np.clip(claimed, 0, by_year(park.grant.at_most)), prepend=0.0)
        lines.append(Line(1.0, granted, "grant", "capital"))
    return lines


def _opex(park: Park, mwh: Number, output: Floats, shares: Sequence[Line], time: Timeline) -> list[Line]:
    yearly = time.running * time.index("opex")
    per_mwh = [_cost(cost, yearly * output, time, "opex", name) for name, cost in park.opex_per_mwh.items()]
    return [
        *(_cost(cost, yearly, time, "opex", name) for name, cost in park.opex.items()),
        *(replace(line, amount=line.amount * mwh) for line in per_mwh),
        *shares,
        *(
            Line(-1.0, yearly * time.starting(1, costs), "opex", name)
            for name, costs in park.opex_by_age.items()
        ),
    ]


def _revenue_shares(park: Park, revenue: Sequence[Line], weights: Floats, time: Timeline) -> list[Line]:
    """A share that changes over the years enters the LCoE at its mean over `weights`, discounted energy."""
    lines, earned = [], total(revenue)
    for name, share in park.revenue_shares.items():
        line = _cost(share, earned, time, "opex", name)
        if isinstance(share, Stream):
            taken = Stream(*time.spread(share, weights)).yearly().sum(axis=-1)
            share = taken / np.maximum(weights.sum(axis=-1), 1e-300)
        lines.append(replace(line, revenue_share=share))
    return lines
