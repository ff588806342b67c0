format: 1
name: Penguin build-out at Belmullet, by the thesis's spreadsheet rules
description: The rules that the thesis's Appendix 4 implies, slips included. It is not a model to copy.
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

farm:                            # one park; `mw` and `units` are its size
  unit_mw: 1
  life_years: 20
  energy:
    gross_mwh_per_unit: gross_mwh
    availability: {max: max_availability, storm_share: 70.78%}
  capex:
    converters: k * (pre_operating + 1.13 * converter + 35226 + 20000) * mw
    connection: k * (mw * link if link > 0 else 939000 + 1000 * (173 if mw <= 20 else 228) + 17300 * (mw - 1) + offshore_substation)
  opex:
    upkeep_and_insurance: k * (1 + cpi) * upkeep * mw
  events:
    mooring_change: {every: 7, cost: ev * 0.8 * (0.1 * converter + 35226) * units, progress_ratio: 100%}
    decommissioning: {at: end, cost: ev * 55797 * mw, progress_ratio: 100%}
  revenue:
    tariff: tariff
  indexation: {capex: yearly, opex: at_build, events: none, tariff: none}
  learning: {progress_ratio: progress, installed_mw: 3, reference_mw: 4}

stages:
  - name: pilot
    set: {k: 1, link: 0, ev: 1, tariff: 350, rate: early_rate, gross_mwh: 2612.9, max_availability: 97.5%}
    build: {2016: 3, 2018: 4, 2020: 6}          # year: MW
    reveals:                                    # learned only by building
      cost:
        optimistic: {p: 50%, converter: 2500000, pre_operating: 1000000, offshore_substation: 47000, upkeep: 278986}
        pessimistic: {p: rest, converter: 3000000, pre_operating: 1500000, offshore_substation: 59000, upkeep: 446378}
      learning: &learning
        fast: {p: 50%, progress: fast_progress}
        slow: {p: rest, progress: slow_progress}

  - name: arrays
    set: {was: progress, n: 16, m: 6, ev: 0, tariff: 130, gross_mwh: 3118.3, max_availability: 98%}
    build: {2022: 20, 2023: 20, 2024: 25}
    reveals:
      learning:
        fast: {p: 50%, progress: fast_progress, k: k if progress == was else k * (n / (n + 1)) ** (log(progress) / log(2)), link: link if progress == was or link > 0 else (939000 + 1000 * (173 if m <= 20 else 228) + 17300 * (m - 1) + offshore_substation) / m}
        slow: {p: rest, progress: slow_progress, k: k if progress == was else k * (n / (n + 1)) ** (log(progress) / log(2)), link: link if progress == was or link > 0 else (939000 + 1000 * (173 if m <= 20 else 228) + 17300 * (m - 1) + offshore_substation) / m}

  - name: commercial
    set: {was: progress, n: 81, m: 25, ev: 0, rate: late_rate, gross_mwh: 3572.3, max_availability: 99%}
    observes:                                   # known before deciding
      market:
        high: {p: p_high, tariff: tariff_high * (1 + cpi) ** 11}
        low: {p: rest, tariff: tariff_low * (1 + cpi) ** 11}
    build: {2026: 100, 2028: 100, 2030: 100}
    reveals:
      learning:
        fast: {p: 50%, progress: fast_progress, k: k if progress == was else k * (n / (n + 1)) ** (log(progress) / log(2)), link: link if progress == was or link > 0 else (939000 + 1000 * (173 if m <= 20 else 228) + 17300 * (m - 1) + offshore_substation) / m}
        slow: {p: rest, progress: slow_progress, k: k if progress == was else k * (n / (n + 1)) ** (log(progress) / log(2)), link: link if progress == was or link > 0 else (939000 + 1000 * (173 if m <= 20 else 228) + 17300 * (m - 1) + offshore_substation) / m}

strategies:
  thesis:                                       # the strategy behind the thesis's headline figure
    pilot: build
    arrays: build if cost is optimistic and pilot.learning is fast else stop
    commercial: best                            # wherever it pays
