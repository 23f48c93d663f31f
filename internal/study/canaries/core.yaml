# fingerprint: 50f24e681b0022ae
model:
  kind: formula
  inputs:
    u: {dist: uniform, min: -1, max: 3}
  outputs:
    x: u
    root: sqrt(u)
derive: {y: x * root + 0.1}
replications: 64
