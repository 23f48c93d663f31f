# A tank that leaks at an uncertain rate, and is refilled when it runs low.
name: tank
params: {low: 20}
model:
  kind: ode
  horizon: 100
  inputs:                        # drawn once for each replication
    leak: {dist: uniform, min: 0.02, max: 0.08}
  stocks:                        # rates may use inputs, lets, stocks and the time t
    level: {initial: 100, rate: -leak * level}
    refills: {initial: 0, rate: 0}
  events:
    - when: level <= low         # or every: DURATION, or at: TIME
      set: {level: 100, refills: refills + 1}
# Each stock has the metrics NAME.final, NAME.mean, NAME.min and NAME.max.
precision: {metrics: [level.mean, refills.final], relative: 1%}
