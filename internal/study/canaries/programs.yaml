# fingerprint: none the first release has no templates, output or globs
# fingerprint: c6fd725e2a3cfbfc
# A canary may run no program, so this one stands only for a build's having those keys.
model:
  kind: formula
  inputs:
    u: {dist: uniform, min: 0, max: 1}
  outputs:
    x: u
replications: 4
