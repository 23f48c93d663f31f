# fingerprint: none the first release has no designs
# fingerprint: 398a9096786b9e01
sampling: antithetic
model:
  kind: formula
  inputs:
    u: {dist: uniform, min: 0, max: 1}
    z: {dist: normal, mean: 0, sd: 1}
  steps:
    count: 3
    variables: {x: z}
    draw: {e: {dist: exponential, mean: 1}}
    set: {x: x*u + e}
  outputs: {y: x}
replications: 128
