# Thirty years of spending from savings, in thousands. Spending rises with prices,
# and the plan is ruined if the pot runs out.
#
# To check it, use --set volatility=0. The pot then never runs out, and what is left
# is 1000 × 1.06^30 - 40 × 1.06 × (1.06^30 - 1.02^30) / 0.04, or 1575.4.
name: retirement
params: {savings: 1000, spending: 40, inflation: 0.02, growth: 0.06, volatility: 0.12, years: 30}
model:
  kind: formula
  steps:
    count: years
    variables: {pot: savings}
    draw:
      factor: {dist: lognormal, mean: 1 + growth, sd: volatility}
    let:
      spent: spending * (1 + inflation)^(step - 1)
    set:
      pot: max(pot - spent, 0) * factor
    stop: pot == 0
    observe: {from: 0, to: years, step: 2}
  outputs:
    ruin: pot == 0
    left: pot
    lasted: steps
precision: {relative: 1%}
