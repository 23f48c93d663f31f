# Data is kept on five replicas, and can be used while three are up. One technician
# mends them. How quick must a repair be to keep the outages under an hour a year?
# Times are in hours. With exponential repairs, a mean of 16, 24 and 32 hours would give
# 2.05, 6.73 and 15.5 hours a year. Repairs that vary less do better.
name: replicas
params: {life: 1000, repair_time: 16}
sweep: {repair_time: [16, 24, 32]}
model:
  kind: events
  warmup: 1000
  horizon: 200_000
  variables: {up: 5}
  events:
    fail: {rate: up / life, set: {up: up - 1}}
    mend: {if: up < 5, after: {dist: lognormal, mean: repair_time, sd: repair_time / 2}, set: {up: up + 1}}
  measures: {down: up < 3}
derive:
  hours_down_a_year: 8760 * down.mean
precision: {metrics: [hours_down_a_year], relative: 20%}
