# fingerprint: none the first release has no warmup: auto
# fingerprint: 560116246b7003c2
model:
  kind: states
  start: up
  warmup: auto
  states:
    up: {duration: {dist: exponential, mean: 9}, next: down}
    down: {duration: {dist: uniform, min: 1, max: 2}, next: up}
replications: 4
