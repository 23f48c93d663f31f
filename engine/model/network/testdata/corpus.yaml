model:
  kind: network
  topology: {file: edges.csv, capacity: 1 Gbps}
  messages: [{from: a, to: b, size: 1 MB}]
  rates: [{link: [a, b], rate: 5}]
