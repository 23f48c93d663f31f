# A thousand points that each pool their customers' responses and waits.
name: percentiles
sweep: {load: {from: 0.4005, to: 0.9, step: 0.0005}}
model: {kind: queueing, kendall: M/M/1, arrival_rate: load, service_rate: 1, warmup: 200, horizon: 2000, percentiles: [99]}
