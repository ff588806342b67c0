"""How widely the forecasts, the MW built and the owner's cash may range in each year."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Literal

import numpy as np

from realoptions.arrays import Floats
from realoptions.farm.park import ParkFlow
from realoptions.model.moving.accounts import ScenarioAccounts
from realoptions.model.sampling import Fan


def find_fans(accounts: ScenarioAccounts) -> tuple[Fan, ...]:
    block, count = accounts.journeys.block, accounts.journeys.count
    cash, built = (defaultdict[int, Floats](lambda: np.zeros(count)) for _ in range(2))
    for entry in accounts.entries():
        for flow in entry.flows:
            net = np.broadcast_to(flow.net(), (entry.cases, 1, flow.discount.shape[-1]))[entry.case, 0]
            for year, amounts in enumerate(net.T, flow.first_year):
                cash[year][entry.paths] += amounts
            if isinstance(flow, ParkFlow):
                mw = np.broadcast_to(flow.park.mw, (entry.cases, 1))
                built[flow.park.year][entry.paths] += mw[entry.case, 0]

    market = block.market
    years = range(market.base_year, max([*cash, market.plan.stages[-1].year]) + 1)
    prices = {year: block.outlook.prices(year)[:, block.valued] for year in years}
    fans = [
        _fan("forecast", name, "", {year: own[index] for year, own in prices.items()})
        for index, name in enumerate(market.names)
    ]
    if built:
        fans.append(_fan("mw", "MW built", "MW", _running_total(built, years[0], max(built) + 1)))
    if cash:
        fans.append(
            _fan("cash", "Cumulative cash", market.plan.currency, _running_total(cash, years[0], years[-1]))
        )
    return tuple(fans)


def _running_total(yearly: defaultdict[int, Floats], first: int, last: int) -> dict[int, Floats]:
    years = range(min(first, *yearly), last + 1)
    return dict(zip(years, np.cumsum([yearly[year] for year in years], axis=0), strict=True))


def _fan(kind: Literal["forecast", "mw", "cash"], name: str, unit: str, yearly: Mapping[int, Floats]) -> Fan:
    values = np.array(list(yearly.values()))
    shares = np.quantile(values, [0.1, 0.25, 0.5, 0.75, 0.9], axis=1, method="inverted_cdf")
    return Fan(kind, name, unit, np.array(list(yearly)), values.mean(axis=1), *shares)
