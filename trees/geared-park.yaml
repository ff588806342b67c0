format: 1
name: A park with a loan
description: >
  One unit, 60% of it paid for by a loan with level payments. `cashflow` shows the loan's cover, and what
  it does to the owner's return. The numbers are invented.
base_year: 2030
discount_rate: 10%   # with debt, the cost of equity

parameters: {price: 250, gearing: 60%}

farm:
  life_years: 8
  energy: {gross_mwh_per_unit: 3000}
  capex: {plant: 3e6}
  opex: {upkeep: 150000 * 1.03 ** (age - 1)}
  revenue: {market_price: price * 1.02 ** (age - 1)}
  tax: {rate: 25%, depreciation: {straight_line: 5}, losses: used_at_once}
  # Add `dscr: 1.3` for payments that follow the cash. The gearing is then a cap.
  debt: {rate: 6%, years: 5, gearing: gearing}

stages:
  - name: park
    build: {2030: 1}
