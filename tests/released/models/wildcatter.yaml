format: 1
name: The oil wildcatter
description: The textbook problem of whether to drill, and whether to buy a seismic test first.

parameters:
  drilling: 70
  test_cost: 10
  wet_revenue: 120
  soaking_revenue: 270
  p_dry: 50%
  p_wet: 30%
  p_soaking: 1 - p_dry - p_wet

uncertainty:                     # illustrative, not part of the textbook problem
  drilling: {distribution: triangular, low: 40, mode: 70, high: 110}
  test_cost: [5, 20]
  soaking_revenue: {distribution: lognormal, sd: 50}
  p_dry: [35%, 65%]

tree:
  decision: Test?
  branches:
    test:
      payoff: -test_cost
      chance: Reading
      branches:
        # dry, wet and soaking are the chances of that state together with this reading.
        closed:
          p: 0.1 * p_dry + 0.3 * p_wet + 0.5 * p_soaking
          set: {dry: 0.1 * p_dry, wet: 0.3 * p_wet, soaking: 0.5 * p_soaking}
          <<: &drill
            decision: Drill?
            branches:
              drill:
                payoff: -drilling
                chance: Oil
                branches:
                  dry: {p: dry / (dry + wet + soaking)}
                  wet: {p: wet / (dry + wet + soaking), payoff: wet_revenue}
                  soaking: {p: soaking / (dry + wet + soaking), payoff: soaking_revenue}
              walk: {}
        open:
          p: 0.3 * p_dry + 0.4 * p_wet + 0.4 * p_soaking
          set: {dry: 0.3 * p_dry, wet: 0.4 * p_wet, soaking: 0.4 * p_soaking}
          <<: *drill
        diffuse:
          p: rest
          set: {dry: 0.6 * p_dry, wet: 0.3 * p_wet, soaking: 0.1 * p_soaking}
          <<: *drill
    no test:
      set: {dry: p_dry, wet: p_wet, soaking: p_soaking}
      <<: *drill

strategies:
  drill only if closed:
    Test?: test
    Drill?: drill if Reading is closed else walk
