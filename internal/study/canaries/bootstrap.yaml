# fingerprint: none the first release has no data_uncertainty
# fingerprint: 69bb971d1157714a
data_uncertainty: true
on_reject: warn
model:
  kind: formula
  inputs:
    d_fitted: {dist: exponential, file: canary.csv}
    d_drawn: {dist: empirical, file: canary.csv}
  outputs:
    fitted: d_fitted
    drawn: d_drawn
replications: 16
