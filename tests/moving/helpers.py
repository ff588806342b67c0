import numpy as np
from scipy.stats import norm

import realoptions as ro

PERMIT = """
format: 1
base_year: 2027
discount_rate: 8%
parameters: {price: 70, sigma: 25%, pull: 0.4, fee: 5e6}
forecasts:
  power: {expected: price, volatility: sigma, reversion: pull}
farm:
  life_years: 25
  energy: {gross_mwh_per_unit: 4000}
  capex: {plant: 2.6e6 * mw}
  opex: {upkeep: 80000 * mw}
  revenue: {market_price: power}
stages:
  - {name: permit, cash: {2027: -fee}}
  - {name: park, build: {2031: 100}}
"""


def permit(parameters=None, text=PERMIT, **options):
    return ro.load(ro.parse(text, "permit.yaml"), parameters, **options)


def plan(forecasts, stages, rate="0", **more):
    return {
        "format": 1,
        "base_year": 0,
        "discount_rate": rate,
        "forecasts": forecasts,
        "stages": stages,
        **more,
    }


def call(spot, strike, spread):
    """Black's formula, undiscounted."""
    upper = np.log(spot / strike) / spread + spread / 2
    return spot * norm.cdf(upper) - strike * norm.cdf(upper - spread)
