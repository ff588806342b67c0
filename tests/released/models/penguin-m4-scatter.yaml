format: 1
name: Penguin build-out at M4, from its scatter table
description: >
  The Penguin plan at the M4 buoy. Yield and storm share are computed from the buoy's 2007 scatter table,
  and the capture ratio rises by stage. Yields are about 10% above those of the Penguin thesis, which appears
  to read the table's periods one column low.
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
  first_capture: 20%             # share of the wave power across its width that a unit captures
  capture_gain: 5%               # added at each later stage
  access_limit_m: 2              # no repairs in higher waves

farm:                            # one park; `mw` and `units` are its size
  unit_mw: 1
  life_years: 20
  energy:
    site: data/m4_2007_hours.csv # relative to this file; its corner cell says that periods are Tz
    device:
      capture_ratio: capture
      width_m: 23.4
      rated_kw: 1500             # the cap on momentary power
      cut_in_m: 1
      power_coefficient: 0.47336 # as the thesis's matrices imply; leave it out for the usual 0.4906
    availability: {max: max_availability, access_limit_m: access_limit_m}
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
    set: {tariff: 350, rate: early_rate, capture: first_capture, max_availability: 97.5%}
    build: {2016: 3, 2018: 4, 2020: 6}          # year: MW
    reveals:                                    # learned only by building
      cost:
        optimistic: {p: 50%, converter: 2500000, pre_operating: 1000000, offshore_substation: 47000, upkeep: 278986}
        pessimistic: {p: rest, converter: 3000000, pre_operating: 1500000, offshore_substation: 59000, upkeep: 446378}
      learning: &learning
        fast: {p: 50%, progress: fast_progress}
        slow: {p: rest, progress: slow_progress}

  - name: arrays
    set: {tariff: 130, capture: first_capture + capture_gain, max_availability: 98%}
    build: {2022: 20, 2023: 20, 2024: 25}
    reveals:
      learning: *learning

  - name: commercial
    set: {rate: late_rate, capture: first_capture + 2 * capture_gain, max_availability: 99%}
    observes:                                   # known before deciding
      market:
        high: {p: p_high, tariff: tariff_high * (1 + cpi) ** 11}
        low: {p: rest, tariff: tariff_low * (1 + cpi) ** 11}
    build: {2026: 100, 2028: 100, 2030: 100}
    reveals:
      learning: *learning
