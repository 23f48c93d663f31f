# fingerprint: ec3a0da31a2ea8b9
# fingerprint: a1ef5cfee96f31d7 decimal times keep their ties
model:
  kind: states
  start: idle
  warmup: 5.6
  horizon: 210
  events:
    call: {dist: exponential, mean: 2}
    timeout: 2.1
  states:
    idle: {when: {call: busy, timeout: asleep}}
    busy: {duration: {dist: lognormal, mean: 1, sd: 0.5}, next: {idle: 0.7, asleep: 0.3}}
    asleep: {duration: 0.7, next: idle}
replications: 8
