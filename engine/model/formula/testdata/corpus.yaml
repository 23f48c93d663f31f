# The keys of steps that no example has.
model:
  kind: formula
  steps:
    count: 2
    variables: {x: 0}
    draw: {a: {dist: normal, mean: 0, sd: 1}, b: {dist: normal, mean: x, sd: 1}}
    correlation: [{between: [a, b], rank: 0.5}]
    set: {x: x + a * b}
  outputs: {y: x}
