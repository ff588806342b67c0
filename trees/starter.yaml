format: 1
name: A starter plan
currency: EUR
base_year: 2027                  # prices and present values are stated at this year
discount_rate: rate
inflation: 2%

# The numbers here are invented: put in your own. Any number may be 0.08, 8%, 2.5e6 or a formula.
# Parameters are what --set, breakeven and sensitivity can change.
parameters:
  rate: 9%
  pilot_tariff: 300              # EUR/MWh
  high_tariff: 220
  low_tariff: 120
  unit_cost: 3.0e6               # EUR for one converter
  progress: 0.88                 # share of cost left after each doubling of installed MW

uncertainty:                     # illustrative; a range for sensitivity, or a distribution for montecarlo too
  rate: [7%, 12%]
  high_tariff: {distribution: triangular, low: 170, mode: 220, high: 260}
  unit_cost: {distribution: readiness, trl: 4}     # from 25% below its value above to 30% over
  progress: {distribution: pert, low: 0.82, mode: 0.88, high: 0.95}

farm:                            # one park; its formulas also see `mw` and `units`
  unit_mw: 1
  life_years: 20
  energy:
    gross_mwh_per_unit: 2900
    availability: 90%
  capex:                         # paid in the year the park is built
    converters: converter * units
    moorings: 0.1 * converter * units
    grid: 3e6 + 200000 * mw
  opex:                          # paid in each year it runs
    upkeep: 4% * capex.total
  events:
    refit: {every: 10, cost: 0.15 * capex.converters}
    decommissioning: {at: end, cost: 100000 * mw}
  revenue:
    tariff: tariff
  indexation: {capex: yearly, opex: yearly, events: yearly, tariff: yearly}
  learning:                      # each park pays the average cost of the MW that it adds
    progress_ratio: progress
    installed_mw: 2
    reference_mw: 2
    cost_of: average

stages:                          # at each you may build, or stop for good
  - name: pilot
    set: {tariff: pilot_tariff}
    build: {2027: 4}             # year: MW
    reveals:                     # learned only by building
      cost:
        low: {p: 60%, converter: unit_cost}
        high: {p: rest, converter: 1.8 * unit_cost}

  - name: commercial
    observes:                    # known before deciding
      market:
        high: {p: 50%, tariff: high_tariff}
        low: {p: rest, tariff: low_tariff}
    build: {2031: 30, 2033: 30}

strategies:                      # your own rules, which `compare` sets beside the best policy
  follow the market:
    pilot: build
    commercial: build if market is high else stop
