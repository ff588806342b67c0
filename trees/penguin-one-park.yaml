format: 1
name: One Penguin park in 2015
description: >
  The single parks of the Penguin thesis's Table 26, under the rules that its figures imply. Events are not
  inflated, and the mooring change costs 80% of the hardware less the installation.
currency: EUR
discount_rate: 8%

parameters:
  size: 1                   # MW; the thesis takes 1, 20 and 100
  costs: 2                  # 1, 2 or 3: the lowest, estimated or highest costs of its Table 23
  mwh: 1445.3               # a year from one unit: 1138.7, 1445.3 or 1762.5, by availability
  tariff: 350               # EUR/MWh
  pre_operating: 0.5e6 if costs == 1 else 1.25e6 if costs == 2 else 2e6
  converter: 2.5e6 if costs == 1 else 2.75e6 if costs == 2 else 3e6
  substation: 47000 if costs == 1 else 55000 if costs == 2 else 59000
  upkeep: 5579726 * (4% if costs == 1 else 7% if costs == 2 else 10%)

uncertainty:
  costs: [1, 3]

farm:
  life_years: 20
  energy: {gross_mwh_per_unit: mwh}
  capex:
    pre_operating: pre_operating * mw
    converters: converter * mw
    moorings_and_spares: 13% * converter * mw
    installation: 55226 * mw
    array_cable: 100 * (mw - 1) * mw
    grid: 939000 + substation + (173000 if mw <= 20 else 228000)
  opex: {upkeep: upkeep * mw}
  events:
    mooring_change: {every: 7, cost: (8% * converter - 35226) * mw}
    decommissioning: {at: end, cost: 1% * capex.total}
  revenue: {tariff: tariff}
  discounting: {rate: {up_to_mw: {20: 8%}, above: 6%}}

stages:
  - name: park
    committed: true
    build: {2015: size}
