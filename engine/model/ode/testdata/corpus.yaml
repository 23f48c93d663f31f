model:
  kind: ode
  horizon: 1
  stocks: {x: {initial: 1, rate: -x}}
  events: [{at: 0.5, set: {x: 1}}]
