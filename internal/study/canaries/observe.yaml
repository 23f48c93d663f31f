# fingerprint: none the first release observes nothing
# fingerprint: b31ffc859c3a21b6
model:
  kind: ode
  horizon: 1
  observe: {step: 0.3}
  stocks:
    x: {initial: {dist: uniform, min: 1, max: 2}, rate: -x}
  events: [{at: 0.6, set: {x: x + 1}}]
replications: 2
