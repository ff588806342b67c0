"""A farm on a lattice: each park's yearly cash, from the one cash-flow engine, as a function of the price.

The engine runs once for each park, on a grid of prices, and each node reads its cash off that grid.
Between two prices the cash is taken to be straight, as it is unless a floor or a cap falls there.

Capex is fixed by the price at which a park is built, and so is all that follows from capex, such as
depreciation. A node does not know that price. So the yearly cash is that of a park built at today's price,
and the present value of the difference is settled on building. That is exact for a park that runs its life,
if the two prices act on its cash separately.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from realoptions.arrays import Floats, Ints, Number
from realoptions.errors import Place, warn
from realoptions.farm.cashflow import Line
from realoptions.farm.park import Exit, ParkFlow, park_cash_flow
from realoptions.language.scope import Scope
from realoptions.lattice.options import OwnedPark
from realoptions.model.farm.parks import Farm
from realoptions.model.farm.schema import FarmSpec
from realoptions.model.lattice.built_price import BUILT_PRICE, reading_built_price, reads_built_price
from realoptions.model.lattice.dates import Calendar
from realoptions.model.lattice.schema import LatticeFileSpec

PRICES = np.exp(np.sinh(np.linspace(-2.5, 2.5, 301)))
"""Times today's price: less than 2% apart near it, and from a 400th of it to 400 times it."""
_EXACT = "A plan needs no such estimate."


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
        farm = reading_built_price(farm)
        self._spec, self._farm, self._rate = spec, farm_of(spec, farm), rate
        self._today, self._grid = price.T, PRICES[:, None] * price.T
        self._scope = self._farm.start(scope.having({"price": self._grid, BUILT_PRICE: self._today}))
        self._flow, self._closing = cache(self._cash_flow), cache(self._closing_table)
        self._repriced, self._refund = cache(self._built_at_each_price), cache(self._refund_table)
        self._priced_capex = reads_built_price(farm)
        self._latest = _Nodes(price, price)
        self._sales = {str(name) for name, x in spec.lattice.options.items() if not x.decommission}
        self.owned: Sequence[OwnedPark] = [
            OwnedPark(None, year - spec.base_year) for year in spec.lattice.built
        ]
        latest = [
            OwnedPark(name, calendar.dates[name].years[-1])
            for name, x in spec.lattice.options.items()
            if x.mw
        ]
        end = max(round(park.year) + self._flow(park).discount.shape[-1] for park in [*self.owned, *latest])
        self.cash_years: Sequence[float] = range(1, end)
        if self._priced_capex and not scope.audit.trials:
            self._warn_of_estimates([park for park in latest if park.year > 0], self._priced_capex[0].place)

    def cash(self, park: OwnedPark, year: float, prices: Floats) -> Number:
        flow, age = self._flow(park), round(year - park.year)
        if age == 0 and self._priced_capex:
            return self._at(prices, _net(self._repriced(park).lines, 0) + self._difference_after(park, 0))
        return self._at(prices, _net(flow.lines, age)) if age < flow.discount.shape[-1] else 0.0

    def capital(self, park: OwnedPark, prices: Floats) -> Number:
        flow = self._repriced(park)
        return self._at(prices, -self._value_after([x for x in flow.lines if x.group == "capex"], -1, 0))

    def closing_cash(self, park: OwnedPark, option: str, year: float, prices: Floats) -> Number:
        age = round(year - park.year)
        if not 0 <= age < self._flow(park).discount.shape[-1]:
            return 0.0
        nodes, key = self._nodes(prices), (park, age, option not in self._sales)
        if key not in nodes.closing:
            nodes.closing[key] = self._at(prices, self._closing(*key))
            if self._priced_capex and park.option:
                built_at = _Nodes(_likeliest_earlier(nodes, park.year, year), nodes.today)
                nodes.closing[key] = nodes.closing[key] + built_at.read(self._refund(*key))
        return nodes.closing[key]

    def _closing_table(self, park: OwnedPark, age: int, decommission: bool) -> Floats:
        return _leaving(self._flow(park), age, decommission)

    def _refund_table(self, park: OwnedPark, age: int, decommission: bool) -> Floats:
        """By the price when built: what leaving undoes of the difference that was settled on building."""
        own = _leaving(self._repriced(park), age, decommission) - self._closing(park, age, decommission)
        return own - self._difference_after(park, age)

    def _difference_after(self, park: OwnedPark, age: int) -> Floats:
        """By the price when built: the value at `age` of the later cash, less that if built at today's."""
        return self._value_after(self._repriced(park).lines, age, age) - self._value_after(
            self._flow(park).lines, age, age
        )

    def _value_after(self, lines: Iterable[Line], age: int, valued_at: int) -> Floats:
        total = np.zeros((1, 1))
        for line in lines:
            ages = np.arange(line.profile.shape[-1])
            discount = (ages > age) * np.exp(-self._rate * (ages - valued_at))
            total = total + (line.yearly() * discount).sum(axis=-1)
        return total

    def _built_at_each_price(self, park: OwnedPark) -> ParkFlow:
        return self._cash_flow(park, {BUILT_PRICE: self._grid}) if self._priced_capex else self._flow(park)

    def _cash_flow(self, park: OwnedPark, prices: Mapping[str, Floats] | None = None) -> ParkFlow:
        """Parks before this one count for learning and for tiers of tariff."""
        lattice, year = self._spec.lattice, self._spec.base_year + round(park.year)
        sizes = [mw for built, mw in sorted(lattice.built.items()) if built <= year]
        sizes += [x.mw for name, x in lattice.options.items() if x.mw and name in park.earlier]
        sizes += [x.mw for name, x in lattice.options.items() if x.mw and name == park.option]
        scope = self._scope.having(prices or {})
        for mw in sizes:
            scope = self._farm.build(scope, scope.number(mw))
        return self._farm.cash_flow(scope, year)

    def _warn_of_estimates(self, built_later: Sequence[OwnedPark], place: Place) -> None:
        def matters(park: OwnedPark) -> bool:
            return bool(self._difference_after(park, round(max(-park.year, 0))).any())

        def separable(park: OwnedPark) -> bool:
            steady = (
                self._cash_flow(park, {"price": self._today, BUILT_PRICE: x})
                for x in (self._grid, self._today)
            )
            at_each, at_todays = (self._value_after(flow.lines, 0, 0) for flow in steady)
            rounding = 1e-9 * np.abs(self._value_after(self._flow(park).lines, 0, 0) + np.abs(at_each)).max()
            return np.allclose(self._difference_after(park, 0), at_each - at_todays, rtol=1e-6, atol=rounding)

        lead = "capex depends on the price when a park is built, and a lattice keeps no history."
        if any(matters(park) for park in self.owned if park.year < 0):
            warn(f"{lead} The `built` parks are taken to have cost what they would at today's price.", place)
        leaves = any(option.kind in ("abandon", "contract") for option in self._spec.lattice.options.values())
        if leaves and any(map(matters, built_later)):
            saving = "What leaving early saves of the costs and tax that follow from capex is estimated."
            warn(f"{lead} {saving} {_EXACT}", place)
        elif not all(map(separable, built_later)):
            warn(f"{lead} Cash that depends on both capex and a later price is estimated. {_EXACT}", place)

    def _at(self, prices: Floats, table: Floats) -> Floats:
        return self._nodes(prices).read(table)

    def _nodes(self, prices: Floats) -> "_Nodes":
        """Many states and parks ask about the same nodes in turn, so the latest are kept."""
        if prices is not self._latest.prices:
            self._latest = _Nodes(prices, self._latest.today)
        return self._latest


@dataclass(frozen=True, eq=False)
class _Nodes:
    prices: Floats
    today: Floats
    closing: dict[tuple[OwnedPark, int, bool], Floats] = field(default_factory=dict)

    def read(self, table: Floats) -> Floats:
        """`table` has a row for each of `PRICES`, or one for all. Beyond them its last slope goes on."""
        if len(table) == 1:
            return table.T
        below, beyond = self.place
        trials = np.arange(table.shape[1])[:, None]
        low, high = table[below, trials], table[below + 1, trials]
        cash: Floats = low + (high - low) * beyond
        return cash

    @cached_property
    def place(self) -> tuple[Ints, Floats]:
        """For each node, the row of `PRICES` below it and its share of the way to the next."""
        relative = self.prices / self.today
        below = np.clip(np.searchsorted(PRICES, relative) - 1, 0, len(PRICES) - 2)
        return below, (relative - PRICES[below]) / (PRICES[below + 1] - PRICES[below])


def _likeliest_earlier(nodes: _Nodes, earlier: float, year: float) -> Floats:
    """The price in an earlier year, midway among the paths from today to each node."""
    return nodes.today * (nodes.prices / nodes.today) ** (earlier / year if year else 1.0)


def _leaving(kept: ParkFlow, age: int, decommission: bool) -> Floats:
    """In its own year, leaving changes only events and tax, which often do not depend on the price."""
    left = park_cash_flow(kept.park, kept.terms, Exit(kept.first_year + age, decommission))
    after, before = ([x for x in flow.lines if x.group in ("events", "tax")] for flow in (left, kept))
    return _net(after, age) - _net(before, age)


def _net(lines: Iterable[Line], index: int) -> Floats:
    """The net cash in one year of a flow, of shape (prices, trials)."""
    return sum((line.amount * line.profile[..., index] for line in lines), np.zeros((1, 1)))
