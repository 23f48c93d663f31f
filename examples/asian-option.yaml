# Calls on the average of a share's price over the 252 trading days of a year.
# The one on the geometric average has a closed form, 5.5655. The one on the
# arithmetic average has none, and is always worth at least as much.
name: asian-option
params: {spot: 100, strike: 100, rate: 0.05, volatility: 0.2, days: 252}
model:
  kind: formula
  let:
    drift: (rate - volatility^2 / 2) / days
    spread: volatility / sqrt(days)
  steps:
    count: days
    variables: {log_price: log(spot), total: 0, log_total: 0}
    draw:
      change: {dist: normal, mean: drift, sd: spread}
    let:
      moved: log_price + change
    set: {log_price: moved, total: total + exp(moved), log_total: log_total + moved}
  outputs:
    arithmetic: exp(-rate) * max(total / days - strike, 0)
    geometric: exp(-rate) * max(exp(log_total / days) - strike, 0)
precision: {relative: 1%}
