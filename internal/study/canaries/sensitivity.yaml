# fingerprint: none the first release has no sensitivity
# fingerprint: 875af5b0eacfa92c
model:
  kind: formula
  inputs:
    a: {dist: uniform, min: 0, max: 1}
    b: {dist: uniform, min: 1, max: 2}
  outputs: {y: a * b}
sensitivity: {}
replications: 2
