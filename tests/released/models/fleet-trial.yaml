format: 1
name: Trial a few units, then choose the fleet
description: >
  Four units at M4 show how reliable the design is. Then the developer may build forty, with a small workboat or
  one that can work in rougher seas. Energy and upkeep are simulated, in synthetic weather. The failure table
  is from Teillant, Costello, Weber and Ringwood (2012); every other number is made up for the example.
currency: EUR
discount_rate: rate

parameters:
  tariff: 215                    # EUR/MWh
  rate: 10%
  unit_cost: 2.2e6
  p_sound: 60%

farm:
  unit_mw: 0.75
  life_years: 20
  energy: {site: data/m4_2007_hours.csv, device: data/pelamis_p1_kw.csv}
  capex:
    units: unit_cost * units
    grid: 2e6 + 100000 * mw
  opex:
    insurance: 1% * capex.total
  operations:
    distance_km: 20
    vessels:
      tug: {hired: 1, day_rate: 12000, mobilisation_days: 5, mobilisation_cost: 20000,
            speed_knots: 12, tow_speed_knots: 5, wave_limit_m: 1.5}
      workboat: {bought: 1, price: workboat_price, cost_per_year: 6% * workboat_price, cost_per_hour: 100,
                 speed_knots: 15, wave_limit_m: workboat_limit_m, min_visit_hours: 6}
    installation: {vessel: tug, hours: 6, cost_per_hour: 1500}
    service: {vessel: workboat, hours: 8, cost_per_hour: 150}
    failures: {table: data/fleet_failure_modes.csv, vessel: workboat, rate_scale: failure_scale}
    runs: 4
  revenue:
    tariff: tariff

stages:
  - name: trial
    set: {workboat_price: 1e6, workboat_limit_m: 1.5}
    build: {2027: 3}
    reveals:
      reliability:
        sound: {p: p_sound, failure_scale: 0.3}
        fragile: {p: rest, failure_scale: 2}

  - name: array
    options:
      small_boat: {build: {2031: 30}}
      rough_sea_boat: {set: {workboat_price: 5e6, workboat_limit_m: 2.5}, build: {2031: 30}}
