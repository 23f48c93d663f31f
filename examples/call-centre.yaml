# How many agents does a ten-hour day need? Times are in minutes. Members are
# answered first, callers hang up if kept waiting, and one call in ten is passed
# to a specialist.
name: call-centre
params: {calls: 3, agents: 14}
sweep: {agents: {from: 11, to: 16, step: 1}}
model:
  kind: queueing
  warmup: 30
  horizon: 630
  sources:
    - {class: member, priority: 1, to: desk, interarrival: {dist: exponential, rate: 0.2 * calls}}
    - {class: guest, to: desk, interarrival: {dist: exponential, rate: 0.8 * calls}}
  stations:
    desk:
      servers: agents
      capacity: 30   # telephone lines
      discipline: priority
      service: {dist: lognormal, mean: 4, sd: 3}
      patience: {dist: exponential, mean: 3}
      next: {specialist: 0.1}
    specialist:
      servers: 4
      service: {dist: erlang, k: 2, mean: 8}
derive:
  # An hour's wages, and 15 for each caller lost.
  cost: 25 * agents + 15 * 60 * calls * loss
precision: {metrics: [cost, wait], relative: 5%}
