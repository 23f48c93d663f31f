# The option of european-call.yaml, priced with Sobol points to a fifth of its
# half-width. The Black-Scholes formula gives 10.4506.
name: sobol-call
params: {spot: 100, strike: 100, rate: 0.05, volatility: 0.2, years: 1}
sampling: sobol
model:
  kind: formula
  inputs:
    z: {dist: normal, mean: 0, sd: 1}
  let:
    drift: (rate - volatility^2 / 2) * years
    final: spot * exp(drift + volatility * sqrt(years) * z)
  outputs:
    price: exp(-rate * years) * max(final - strike, 0)
precision: {relative: 0.1%}
