# Two stations at loads 0.9 and 0.75. A customer goes round twice on average,
# and the mean response is 80/3.
model:
  kind: queueing
  customers: 1_000_000
  sources: [{to: first, interarrival: {dist: exponential, rate: 0.45}}]
  stations:
    first: {service: {dist: exponential, rate: 1}, next: second}
    second: {service: {dist: exponential, rate: 1.2}, next: {first: 0.5}}
