# fingerprint: 58729503e4f42f5c
# fingerprint: 18c0f8f21140ef38 decimal times keep their ties, and loss is a share
model:
  kind: queueing
  warmup: 10
  horizon: 100
  percentiles: [90]
  sources:
    - {to: front, class: low, interarrival: {dist: exponential, rate: 0.6}}
    - {to: front, class: high, priority: 1, interarrival: {dist: erlang, k: 2, mean: 4}}
    - {to: front, class: low, interarrival: 4.9}
  population: {front: 2}
  stations:
    front: {discipline: preemptive, patience: 4, service: {dist: lognormal, mean: 0.7, sd: 0.5}, next: {back: 0.8}}
    back: {discipline: ps, capacity: 4, service: {dist: exponential, mean: 1}, next: {front: 0.2}}
replications: 8
