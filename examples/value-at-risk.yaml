# A year's loss on a share that follows geometric Brownian motion. The final
# price is lognormal, so the value at risk is 35.29 and the expected shortfall 39.42.
name: value-at-risk
params: {spot: 100, growth: 0.05, volatility: 0.2, level: 0.99}
model:
  kind: formula
  inputs:
    z: {dist: normal, mean: 0, sd: 1}
  outputs:
    loss: spot - spot * exp(growth - volatility^2 / 2 + volatility * z)
estimates:
  var: quantile(loss, level)
  shortfall: tail_mean(loss, level)
precision: {relative: 1%}
