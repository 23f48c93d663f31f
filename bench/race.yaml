# A thousand designs whose costs rise by 0.1 a step on each side of the best.
streams: independent
sweep: {x: {from: 0, to: 999, step: 1}}
model:
  kind: formula
  inputs:
    noise: {dist: normal, mean: 0, sd: 10}
  outputs:
    cost: 50 + 0.1*abs(x - 370) + noise
best: {minimize: cost, within: 0.1}
