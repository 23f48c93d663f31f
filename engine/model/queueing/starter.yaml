# How many tills should a shop open?
# Run it with: croupier run FILE
name: tills
seed: 1

# Any number below may be an expression over these. Try --set arrivals=2.
params:
  arrivals: 2.4 # customers a minute
  tills: 3

# One point for each number of tills, all with the same customers.
sweep:
  tills: [3, 4, 5]

# A lone queue can be written in Kendall's notation instead:
#   model: {kind: queueing, kendall: M/M/3, arrival_rate: 2.4, service_rate: 1, warmup: auto}
model:
  kind: queueing
  # Croupier finds how long each replication must run, and how much of its start
  # to ignore. To choose them yourself, write warmup: 200 and horizon: 2000.
  warmup: auto
  sources:
    - {to: till, interarrival: {dist: exponential, rate: arrivals}}
  # A station may also have a capacity, a discipline and its customers' patience.
  stations:
    till:
      servers: tills
      service: {dist: lognormal, mean: 1, sd: 0.5}
      # One in ten goes on to the desk. The rest leave.
      next: {desk: 0.1}
    desk:
      service: {dist: exponential, mean: 2}
  # Adds the estimates response.each.p95 and wait.each.p95: the times that 95% of
  # all customers do not exceed. Either may be named under precision.
  percentiles: [95]

# Further metrics.
derive:
  cost: 20 * tills + 100 * wait

# Run until both are known to within 4%.
# For a fixed count, put "replications: 100" here instead.
precision:
  metrics: [response, cost]
  relative: 4%
