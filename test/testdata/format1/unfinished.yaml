name: unfinished
model:
  kind: formula
  inputs:
    u: {dist: gamma, shape: 2.5, scale: 1}
    z: {dist: empirical, file: data.csv, column: z}
  outputs: {x: sin(u) * cos(z) + u^z}
replications: 10000000
