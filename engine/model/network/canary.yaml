# fingerprint: ffedb61766acb12b
model:
  kind: network
  hosts: [a, b, c]
  links:
    - {between: [a, b], capacity: 50}
    - {between: [b, c], capacity: 45}
  messages: {size: 100}
  rate: {dist: weibull, shape: 4.5, scale: 24}
replications: 64
