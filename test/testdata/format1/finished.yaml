name: finished
params: {scale: 1}
sweep: {scale: [1, 2]}
model:
  kind: formula
  inputs: {z: {dist: empirical, file: data.csv, column: z}}
  outputs: {x: scale * z}
replications: 1000
