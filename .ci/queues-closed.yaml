# A closed network.
model:
  kind: queueing
  horizon: 510.3
  population: {think: 7}
  stations:
    think: {servers: inf, service: {dist: exponential, mean: 5.3}, next: cpu}
    cpu: {discipline: ps, service: {dist: weibull, shape: 0.9, scale: 0.3}, next: {disk: 0.7, think: 0.3}}
    disk: {service: {dist: exponential, mean: 0.7}, next: cpu}
replications: 101
