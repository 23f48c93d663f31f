# fingerprint: none the first release runs no race
# fingerprint: 0c9b9b1290c0bd72
# A race has no fixed count, so an estimate asks for the sections that it judges by.
model:
  kind: formula
  inputs:
    u: {dist: uniform, min: 0, max: 1}
  outputs:
    x: u
estimates:
  middle: mean(x)
replications: 40
