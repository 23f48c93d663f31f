# examples/european-call.yaml with a quantile.
name: call-quantile
params: {spot: 100, strike: 100, rate: 0.05, volatility: 0.2, years: 1}
model:
  kind: formula
  inputs:
    z: {dist: normal, mean: 0, sd: 1}
  let:
    drift: (rate - volatility^2 / 2) * years
    final: spot * exp(drift + volatility * sqrt(years) * z)
  outputs:
    price: exp(-rate * years) * max(final - strike, 0)
estimates: {p99: "quantile(price, 0.99)"}
