# Five replicas and one repairer. The service is available while three are up.
name: replicas
params: {failure_rate: 0.01}
model:
  kind: events
  warmup: 500
  horizon: 10000                 # or stop: CONDITION, or both
  variables: {up: 5}             # the state, with its first values
  events:                        # each has one of rate, after, every, at and when
    fail:
      rate: failure_rate * up    # follows the variables
      set: {up: up - 1}
    mend:
      if: up < 5                 # the clock runs only while this holds
      after: {dist: lognormal, mean: 8, sd: 4}
      set: {up: up + 1}
  measures:
    available: up >= 3
# Each variable and measure has NAME.final, NAME.mean, NAME.min and NAME.max, and each event NAME.count.
precision: {metrics: [available.mean], absolute: 0.001}
