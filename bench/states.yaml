# Three tasks in a cycle on one CPU: about 3,000 changes of state a replication.
model:
  kind: states
  start: sense
  horizon: 10_000
  states:
    sense: {duration: {dist: uniform, min: 1, max: 3}, next: control}
    control: {duration: {dist: exponential, mean: 5}, next: log}
    log: {duration: {dist: exponential, mean: 3}, next: sense}
