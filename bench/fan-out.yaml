# A request goes to three replicas and needs two replies. After a timeout it is tried
# once more, and the copies that are no longer wanted still load the replicas.
model:
  kind: queueing
  horizon: 2000
  steady_state: false
  sources:
    - rate: 0.8
      to: {fork: [a, b, c], wait_for: 2, timeout: 3, retries: 1, backoff: 0.5}
  stations:
    a: {servers: 2, service: {dist: exponential, mean: 1}}
    b: {servers: 2, service: {dist: exponential, mean: 1}}
    c: {servers: 2, service: {dist: exponential, mean: 1}}
