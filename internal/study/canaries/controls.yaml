# fingerprint: none the first release has no controls
# fingerprint: 918179deed707fc3
model:
  kind: formula
  inputs:
    d_normal: {dist: normal, mean: 0.3, sd: 1.1}
  outputs:
    normal: d_normal
    square: d_normal * d_normal
estimates:
  sharp: controlled(square, normal, 0.3)
replications: 64
