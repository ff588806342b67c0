format: 1
name: A fleet of 100 units at M4
description: >
  The operational case of Teillant, Costello, Weber and Ringwood (2012): 100 units for 20 years, their failure
  table, a yearly service, one refit, one tug, one workboat and a 1.5 m access limit. Their wave record, power
  matrix and prices are not published. Pelamis P1 power and synthetic weather from the M4 scatter table stand in,
  as does every number marked "stand-in", so the money results are an illustration and not theirs.
currency: EUR
base_year: 2012
discount_rate: rate

parameters:
  unit_count: 100
  tariff: 220                    # EUR/MWh
  tariff_years: 15               # the paper's tariff ends before the park does; Ireland's REFIT lasted this long
  retail_price: 40               # EUR/MWh after it: the paper's 290 with certificates, less five of them at 50
  rate: 10%
  access_limit_m: 1.5
  tugs: 1
  workboats: 1                   # the paper's fleet; in M4 weather it takes 2 to do every service
  failure_scale: 1               # these three multiply all failure rates, durations and costs
  duration_scale: 1
  cost_scale: 1
  steel_t: 350                   # stand-in, for each unit
  steel_per_t: 3000              # stand-in
  drive_per_kw: 1350             # stand-in
  mooring_m: 1000                # stand-in, for each unit
  mooring_per_m: 200             # stand-in

farm:
  unit_mw: 0.75                  # stand-in: Pelamis P1
  life_years: 20
  energy:
    site: data/m4_2007_hours.csv           # stand-in
    device: data/pelamis_p1_kw.csv         # stand-in
  capex:                         # manufacture, as quantity times price; a unit costs about what it does in pelamis-50mw
    hulls: cost_scale * units * steel_t * steel_per_t
    drives: cost_scale * mw * 1000 * drive_per_kw
    moorings: cost_scale * units * mooring_m * mooring_per_m
    grid: cost_scale * (5e6 + 100000 * mw)           # stand-in
  opex:
    insurance: 1% * capex.total                      # stand-in
  operations:
    distance_km: 20                                  # stand-in
    vessels:
      tug:
        bought: tugs
        wave_limit_m: access_limit_m
        speed_knots: 12                              # stand-in
        tow_speed_knots: 5                           # stand-in
        price: 4e6                                   # stand-in
        cost_per_year: 200000                        # stand-in
        cost_per_hour: 400                           # stand-in
      workboat:
        bought: workboats
        wave_limit_m: access_limit_m
        speed_knots: 15                              # stand-in
        price: 1.5e6                                 # stand-in
        cost_per_year: 100000                        # stand-in
        cost_per_hour: 100                           # stand-in
    delivery: {units_per_year: 150}                                           # stand-in
    installation: {vessel: tug, hours: 6, cost_per_hour: 1500}                # stand-in
    removal: {vessel: tug, hours: 4, cost_per_hour: 1500}                     # stand-in
    service: {vessel: workboat, every_years: 1, hours: 8, cost_per_hour: 150}           # stand-in hours and cost
    refit: {vessel: tug, hours: 130, cost_per_hour: 250, parts_cost: 25000}             # stand-in
    failures:
      table: data/fleet_failure_modes.csv
      vessel: workboat
      rate_scale: failure_scale
      when_stopped: true         # the paper's count of failures is not reduced by downtime
    duration_scale: duration_scale
    cost_scale: cost_scale
  revenue:
    tariff: tariff
    tariff_years: tariff_years
    market_price: retail_price
  tax: {rate: 12.5%}             # the depreciation, which is the default, is a stand-in

stages:
  - name: park
    build: {2012: 0.75 * unit_count}
