# M/M/1 at load 0.9. The mean response is 10.
model:
  kind: queueing
  kendall: M/M/1
  arrival_rate: 0.9
  service_rate: 1
  customers: 1_000_000
