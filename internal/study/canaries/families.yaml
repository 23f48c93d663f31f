# fingerprint: none the first release lacks these families, and shift
# fingerprint: 6ddb99582865b10d
model:
  kind: formula
  inputs:
    a: {dist: gumbel, location: 0.3, scale: 1.1}
    b: {dist: student, df: 4.5}
    c: {dist: loglogistic, shape: 4.5, scale: 1.3, low: 0.7}
    d: {dist: negative_binomial, mean: 40, sd: 30}
    e: {dist: mixture, weights: [3, 1], of: [0.1, {dist: exponential, mean: 1.7, shift: 0.3}]}
  outputs: {a: a, b: b, c: c, d: d, e: e, functions: normal_quantile(normal_cdf(a)/3) + tanh(b)*atan(c)}
replications: 64
