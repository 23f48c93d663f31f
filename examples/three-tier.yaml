# A web service in three tiers. Times are in milliseconds. A request makes one
# or more trips from the application to the database. Every station has a closed
# form, so the table shows exact values beside the estimates.
name: three-tier
params: {requests_per_second: 100, app_cores: 4}
model:
  kind: queueing
  warmup: auto
  percentiles: [50, 99]   # response.each.p99 is that of all requests, in all replications
  sources: [{to: web, interarrival: {dist: exponential, rate: requests_per_second / 1000}}]
  stations:
    web:
      discipline: ps
      service: {dist: lognormal, mean: 3, sd: 2}
      next: {app: 0.8}   # the rest are answered from the cache
    app:
      servers: app_cores
      service: {dist: exponential, mean: 12}
      next: {database: 0.6}
    database:
      service: {dist: exponential, mean: 6.5}
      next: app
precision: {metrics: [response, response.each.p99], relative: 10%}
