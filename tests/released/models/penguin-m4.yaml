format: 1
name: Penguin build-out at the M4 buoy
description: >
  A three-stage build-out of the Wello Penguin converter off north-west Ireland, with the inputs of a
  master's thesis on its economics.
currency: EUR
base_year: 2016                  # prices and present values are stated at this year
discount_rate: rate              # set by each stage below
inflation: cpi

parameters:                      # what --set, breakeven and sensitivity may change
  tariff_high: 100               # EUR/MWh, 2015 prices
  tariff_low: 70
  p_high: 50%
  early_rate: 8%
  late_rate: 6%
  cpi: 2%
  fast_progress: 0.85            # cost left after each doubling of installed MW
  slow_progress: 0.90

uncertainty:                     # for sensitivity and montecarlo; illustrative, not from the thesis
  tariff_high: {distribution: triangular, low: 80, mode: 100, high: 200}
  tariff_low: {distribution: triangular, low: 50, mode: 70, high: 80}
  p_high: [25%, 75%]
  early_rate: [6%, 12%]
  late_rate: [4%, 8%]
  cpi: [1%, 3%]
  fast_progress: {distribution: pert, low: 0.75, mode: 0.85, high: 0.90}
  slow_progress: {distribution: pert, low: 0.85, mode: 0.90, high: 0.95}

farm:                            # one park; `mw` and `units` are its size
  unit_mw: 1
  life_years: 20
  energy:
    gross_mwh_per_unit: gross_mwh
    availability: {max: max_availability, storm_share: 65.88%}
  capex:
    pre_operating: pre_operating * mw
    permits: 0.03 * converter * units
    converters: converter * units
    moorings: (0.10 * converter + 35226) * units
    export_cable: 939000 + 1000 * (173 if mw <= 20 else 228)
    array_cable: 173 * 100 * (units - 1)
    substations: offshore_substation + 20000 * mw
  opex:
    upkeep_and_insurance: upkeep * mw
  events:
    mooring_change: {every: 7, cost: 0.8 * capex.moorings}
    decommissioning: {at: end, cost: 55797 * mw}
  revenue:
    tariff: tariff
  indexation: {capex: yearly, opex: at_build, events: yearly, tariff: none}
  learning: {progress_ratio: progress, installed_mw: 3, reference_mw: 4}

stages:
  - name: pilot
    set: {tariff: 350, rate: early_rate, gross_mwh: 2103.9, max_availability: 97.5%}
    build: {2016: 3, 2018: 4, 2020: 6}          # year: MW
    reveals:                                    # learned only by building
      cost:
        optimistic: {p: 50%, converter: 2500000, pre_operating: 1000000, offshore_substation: 47000, upkeep: 278986}
        pessimistic: {p: rest, converter: 3000000, pre_operating: 1500000, offshore_substation: 59000, upkeep: 446378}
      learning: &learning
        fast: {p: 50%, progress: fast_progress}
        slow: {p: rest, progress: slow_progress}

  - name: arrays
    set: {tariff: 130, gross_mwh: 2539.8, max_availability: 98%}
    build: {2022: 20, 2023: 20, 2024: 25}
    reveals:
      learning: *learning

  - name: commercial
    set: {rate: late_rate, gross_mwh: 2938.6, max_availability: 99%}
    observes:                                   # known before deciding
      market:
        high: {p: p_high, tariff: tariff_high * (1 + cpi) ** 11}
        low: {p: rest, tariff: tariff_low * (1 + cpi) ** 11}
    build: {2026: 100, 2028: 100, 2030: 100}
    reveals:
      learning: *learning

strategies:
  thesis:                                       # the strategy behind the thesis's headline figure
    pilot: build
    arrays: build if cost is optimistic and pilot.learning is fast else stop
    commercial: best                            # wherever it pays
