format: 1
name: The option to wait
description: >
  The two-period example of Dixit and Pindyck. A factory makes one unit a year for ever. Its price
  rises or falls by half next year, and then stays there.

parameters:
  price_today: 200
  investment: 1600
  rate: 10%
  move: 50%

lattice:
  years: 1
  risk_free: rate
  price: price_today
  up: 1 + move
  down: 1 - move
  payout: rate                       # the price has no trend, so a rise and a fall are equally likely
  value: price * (1 + rate) / rate   # this year's sale, and one a year for ever
  options:
    invest: {kind: invest, cost: investment}
