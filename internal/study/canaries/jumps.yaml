# fingerprint: none the first release's events have neither draw nor from
# fingerprint: ba7b0f3ec93b1d14
model:
  kind: ode
  horizon: 2
  stocks:
    x: {initial: 1, rate: -x}
  events:
    - {every: 0.7, from: 0.1, draw: {dose: {dist: exponential, mean: 1}}, set: {x: x + dose}}
    - {every: 0.9, from: {dist: uniform, min: 0, max: 1}, set: {x: x / 2}}
replications: 2
