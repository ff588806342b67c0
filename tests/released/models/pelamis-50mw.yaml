format: 1
name: Pelamis 50 MW park off Mayo
description: >
  One park of 67 Pelamis P1 units, from Dalton's case study of operating costs for wave energy.
  Costs follow its Tables 4 and 7. Installation and onshore works are known only as rounded shares of
  its Figure 2, and it does not state its energy: 2400 MWh a unit is what its costs per MWh imply.
currency: EUR
base_year: 2010
discount_rate: rate

parameters:
  tariff: 220                    # EUR/MWh
  rate: 6%
  park_mw: 50.25                 # 67 units
  unit_mwh: 2400                 # a year, net
  first_unit: 3341762.43         # Table 7's 137,996,130 for 67 units, at a bulk ratio of 90%
  bulk: 90%
  upkeep: 3%                     # a year, of the installed components
  insurance: 3%                  # a year, of the whole initial cost
  overhaul: 10%
  replacement: 90%

farm:
  unit_mw: 0.75
  life_years: 15
  energy: {gross_mwh_per_unit: unit_mwh}
  capex:
    devices: {cost: first_unit * units, bulk_ratio: bulk}
    moorings: 10% * capex.devices
    cable: 10% * capex.devices
    device_installation: 18 / 55 * capex.devices      # Figure 2: the devices are 55% of the whole
    mooring_installation: 2 / 55 * capex.devices
    # Management, grid connection, permits and spares: the rest of Table 7's 251,414,738
    other: (251414738 / 137996130 - 1.2 - 20 / 55) * capex.devices
  opex:
    upkeep: upkeep * (capex.total - capex.other)
    insurance: insurance * capex.total
    utility_charges: {per_mwh: 4}                     # Table 10
    rent: {share_of_revenue: 2.5%}
  events:
    overhaul: {every: 4, cost: overhaul * (capex.devices + capex.moorings + capex.cable)}
    replacement: {at: 10, cost: replacement * (capex.devices + capex.moorings + capex.cable)}
  revenue:
    tariff: tariff

stages:
  - name: park
    build: {2010: park_mw}
