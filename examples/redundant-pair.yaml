# Two servers, of which one is enough, and one technician. What is a quicker
# repair worth? Times are in hours. A repair that is under way when the second
# server fails carries on, because both states list the event.
name: redundant-pair
params: {life: 1000, repair_time: 24}
sweep: {repair_time: [8, 24, 72]}
model:
  kind: states
  start: both
  warmup: 1000
  horizon: 1_000_000
  events:
    first_failure: {dist: exponential, rate: 2 / life}
    second_failure: {dist: exponential, rate: 1 / life}
    repair: {dist: exponential, mean: repair_time}
  states:
    both: {when: {first_failure: one}}
    one: {when: {repair: both, second_failure: down}}
    down: {when: {repair: one}}
derive:
  hours_down_a_year: 8760 * down.share
precision: {metrics: [down.share, hours_down_a_year], relative: 5%}
