"""A farm on a lattice: each park's yearly cash, from the one cash-flow engine, as a function of the price.

The engine runs once for each park, on a grid of prices, and each node reads its cash off that grid.
Between two prices the cash is taken to be straight, as it is unless a floor or a cap falls there.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from realoptions.arrays import Floats, Ints, Number
from realoptions.farm.cashflow import Line
from realoptions.farm.park import Exit, ParkFlow, park_cash_flow
from realoptions.language.scope import Scope
from realoptions.lattice.options import Park
from realoptions.model.farm.parks import Farm
from realoptions.model.farm.schema import FarmSpec
from realoptions.model.lattice.dates import Calendar
from realoptions.model.lattice.schema import LatticeFileSpec

PRICES = np.exp(np.sinh(np.linspace(-2.5, 2.5, 301)))
"""Times today's price: less than 2% apart near it, and from a 400th of it to 400 times it."""


def farm_of(spec: LatticeFileSpec, farm: FarmSpec) -> Farm:
    return Farm(farm, spec.base_year, spec.lattice.risk_free, spec.inflation)


class FarmParks:
    """Implements `Parks`. Years count from the base year."""

    def __init__(
        self,
        spec: LatticeFileSpec,
        farm: FarmSpec,
        scope: Scope,
        price: Floats,
        rate: Floats,
        calendar: Calendar,
    ) -> None:
        self._spec, self._farm, self._rate = spec, farm_of(spec, farm), rate
        self._scope = self._farm.start(scope.having({"price": PRICES[:, None] * price.T}))
        self._flow, self._closing = cache(self._cash_flow), cache(self._closing_table)
        self._latest = _Nodes(price, price)
        self._sales = {str(name) for name, x in spec.lattice.options.items() if not x.decommission}
        self.owned: Sequence[Park] = [Park(None, year - spec.base_year) for year in spec.lattice.built]
        latest = [
            Park(name, calendar.dates[name].years[-1]) for name, x in spec.lattice.options.items() if x.mw
        ]
        end = max(round(park.year) + self._flow(park).discount.shape[-1] for park in [*self.owned, *latest])
        self.cash_years: Sequence[float] = range(1, end)

    def cash(self, park: Park, year: float, prices: Floats) -> Number:
        flow, age = self._flow(park), round(year - park.year)
        return self._at(prices, _net(flow.lines, age)) if age < flow.discount.shape[-1] else 0.0

    def capital(self, park: Park, prices: Floats) -> Number:
        flow = self._flow(park)
        discount = np.exp(-self._rate * np.arange(flow.discount.shape[-1]))
        capex = [-(line.yearly() * discount).sum(axis=-1) for line in flow.lines if line.group == "capex"]
        return self._at(prices, sum(capex, np.zeros((1, 1))))

    def closing_cash(self, park: Park, option: str, year: float, prices: Floats) -> Number:
        age = round(year - park.year)
        if not 0 <= age < self._flow(park).discount.shape[-1]:
            return 0.0
        known, key = self._nodes(prices).closing, (park, age, option not in self._sales)
        if key not in known:
            known[key] = self._at(prices, self._closing(*key))
        return known[key]

    def _closing_table(self, park: Park, age: int, decommission: bool) -> Floats:
        """In its own year, leaving changes only events and tax, which often do not depend on the price."""
        kept = self._flow(park)
        left = park_cash_flow(kept.park, kept.terms, Exit(kept.first_year + age, decommission))
        after, before = ([x for x in flow.lines if x.group in ("events", "tax")] for flow in (left, kept))
        return _net(after, age) - _net(before, age)

    def _cash_flow(self, park: Park) -> ParkFlow:
        """Parks before this one count for learning and for tiers of tariff."""
        lattice, year = self._spec.lattice, self._spec.base_year + round(park.year)
        sizes = [mw for built, mw in sorted(lattice.built.items()) if built <= year]
        sizes += [x.mw for name, x in lattice.options.items() if x.mw and name in park.earlier]
        sizes += [x.mw for name, x in lattice.options.items() if x.mw and name == park.option]
        scope = self._scope
        for mw in sizes:
            scope = self._farm.build(scope, scope.number(mw))
        return self._farm.cash_flow(scope, year)

    def _at(self, prices: Floats, table: Floats) -> Floats:
        """`table` has a row for each of `PRICES`, or one for all. Beyond them its last slope goes on."""
        if len(table) == 1:
            return table.T
        below, beyond = self._nodes(prices).place
        trials = np.arange(table.shape[1])[:, None]
        low, high = table[below, trials], table[below + 1, trials]
        cash: Floats = low + (high - low) * beyond
        return cash

    def _nodes(self, prices: Floats) -> "_Nodes":
        """Many states and parks ask about the same nodes in turn, so the latest are kept."""
        if prices is not self._latest.prices:
            self._latest = _Nodes(prices, self._latest.today)
        return self._latest


@dataclass(frozen=True, eq=False)
class _Nodes:
    prices: Floats
    today: Floats
    closing: dict[tuple[Park, int, bool], Floats] = field(default_factory=dict)

    @cached_property
    def place(self) -> tuple[Ints, Floats]:
        """For each node, the row of `PRICES` below it and its share of the way to the next."""
        relative = self.prices / self.today
        below = np.clip(np.searchsorted(PRICES, relative) - 1, 0, len(PRICES) - 2)
        return below, (relative - PRICES[below]) / (PRICES[below + 1] - PRICES[below])


def _net(lines: Iterable[Line], index: int) -> Floats:
    """The net cash in one year of a flow, of shape (prices, trials)."""
    return sum((line.amount * line.profile[..., index] for line in lines), np.zeros((1, 1)))
