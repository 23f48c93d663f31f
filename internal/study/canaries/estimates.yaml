# fingerprint: none the first release has no estimates
# fingerprint: 4a03750531f4cc18
model:
  kind: formula
  inputs:
    d_normal: {dist: normal, mean: 0.3, sd: 1.1}
  outputs:
    normal: d_normal
estimates:
  spread: sd(normal)
replications: 64
