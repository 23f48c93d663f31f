# A day of examples/hourly-call-centre.yaml with its best roster: about 1,000 calls.
model:
  kind: queueing
  horizon: 720
  steady_state: false
  sources:
    - to: desk
      rate: {every: 60, values: [0.8, 1.4, 1.6, 1.6, 2, 2.2, 2, 1.6, 1.2, 1, 0.8, 0.4]}
  stations:
    desk:
      servers: {at: [0, 240, 480], values: [7, 12, 5]}
      service: {dist: lognormal, mean: 4, sd: 3}
      patience: {dist: exponential, mean: 3}
  measures:
    answered: not lost and wait <= 20/60
