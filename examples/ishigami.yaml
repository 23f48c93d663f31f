# Which input drives the output? Ishigami and Homma's function has known answers:
#   first: a 0.3139, b 0.4424, c 0
#   total: a 0.5576, b 0.4424, c 0.2437
# So c does nothing alone, and yet has a part in a quarter of the variance, through a.
name: ishigami
model:
  kind: formula
  inputs:
    a: {dist: uniform, min: -pi, max: pi}
    b: {dist: uniform, min: -pi, max: pi}
    c: {dist: uniform, min: -pi, max: pi}
  outputs:
    y: sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)
sensitivity: {metrics: [y], absolute: 0.01}
precision: {relative: 2%}
