name: events
model:
  kind: events
  horizon: 10
  variables: {alive: 5}
  events:
    birth: {rate: 1, set: {alive: alive + 1}}
    death: {rate: 0.2 * alive, set: {alive: alive - 1}}
replications: 100
