name: race
sweep: {size: [1, 2, 3]}
model:
  kind: formula
  inputs: {z: {dist: poisson, mean: 1}}
  outputs: {cost: size + z, late: z > size}
best: {minimize: cost, subject_to: [late <= 0.0815], within: 0.1}
