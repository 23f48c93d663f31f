# An SIR epidemic with an uncertain contact rate.
model:
  kind: ode
  horizon: 160
  tolerance: 1e-6
  inputs:
    contact: {dist: uniform, min: 0.2, max: 0.4}
  let:
    infections: contact * susceptible * infected
  stocks:
    susceptible: {initial: 0.999, rate: -infections}
    infected: {initial: 0.001, rate: infections - 0.1 * infected}
    recovered: {initial: 0, rate: 0.1 * infected}
