# A server that fails now and then. A reboot usually mends it.
name: server
params: {uptime: 500}
model:
  kind: states
  start: up
  warmup: 10000
  horizon: 1e6
  events:                        # clocks that race in a state's "when"
    crash: {dist: exponential, mean: uptime}
    wear: {dist: exponential, mean: 4000}
  states:                        # a final state is written {}
    up: {when: {crash: reboot, wear: repair}}
    reboot: {duration: 0.25, next: {up: 0.9, repair: 0.1}}
    repair: {duration: {dist: lognormal, mean: 8, sd: 4}, next: up}
# Each state has the metrics NAME.share, NAME.visits and NAME.cycle.
derive: {downtime: 1 - up.share}
precision: {metrics: [downtime], relative: 1%}
