format: 1
name: Producing field, with a buy-out and a sale
description: >
  A 75% share of a declining oil field, valued by the method of Brandão, Dyer and Hahn (2005): discount
  the forecast, then let that value move. The inputs have not been checked against their paper.
currency: million USD
discount_rate: rate                  # for the forecast only

parameters:
  first_barrels: 9                   # million, in year 1
  decline: 15%
  oil_price: 25                      # USD a barrel, in year 0
  barrel_cost: 10
  fixed_cost: 5
  share: 75%
  rate: 10%
  risk_free: 5%
  volatility: 46.6%
  buyout_cost: 40
  sale_price: 100

lattice:
  years: 10
  steps_per_year: 1
  risk_free: risk_free
  volatility: volatility
  forecast: >
    share * (first_barrels * (1 - decline) ** (year - 1)
    * (oil_price * 1.03 ** year - barrel_cost * 1.02 ** year) - fixed_cost)
  options:                           # each comes after that year's cash
    buy out: {kind: expand, by: (1 - share) / share, cost: buyout_cost, at: 5}
    sell: {kind: abandon, proceeds: sale_price, at: 5}
