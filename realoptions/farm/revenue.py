"""What a park's energy earns, from the market and from support schemes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.farm.cashflow import Line, Stream, Varying
from realoptions.farm.timeline import Timeline


@dataclass(frozen=True)
class Price:
    """A sum for each MWh of the first `years` of running, or of the whole life."""

    per_mwh: Varying
    years: Number | None = None


@dataclass(frozen=True)
class Revenue:
    tariff: Price | None = None
    market_price: Varying | None = None  # earned whenever the tariff is not
    premiums: Mapping[str, Price] = field(default_factory=dict)  # on top of either
    strike: Price | None = None  # of a contract for difference against the market price
    pays_back: bool = True  # whether that contract takes back what the market pays above the strike


def revenue_lines(revenue: Revenue, mwh: Number, output: Floats, time: Timeline) -> Iterator[Line]:
    """A full year of running yields `mwh` times that year's `output`."""

    def line(name: str, per_mwh: Varying, profile: Floats) -> Line:
        price, sold = time.spread(per_mwh, profile * output)
        return Line(mwh * price, sold, "revenue", name)

    on_market = time.running
    if tariff := revenue.tariff:
        yield line("tariff", tariff.per_mwh, time.first(tariff.years) * time.index("tariff"))
        on_market = on_market - time.first(tariff.years)
    if revenue.market_price is not None:
        yield line("market", revenue.market_price, on_market * time.index("market"))
        if strike := revenue.strike:
            market = Stream(*time.spread(revenue.market_price, time.index("market"))).yearly()
            gap = Stream(*time.spread(strike.per_mwh, time.index("support"))).yearly() - market
            paid = gap if revenue.pays_back else np.maximum(gap, 0)
            yield line("contract_for_difference", 1.0, paid * time.first(strike.years))
    for name, premium in revenue.premiums.items():
        yield line(name, premium.per_mwh, time.first(premium.years) * time.index("support"))
