# Two people bring an infection to a village of 300. How likely is it to spread, and
# how many are then ill at once? Differential equations would always give an epidemic,
# but by chance it dies out early about (1/2.5)^2 = 16% of the time. Times are in days.
name: outbreak
params: {people: 300, contact: 0.5, recovery: 0.2}
model:
  kind: events
  horizon: 80
  observe: {step: 2}   # --output report.html draws each variable as a fan chart
  variables: {susceptible: people - 2, ill: 2}
  events:
    infect: {rate: contact * susceptible * ill / people, set: {susceptible: susceptible - 1, ill: ill + 1}}
    recover: {rate: recovery * ill, set: {ill: ill - 1}}
derive:
  spreads: infect.count > people / 10
precision: {metrics: [spreads, ill.max], relative: 3%}
