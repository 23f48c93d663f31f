# Every discipline, and every kind of source, route and loss, for comparing
# digests between CPUs.
params: {order: fcfs}
sweep: {order: [fcfs, lcfs, random, priority, preemptive]}
model:
  kind: queueing
  warmup: 31.7
  horizon: 410.3
  percentiles: [50, 99.9]
  sources:
    - {class: urgent, priority: 2, to: gate, interarrival: {dist: weibull, shape: 1.3, scale: 2.9}}
    - {class: bulk, to: gate, interarrival: {dist: exponential, mean: 7.1}, batch: {dist: geometric, p: 0.4}}
    - {class: regular, priority: 1, to: gate, population: 3, interarrival: {dist: gamma, shape: 2.3, scale: 3.1}}
    - {class: recorded, to: gate, trace: {arrivals: [0, 33.1, 33.1, 90.7], services: [1.3, 0.7, 2.9, 11.1]}}
  stations:
    gate:
      servers: 2
      capacity: 7
      discipline: ${order}
      service: {dist: lognormal, mean: 1.3, sd: 1.1}
      patience: {dist: uniform, min: 0.7, max: 5.3}
      next: {shortest: [shared, turns]}
    shared:
      servers: 2
      discipline: ps
      service: {dist: hyperexponential, mean: 1.7, scv: 3.1}
      next: {narrow: 0.3, delay: 0.3}
    turns:
      discipline: rr
      quantum: 0.3
      service:
        by_class:
          urgent: {dist: exponential, mean: 0.7}
          bulk: {dist: erlang, k: 3, mean: 1.1}
          regular: {dist: pareto, shape: 3.3, scale: 0.7}
          recorded: 0.9
      next: {by_class: {urgent: narrow, bulk: {delay: 0.7}, regular: delay, recorded: narrow}}
    narrow: {capacity: 2, when_full: block, service: {dist: triangular, min: 0.3, mode: 1.1, max: 3.7}}
    delay: {servers: inf, service: {dist: exponential, mean: 2.3}, next: {gate: 0.3}}
precision: {relative: 10%}
