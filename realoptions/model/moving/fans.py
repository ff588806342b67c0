"""How widely the forecasts, the MW built and the owner's cash may range in each year."""

from collections import defaultdict
from typing import Literal

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.model.farm.learning import PARK_MW
from realoptions.model.funding import Funding
from realoptions.model.moving.journeys import Journeys
from realoptions.model.sampling import Fan


def find_fans(journeys: Journeys, funding: Funding) -> tuple[Fan, ...]:
    block, market = journeys.block, journeys.block.market
    years = np.arange(market.base_year, max([*funding.years, market.plan.stages[-1].year]) + 1)
    prices = np.array([block.outlook.prices(year)[:, block.valued] for year in years.tolist()])
    fans = [_fan("forecast", name, "", years, prices[:, index]) for index, name in enumerate(market.names)]
    if built := _mw_built(journeys):
        years = np.arange(min(market.base_year, *built), max(built) + 2)
        fans.append(
            _fan("mw", "MW built", "MW", years, np.cumsum([built[x] for x in years.tolist()], axis=0))
        )
    if len(funding.years):
        fans.append(_fan("cash", "Cumulative cash", market.plan.currency, funding.years, funding.running.T))
    return tuple(fans)


def _mw_built(journeys: Journeys) -> defaultdict[int, Floats]:
    """By year, what each journey begins to build."""
    built = defaultdict[int, Floats](lambda: np.zeros(journeys.count))
    for taken in journeys.block.expansion.commitments:
        who, rows = journeys.along(taken.edges)
        for _, year, scope in journeys.block.market.plan.ledger.parks(taken.option, taken.scope):
            if len(who):
                mw = np.broadcast_to(scope.variables[PARK_MW], scope.shape)
                built[year][who] += mw[rows, journeys.column[who]]
    return built


def _fan(kind: Literal["forecast", "mw", "cash"], name: str, unit: str, years: Ints, values: Floats) -> Fan:
    """`values` has shape (years, scenarios)."""
    shares = np.quantile(values, [0.1, 0.25, 0.5, 0.75, 0.9], axis=1, method="inverted_cdf")
    return Fan(kind, name, unit, years, values.mean(axis=1), *shares)
