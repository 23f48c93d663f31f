model:
  kind: ode
  horizon: 1
  observe: {from: 0, to: 1, step: 0.5}
  stocks: {x: {initial: 1, rate: -x}}
  events: [{at: 0.5, set: {x: 1}}]
