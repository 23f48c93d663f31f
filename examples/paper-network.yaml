# Wesołowski's network: four hosts, two routers, and a message between every
# two hosts. The paper does not publish its measured rates, so these are made
# up and the results are not those of its table.
name: paper-network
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
  rate: {dist: weibull, shape: 4.5, scale: 24}
derive: {late: time > 25}
precision: {metrics: [time], relative: 0.5%}
