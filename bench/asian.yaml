# A call on the arithmetic average of 252 daily prices.
params: {spot: 100, strike: 100, rate: 0.05, volatility: 0.2, days: 252}
model:
  kind: formula
  steps:
    count: days
    variables: {s: spot, total: 0}
    draw: {z: {dist: normal, mean: 0, sd: 1}}
    let: {moved: s * exp((rate - volatility^2/2)/days + volatility*z/sqrt(days))}
    set: {s: moved, total: total + moved}
  outputs:
    price: exp(-rate) * max(total/days - strike, 0)
