# An emergency department can afford one of two things: four more beds, or one more
# doctor by day. Which shortens its patients' stay the most? Times are in hours.
# The doctor does: the mean stay of 3.4 hours falls by about 0.2, and with the beds
# by less than 0.05. The doctor also does more for the critical patients' wait.
name: emergency-department
params: {beds: 16, doctors: 3}
sweep: {beds: [16, 20], doctors: [3, 4]}
model:
  kind: queueing
  warmup: 48
  horizon: 216   # two days to fill, and a week
  resources:
    bed: beds
    nurse: 4
    doctor: {at: [0, 8, 22], values: [2, doctors, 2], period: 24}
  sources:
    - {class: critical, priority: 2, to: admit, rate: 0.3}
    - {class: urgent, priority: 1, to: triage, rate: {every: 6, values: [0.9, 2.1, 2.4, 1.8]}}
    - {class: minor, to: triage, rate: {every: 6, values: [0.8, 3, 3.2, 2.2]}}
  stations:
    triage:
      needs: {nurse: 1}
      service: {dist: lognormal, mean: 0.1, sd: 0.05}
      next: {by_class: {urgent: admit, minor: clinic}}
    admit:   # the bed is kept until the patient leaves
      servers: inf
      discipline: priority
      take: {bed: 1}
      needs: {nurse: 1}
      service: {dist: lognormal, mean: 0.3, sd: 0.15}
      next: treat
    treat:
      servers: inf
      discipline: priority
      needs: {doctor: 1, nurse: {by_class: {critical: 2, urgent: 1}}}
      service:
        by_class:
          critical: {dist: lognormal, mean: 1, sd: 0.5}
          urgent: {dist: lognormal, mean: 0.5, sd: 0.3}
      next: recover
    recover:
      servers: inf
      service: {dist: lognormal, mean: 4, sd: 3}
    clinic:   # minor cases need no bed, and some go home unseen
      servers: inf
      needs: {doctor: 1}
      service: {dist: lognormal, mean: 0.4, sd: 0.2}
      patience: {dist: lognormal, mean: 4, sd: 2}
precision: {metrics: [response, critical.wait, minor.wait], relative: 15%}
