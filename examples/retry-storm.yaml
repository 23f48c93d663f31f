# Does a service recover from five slow seconds? Times are in seconds. The database
# is 40% busy, and takes four times as long over the requests that come from 10 to
# 15. A client gives up on a request after a second, and may try again.
#
# The metrics are of half a minute, two minutes after the slowdown. With up to one
# retry, the throughput is back at 20. With two it is 0, and stays there: the tries
# load the database to 120%, all with work that nobody is still waiting for.
# Cancelling a request that has timed out makes even three retries safe.
name: retry-storm
params: {retries: 2, cancel: 0}
sweep: {cancel: [0, 1], retries: [0, 1, 2, 3]}
model:
  kind: queueing
  steady_state: false
  warmup: 135
  horizon: 165
  sources:
    - interarrival: {dist: exponential, rate: 20}
      to:
        fork: [database]
        timeout: 1
        retries: retries
        backoff: {dist: uniform, min: 0, max: 0.2}
        cancel: cancel
  stations:
    database:
      servers: 2
      service: {dist: exponential, mean: "0.04 * where(t >= 10 and t < 15, 4, 1)"}
replications: 10
