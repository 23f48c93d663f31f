# Studies that, with the examples, the starters and each kind's own corpus, reach every set of keys and keywords.
params: {a: 1, b: 1}
sweep: {a: {from: 1, to: 2, step: 1}}
points: {latin: 2, ranges: {b: [0, 1]}}
best: {minimize: y}
precision: {metrics: {y: {absolute: 1, bounds: [0, 9]}}, rule: student}
model: {kind: formula, outputs: {y: a + b}}
---
params: {x: 1, c: 1}
points: {file: values.csv, decimal: point, dates: dmy}
compare: {baseline: {c: 2}}
model: {kind: formula, outputs: {y: x * c}}
---
Params: {family: normal, how: skip}
On_Error: ${how}
STREAMS: Independent
Model:
  Kind: FORMULA
  Inputs: {a: {Dist: Normal, Mean: 1, SD: 2 * 3}, b: {dist: "${family}", mean: 0, sd: 1}}
  Outputs: {y: a + b}
---
on_reject: warn
model:
  kind: formula
  inputs:
    a: {dist: uniform, min: 0, max: 1}
    b: {dist: exponential, rate: 1}
    c: {dist: lognormal, mu: 0, sigma: 1, high: 9}
    d: {dist: weibull, shape: 2, scale: 1}
    e: {dist: frechet, shape: 3, scale: 1}
    f: {dist: gamma, shape: 2, scale: 1}
    g: {dist: pareto, shape: 3, scale: 1}
    h: {dist: erlang, k: 2, mean: 1}
    i: {dist: hyperexponential, weights: [0.5, 0.5], means: [1, 2]}
    j: {dist: triangular, min: 0, mode: 1, max: 2}
    k: {dist: pert, min: 0, mode: 1, max: 2}
    l: {dist: beta, alpha: 1, beta: 2}
    m: {dist: bernoulli, p: 0.5}
    n: {dist: geometric, p: 0.5}
    o: {dist: binomial, n: 3, p: 0.5}
    p: {dist: poisson, mean: 1}
    q: {dist: discrete, values: [1, 2]}
    r: {dist: empirical, file: values.csv, column: x}
    s: {dist: auto, file: values.csv}
    t: {dist: gumbel, location: 1, scale: 2, shift: 3}
    u: {dist: student, df: 4}
    v: {dist: loglogistic, shape: 3, scale: 1}
    w: {dist: negative_binomial, mean: 2, sd: 3}
    x: {dist: mixture, weights: [1, 2], of: [0, {dist: exponential, mean: 1}]}
  outputs: {y: a}
---
model: {kind: own, size: 3}
