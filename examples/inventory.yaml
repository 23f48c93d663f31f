# An (s, S) inventory. Each week the stock is counted, and if it is below s it is
# ordered up to S. Demand that cannot be met waits. Which policy costs least a week?
name: inventory
params: {s: 15, S: 60, per_order: 60, holding: 1, shortage: 8}
sweep: {s: [5, 15, 25], S: [40, 60, 80]}
model:
  kind: events
  warmup: 10
  horizon: 210
  variables: {stock: S, on_order: 0}
  events:
    demand:
      rate: 8
      draw: {size: {dist: discrete, values: [1, 2, 5], weights: [5, 3, 2]}}
      set: {stock: stock - size}
    order: {every: 1, if: stock < s, set: {on_order: S - stock}}
    delivery:
      if: on_order > 0
      after: {dist: uniform, min: 0.3, max: 0.9}
      set: {stock: stock + on_order, on_order: 0}
  measures:
    held: max(stock, 0)
    owed: max(-stock, 0)
derive:
  cost: per_order * order.count / 200 + holding * held.mean + shortage * owed.mean
precision: {metrics: [cost], relative: 1%}
best: {minimize: cost}
