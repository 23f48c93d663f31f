name: warmup
model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.9, service_rate: 1, warmup: auto}
precision: {relative: 5%}
