# Does a service recover from ten slow seconds? Times are in seconds. The database
# is 40% busy, and takes four times as long over the requests that come from 20 to
# 30. A client gives up on a request after a second, and may try again.
#
# The metrics are of the minute that starts a minute after the slowdown. With up to
# one retry, next to nothing is lost by then. With two, everything is, for good:
# the retries alone load the database to 120%, with work that nobody waits for.
# Cancelling a request that has timed out makes even three retries safe.
name: retry-storm
params: {retries: 2, cancel: 0}
sweep: {cancel: [0, 1], retries: [0, 1, 2, 3]}
model:
  kind: queueing
  steady_state: false
  warmup: 90
  horizon: 150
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
      service: {dist: exponential, mean: "0.04 * where(t >= 20 and t < 30, 4, 1)"}
replications: 20
