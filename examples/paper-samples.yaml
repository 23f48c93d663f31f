# Wesołowski's algorithm whole: test each sample of rates, fit a Weibull to it,
# and simulate. The paper does not publish its measurements, so the samples are
# generated, from Weibulls of shape 4.5 and scale 28 (22 between the routers).
name: paper-samples
model:
  kind: network
  hosts: [h1, h2, h3, h4]
  routers: [r1, r2]
  links:
    - {between: [h1, r1], capacity: 100 Mbps}
    - {between: [h2, r1], capacity: 100 Mbps}
    - {between: [r1, r2], capacity: 100 Mbps}
    - {between: [r2, h3], capacity: 100 Mbps}
    - {between: [r2, h4], capacity: 100 Mbps}
  messages: {size: 100 Mb}
  samples: {file: paper-samples.csv, unit: Mbps}
on_reject: stop   # or empirical, or warn
data_uncertainty: true   # adds intervals that allow for the samples being finite
derive: {late: time > 25}
precision: {metrics: [time], relative: 0.5%}
