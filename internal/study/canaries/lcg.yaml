# fingerprint: 87ac0c718242ff9c
generator: lcg
model:
  kind: formula
  inputs:
    d_uniform: {dist: uniform, min: 0.1, max: 5.3}
    d_normal: {dist: normal, mean: 0.3, sd: 1.1}
    d_gamma_thin: {dist: gamma, shape: 0.4, scale: 2}
    d_poisson_large: {dist: poisson, mean: 1e7}
  outputs:
    uniform: d_uniform
    normal: d_normal
    gamma_thin: d_gamma_thin
    poisson_large: d_poisson_large
replications: 64
