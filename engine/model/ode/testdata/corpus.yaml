model:
  kind: ode
  horizon: 1
  observe: {from: 0, to: 1, step: 0.5}
  stocks: {x: {initial: 1, rate: -x}}
  events:
    - {at: 0.5, set: {x: 1}}
    - every: 0.5
      from: 0.1
      draw: {a: {dist: exponential, mean: x}, b: {dist: uniform, min: 0, max: 1}}
      correlation: [{between: [a, b], rank: 0.5}]
      set: {x: x + a * b}
