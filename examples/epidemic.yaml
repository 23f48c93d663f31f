# An SIR epidemic with an uncertain contact rate. A lockdown begins when the share
# infected passes a threshold, and ends when it has fallen to a quarter of that.
# What does a lower peak cost in days locked down? Times are in days.
name: epidemic
params: {threshold: 0.02, recovery: 0.1, cut: 0.75}
sweep: {threshold: [0.01, 0.02, 0.04]}
model:
  kind: ode
  horizon: 365
  observe: {step: 5}   # --output report.html draws each stock through the year
  inputs:
    contact: {dist: triangular, min: 0.2, mode: 0.3, max: 0.5}
  let:
    infections: contact * (1 - cut * locked) * susceptible * infected
  stocks:
    susceptible: {initial: 0.9999, rate: -infections}
    infected: {initial: 0.0001, rate: infections - recovery * infected}
    recovered: {initial: 0, rate: recovery * infected}
    locked: {initial: 0, rate: 0}   # a switch, which only events move
  events:
    - {when: infected >= threshold, set: {locked: 1}}
    - {when: infected <= threshold / 4, set: {locked: 0}}
derive:
  days_locked: 365 * locked.mean
precision: {metrics: [infected.max, recovered.final, days_locked], relative: 2%}
