# fingerprint: 801a60af1f029127
# fingerprint: 801a60af1f029127 auto favours no end or unseen tail, the tests allow for rounding, and files' layouts are read anew
on_reject: warn
model:
  kind: formula
  inputs:
    d_auto: {dist: auto, file: canary.csv}
    d_gamma: {dist: gamma, file: canary.csv}
    d_weibull: {dist: weibull, file: canary.csv}
    d_lognormal: {dist: lognormal, file: canary.csv}
  outputs:
    auto: d_auto
    gamma: d_gamma
    weibull: d_weibull
    lognormal: d_lognormal
replications: 16
