format: 1
name: Base cost of a 90 MW park, large or small devices
description: >
  What a 90 MW park costs before the converters and their moorings are paid for, with 25 units of 3.6 MW
  or 120 of 0.75 MW. Costs are from Costello and Pecher, Economics of WECs, Tables 5.4 to 5.9, and the
  tariff from its Table 5.10. The NPV is what is left to spend on converters.
currency: EUR
base_year: 2014                  # only a label: nothing is indexed
discount_rate: rate

parameters:
  tariff: 160                    # EUR/MWh
  rate: 10%
  converter_per_kw: 0            # with moorings; the source leaves this open
  large_capacity_factor: 30%     # net of availability
  small_capacity_factor: 20%

farm:
  unit_mw: rating
  life_years: 20
  energy: {gross_mwh_per_unit: rating * 8760 * capacity_factor}
  capex:
    development: development * units
    balance_of_plant: plant * units
    installation: installation * units
    converters: converter_per_kw * 1000 * mw
  opex:
    operation_and_maintenance: upkeep * units
  revenue:
    tariff: tariff

stages:
  - name: devices
    options:                     # costs are for one unit
      large:
        set: {rating: 3.6, capacity_factor: large_capacity_factor, development: 588e3, plant: 2365e3, installation: 2219e3, upkeep: 721e3}
        build: {2014: 90}
      small:
        set: {rating: 0.75, capacity_factor: small_capacity_factor, development: 271e3, plant: 594e3, installation: 1077e3, upkeep: 361e3}
        build: {2014: 90}
