format: 1
name: American put
description: The right to sell a share for a fixed price at any time within a year. A standard test case.

parameters:
  spot: 36
  strike: 40
  volatility: 20%
  rate: 6%

lattice:
  years: 1
  risk_free: rate
  compounding: continuous
  volatility: volatility
  price: spot
  value: 0                           # nothing is held but the option
  options:
    exercise: {kind: abandon, proceeds: strike - price}   # European with `at: 1`; Bermudan with `every: 0.02`
