name: operations
model:
  kind: queueing
  horizon: 20
  observe: {step: 10}
  resources: {clerk: 2}
  sources:
    - {to: desk, rate: {every: 10, values: [1, 2]}}
  stations:
    desk:
      servers: {at: [0, 10], values: [2, 3]}
      needs: {clerk: 1}
      service: {dist: exponential, mean: 1}
  measures: {prompt: wait <= 0.5}
replications: 100
