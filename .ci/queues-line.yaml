# The waiting-time recurrence, on one server and on several.
model:
  kind: queueing
  warmup: 31.7
  horizon: 1410.3
  percentiles: [90]
  sources: [{to: one, interarrival: {dist: exponential, rate: 0.7}}]
  stations:
    one: {service: {dist: lognormal, mean: 1.1, sd: 0.7}, next: several}
    several: {servers: 3, service: {dist: gamma, shape: 1.7, scale: 1.9}}
replications: 101
