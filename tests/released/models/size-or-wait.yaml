format: 1
name: Size the farm, or wait for the auction
description: An invented case with options to build large or small, to wait, and to sell the lease.
currency: EUR
base_year: 2027
discount_rate: rate

parameters:
  rate: 8%
  first_tariff: 190              # EUR/MWh on offer now
  p_generous: 45%                # chance that the next auction pays more
  unit_cost: 3.4e6               # EUR for a 1 MW converter, as estimated
  overrun: 60%
  p_overrun: 40%
  progress: 0.88
  large_mw: 40
  small_mw: 10
  lease_fee: 400000
  lease_price: 1.5e6

uncertainty:                     # illustrative, like the rest
  rate: [6%, 11%]
  first_tariff: [150, 230]
  p_generous: {distribution: uniform, low: 30%, high: 60%}
  unit_cost: {distribution: readiness, trl: 7}
  progress: {distribution: pert, low: 0.82, mode: 0.88, high: 0.94}
  large_mw: [20, 80]
  small_mw: [1, 20]

farm:
  unit_mw: 1
  life_years: 20
  energy: {gross_mwh_per_unit: 3300, availability: 92%}
  capex:
    converters: converter * units
    moorings: 0.1 * converter * units
    grid: 5e6 + 150000 * mw
  opex:
    upkeep: 4% * capex.total
  events:
    decommissioning: {at: end, cost: 150000 * mw}
  revenue: {tariff: tariff}
  learning: {progress_ratio: progress, installed_mw: 10, reference_mw: 10}

stages:
  - name: first
    set: {tariff: first_tariff}
    options:
      large:
        build: {2027: large_mw}
        reveals: &cost                          # building shows what a converter really costs
          cost:
            overrun: {p: p_overrun, converter: unit_cost * (1 + overrun)}
            as_planned: {p: rest, converter: unit_cost}
      small:
        build: {2027: small_mw}
        reveals: *cost
      wait:
        cash: {2027: -lease_fee}
        reveals: *cost                          # others' parks show it too, though without your own learning

  - name: second
    observes:
      auction:
        generous: {p: p_generous, tariff: 1.2 * first_tariff}
        lean: {p: rest, tariff: 0.7 * first_tariff}
    options:
      large: {build: {2030: large_mw, 2032: large_mw}}
      small: {build: {2030: small_mw}}
      sell: {cash: {2030: lease_price}, final: true}

strategies:
  cautious:
    first: small
    second: large if cost is as_planned and auction is generous else sell
