# fingerprint: none the first release has only independent inputs
# fingerprint: 82e8e81de5af4d0d
model:
  kind: formula
  inputs:
    a: {dist: normal, mean: 0.3, sd: 1.1}
    b: {dist: pert, min: 1, mode: 2, max: 7}
    c: {dist: uniform, min: -1, max: 3}
    d: {dist: poisson, mean: 4.5}
    e: {dist: lognormal, mu: a, sigma: b / 10}
    f: {dist: poisson, mean: 3 * b}
    g: {dist: gamma, shape: b, scale: e}
    h: {dist: triangular, min: c, mode: 4, max: 4 + b}
  correlation:
    - {between: [a, b], rank: 0.6}
    - {between: [b, c], rank: -0.3}
    - {between: [a, d], rank: 0.2}
    - {between: [d, h], rank: 0.4}
  outputs: {a: a, b: b, c: c, d: d, e: e, f: f, g: g, h: h}
replications: 64
