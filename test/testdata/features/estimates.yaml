name: estimates
params: {scale: 1}
sweep: {scale: [1, 2]}
compare: {baseline: {scale: 1}}
model:
  kind: formula
  inputs: {z: {dist: normal, mean: 0, sd: 1}}
  outputs: {x: scale * exp(z / 2), y: z}
estimates:
  high: quantile(x, 0.9)
  tail: tail_mean(x, 0.9)
  spread: sd(x) / mean(x)
  steadied: controlled(x, y, 0)
precision: {metrics: [x], relative: 10%}
