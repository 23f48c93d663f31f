model:
  kind: queueing
  horizon: 10
  sources:
    - {to: {shortest: [a, b]}, class: gold, trace: {arrivals: [1, 2]}}
  stations:
    a: {service: {by_class: {gold: 1}}, next: {by_class: {gold: b}}}
    b: {service: 1}
---
model:
  kind: queueing
  sources:
    - {to: desk, trace: {file: calls.csv, arrival: [date, start], service: end - start, time_unit: min}}
  stations: {desk: {servers: 1}}
---
model:
  kind: queueing
  horizon: 10
  sources:
    - to: [{if: size > 2, to: a}, {if: t > 9, to: {}}, {to: {a: 0.5, b: 0.5}}]
      interarrival: 1
      attributes: {size: {dist: uniform, min: 1, max: 3}, double: 2 * size}
  stations:
    a: {service: {dist: exponential, mean: size}, balk: a.queue > 3, set: {class: big, priority: 1, size: size / 2}, next: b}
    b: {service: double, balk: {by_class: {big: 0.1}}, next: [{if: size > 1, to: {by_class: {big: a}}}]}
  measures: {prompt: wait <= 1 and not lost}
---
model:
  kind: queueing
  horizon: 10
  observe: {step: 2}
  sources:
    - {to: desk, rate: {at: [0, 2], values: [1, 3], period: 5}}
  stations: {desk: {service: 0.1}}
---
model:
  kind: queueing
  horizon: 10
  sources: [{interarrival: 1, to: {fork: [a, {shortest: [a, b]}], wait_for: 1, cancel: true, timeout: 2, retries: 1, backoff: {dist: exponential, mean: 1}, then: b}}]
  stations: {a: {service: 1}, b: {service: 1}}
---
model:
  kind: queueing
  horizon: 10
  resources: {bed: inf, nurse: {every: 5, values: [1, 2]}, fuel: {capacity: 9, initial: 1, consumed: true}}
  sources: [{to: a, class: gold, rate: 1}]
  stations:
    a: {service: 1, capacity: 2, when_full: displace, take: {bed: 1}, needs: {nurse: {by_class: {gold: 1}}}, give: {fuel: 9 - fuel.free}}
---
model:
  kind: queueing
  horizon: 10
  sources: [{to: desk, rate: 1}]
  stations:
    desk:
      service: 0.1
      servers: {every: 2, values: [2, 0]}
      at_shift_end: interrupt
      breakdowns: {after: {dist: exponential, mean: 3}, repair: 1}
