# What will a new product earn in its first year, and how likely is a loss?
# Run it with: croupier run FILE
name: launch
seed: 1

# Any number below may be an expression over these. Try --set fixed_cost=60000.
params:
  price: 25
  fixed_cost: 50_000

# One point for each price, all on the same random numbers.
sweep:
  price: {from: 20, to: 30, step: 5}

model:
  kind: formula
  # Drawn anew in each replication.
  inputs:
    market: {dist: lognormal, mean: 20_000, sd: 5_000}
    unit_cost: {dist: triangular, min: 8, mode: 10, max: 14}
  # Steps on the way, in order.
  let:
    sold: market * exp(-price / 20)
  # The metrics.
  outputs:
    profit: sold * (price - unit_cost) - fixed_cost

# Further metrics. The mean of a comparison is a probability.
derive:
  loss: profit < 0

# Run until the mean profit is known to within 1% or 100, whichever is wider.
# For a fixed count, put "replications: 10000" here instead.
precision:
  metrics: [profit]
  relative: 1%
  absolute: 100
