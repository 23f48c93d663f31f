# What are the fewest agents who answer 80% of a day's calls within 20 seconds?
# Twelve do, such as 7 early and 5 late.
# Times are in minutes from 8:00. The early shift works until 16:00, and the late
# one from 12:00 to 20:00. The report (--output day.html) draws callers against agents.
name: hourly-call-centre
sweep:
  early: [6, 7, 8]
  late: [4, 5, 6]
model:
  kind: queueing
  horizon: 720
  observe: {step: 30}
  sources:
    - to: desk
      rate: {every: 60, values: [0.8, 1.4, 1.6, 1.6, 2, 2.2, 2, 1.6, 1.2, 1, 0.8, 0.4]}
  stations:
    desk:
      servers: {at: [0, 240, 480], values: [early, early + late, late]}
      service: {dist: lognormal, mean: 4, sd: 3}
      patience: {dist: exponential, mean: 3}
  measures:
    answered: not lost and wait <= 20/60
best: {minimize: early + late, subject_to: [answered >= 0.8], within: 0.5}
