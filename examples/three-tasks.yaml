# Three tasks take turns on one CPU. How much of it does each get, and how often
# does the sensor get read? Times are in milliseconds. After one round of control
# in five there is something to log.
name: three-tasks
params: {control_time: 4}
model:
  kind: states
  start: sense
  warmup: auto
  states:
    sense: {duration: {dist: uniform, min: 1, max: 3}, next: control}
    control: {duration: {dist: erlang, k: 3, mean: control_time}, next: {log: 0.2, sense: 0.8}}
    log: {duration: {dist: exponential, mean: 10}, next: sense}
derive:
  readings_per_second: 1000 / sense.cycle
precision: {metrics: [sense.share, control.share, log.share, sense.cycle], relative: 0.5%}
