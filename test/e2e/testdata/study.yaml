# Some seconds of one core's work, over several points.
name: drift
seed: 7
params: {spread: 1}
sweep: {spread: {from: 0.1, to: 0.4, step: 0.1}}
model:
  kind: formula
  inputs:
    shock: {dist: normal, mean: 0, sd: spread}
    size: {dist: gamma, shape: 2.5, scale: 1}
  outputs:
    value: size * exp(shock)
replications: 100_000_000
