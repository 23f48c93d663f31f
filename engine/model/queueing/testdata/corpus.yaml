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
