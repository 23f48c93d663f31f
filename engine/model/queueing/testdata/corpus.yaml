model:
  kind: queueing
  horizon: 10
  sources:
    - {to: {shortest: [a, b]}, class: gold, trace: {arrivals: [1, 2]}}
  stations:
    a: {service: {by_class: {gold: 1}}, next: {by_class: {gold: b}}}
    b: {service: 1}
