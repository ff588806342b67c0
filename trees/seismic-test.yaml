format: 1
name: The oil wildcatter, in causal order
description: The textbook problem, with the oil as an unknown. Bayes' rule is applied for you.

parameters: {drilling: 70, test_cost: 10, p_dry: 50%, p_wet: 30%}

uncertainty:                     # illustrative, not part of the textbook problem
  drilling: {distribution: triangular, low: 40, mode: 70, high: 110}

unknowns:
  Oil:                           # each outcome gives the revenue, and the odds of each reading
    dry: {p: p_dry, revenue: 0, p_closed: 10%, p_open: 30%}
    wet: {p: p_wet, revenue: 120, p_closed: 30%, p_open: 40%}
    soaking: {p: rest, revenue: 270, p_closed: 50%, p_open: 40%}

tree:
  decision: Test?
  branches:
    test:
      payoff: -test_cost
      chance: Reading
      branches:
        closed:
          p: p_closed
          <<: &drill
            decision: Drill?
            branches:
              drill: {payoff: revenue - drilling}
              walk: {}
        open: {p: p_open, <<: *drill}
        diffuse: {p: rest, <<: *drill}
    no test: *drill

strategies:
  drill only if closed:
    Test?: test
    Drill?: drill if Reading is closed else walk
