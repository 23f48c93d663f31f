# A year's claims on an insurer: a Poisson number of them, each of a gamma size.
# The sum of n such claims is gamma too, so the loss is a mixture with known
# answers: a mean of 200, a 99.5% point of 445.0, and a shortfall beyond it of 484.9.
name: insurer
params: {claims_a_year: 20, level: 0.995}
model:
  kind: formula
  inputs:
    claims: {dist: poisson, mean: claims_a_year}
  steps:
    count: claims
    variables: {total: 0}
    draw:
      claim: {dist: gamma, shape: 0.5, scale: 20}
    set: {total: total + claim}
  outputs:
    loss: total
estimates:
  var: quantile(loss, level)
  shortfall: tail_mean(loss, level)
precision: {relative: 1%}
