# A project's length in days, and its P80: the date that it has an 80% chance of meeting.
# The same team does three of the tasks, so they tend to run late together.
# A correlation keeps each task's distribution, so the mean work is the sum of
# the PERT means, 112 days, at any rank. It widens the spread, and so delays the P80
# from day 97.2 to day 100.4, as 2 million replications of the same model in NumPy also give.
name: project-schedule
params: {together: 0.6, deadline: 100}
sweep: {together: [0, 0.6]}
model:
  kind: formula
  inputs:
    design: {dist: pert, min: 10, mode: 15, max: 32}
    build: {dist: pert, min: 30, mode: 40, max: 74}
    supply: {dist: pert, min: 20, mode: 30, max: 64}
    test: {dist: pert, min: 10, mode: 15, max: 32}
    defects: {dist: poisson, mean: build / 10}   # a longer build leaves more of them
  correlation:
    - {between: [design, build], rank: together}
    - {between: [design, test], rank: together}
    - {between: [build, test], rank: together}
  outputs:
    days: design + max(build, supply) + test + 2 * defects
    late: days > deadline
    work: design + build + supply + test
estimates:
  p80: quantile(days, 0.8)
precision: {metrics: [p80], relative: 0.2%}
