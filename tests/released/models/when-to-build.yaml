format: 1
name: When to build a wave farm
description: >
  An invented case. A ten-year lease allows a 20 MW park, which earns a tariff for its first eight years
  and the market price after that. It can be closed early if the price falls.
currency: EUR
base_year: 2027
inflation: cpi

parameters:
  price_today: 90                    # EUR/MWh
  volatility: 20%
  price_growth: 2%                   # expected, a year
  market_return: 6%                  # what investors ask for bearing the price's risk
  risk_free: 3%
  cpi: 2%
  tariff: 200                        # EUR/MWh
  unit_cost: 3.4e6                   # EUR for a 1 MW converter
  yield_mwh: 3300                    # gross, for each converter
  size_mw: 20

uncertainty:                         # illustrative, like the rest
  price_today: {distribution: lognormal, sd: 15}
  volatility: [10%, 35%]
  unit_cost: {distribution: readiness, trl: 7}
  yield_mwh: {distribution: pert, low: 2600, high: 3800}

farm:
  unit_mw: 1
  life_years: 20
  energy: {gross_mwh_per_unit: yield_mwh, availability: 92%}
  capex:
    converters: unit_cost * units
    moorings: 0.1 * unit_cost * units
    grid: 5e6 + 150000 * mw
  opex:
    upkeep: 3% * capex.total
  events:
    decommissioning: {at: end, cost: 150000 * mw}
  revenue: {tariff: tariff, tariff_years: 8, market_price: price}
  indexation: {opex: yearly, events: yearly}   # cheaper converters offset inflation; `price` moves by itself

lattice:
  years: 30
  steps_per_year: 12
  risk_free: risk_free
  volatility: volatility
  price: price_today
  payout: (1 + market_return) / (1 + price_growth) - 1
  options:
    build: {kind: invest, mw: size_mw, until: 2037}
    close: {kind: abandon}
