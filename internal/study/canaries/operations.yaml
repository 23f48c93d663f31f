# fingerprint: none the first release has none of these keys
# fingerprint: ad486ee571db2129
model:
  kind: queueing
  horizon: 40
  sources: [{to: desk, interarrival: {dist: exponential, rate: 1}}]
  stations:
    desk: {service: {dist: exponential, mean: 0.8}}
replications: 4
