# fingerprint: none the first release has only independent inputs
# fingerprint: f59eb057422e4fc9
model:
  kind: formula
  inputs:
    a: {dist: normal, mean: 0.3, sd: 1.1}
    b: {dist: normal, mean: 2, sd: 0.7}
  correlation:
    - {between: [a, b], rank: 0.6}
  outputs: {a: a, b: b}
replications: 64
