model:
  kind: events
  horizon: 10
  steady_state: false
  stop: x > 50
  observe: {from: 0, to: 10, step: 5}
  inputs: {size: {dist: uniform, min: 1, max: 2}}
  let: {double: 2 * x}
  variables: {x: {dist: poisson, mean: 3}}
  events:
    grow:
      every: 1
      from: 0
      draw: {a: {dist: normal, mean: x, sd: 1}, b: {dist: normal, mean: 0, sd: 1}}
      set: {x: x + size + a * b / 100}
    halve: {when: double > 40, set: {x: x / 2}}
    empty: {at: 5, if: x > 0, set: {x: 0}}
replications: 2
