format: 1
name: A wave developer's pilot, auction bids and arrays
description: >
  An invented case. A pilot hints at how fast costs will fall. The first array is built only with a
  contract for difference, for which the developer may bid twice. A second array would have no contract.
currency: EUR
base_year: 2027
discount_rate: rate

parameters:
  rate: 8%
  strike: 180               # EUR/MWh, for 15 years
  p_win: 45%                # the chance of winning one auction
  power_price: 85           # EUR/MWh, expected in 2030; it falls by a sixth by 2045
  sigma: 22%                # its volatility, a year
  unit_cost: 5.2e6          # EUR/MW, for the first 4 MW
  unit_mwh: 3300            # a year, from one 1 MW device

uncertainty:
  strike: [140, 240]
  unit_cost: [4.2e6, 6.2e6]

forecasts:
  power: {expected: {2030: power_price, 2045: power_price * 5 / 6}, volatility: sigma, reversion: 0.1}

unknowns:
  pace:                     # what each doubling of the MW built does to costs
    fast: {p: 40%, progress: 78%}
    slow: {p: rest, progress: 90%}

farm:
  life_years: 25
  energy: {gross_mwh_per_unit: unit_mwh}
  capex: {converters: unit_cost * units}
  opex: {upkeep: 3% * capex.total}
  events:
    removal: {at: end, cost: 100000 * mw, progress_ratio: 100%}
  revenue:
    market_price: power     # all that a park earns once its contract has ended
    contract_for_difference: {strike: agreed, years: contract_years}
  learning: {progress_ratio: progress, installed_mw: 4, reference_mw: 4, cost_of: average}

stages:
  - name: pilot
    set: {agreed: 0, contract_years: 0}
    build: {2027: 2}
    reveals:
      costs:                # evidence of the pace
        falling: {p: 85% if progress < 85% else 25%}
        flat: {p: rest}
  - name: bid
    year: 2029
    repeat: {until: 2031, every: 2}
    when: not auction is won
    cash: {year: -0.6e6}
    reveals:
      auction:
        won: {p: p_win, agreed: strike, contract_years: 15}
        lost: {p: rest}
  - name: array
    year: 2032
    when: auction is won
    build: {year: 40}
  - name: merchant
    year: 2036
    learns: [pace]
    when: array is build
    set: {contract_years: 0}
    build: {year: 100}
