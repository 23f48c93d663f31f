# fingerprint: none the first release has no steps
# fingerprint: 79e0f77352a42bff
model:
  kind: formula
  inputs:
    n: {dist: poisson, mean: 5}
    a: {dist: uniform, min: 0.1, max: 0.9}
  steps:
    count: n
    variables: {x: a, total: 0}
    draw: {z: {dist: normal, mean: 0.1, sd: 0.7}}
    set: {x: x * exp(z) + sqrt(a), total: total + x * 0.9^step}
    stop: x > 6
  outputs: {x: x, total: total, taken: steps}
replications: 64
