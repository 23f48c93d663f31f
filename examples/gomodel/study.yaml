# At what level of stock should a shop order more?
name: inventory
sweep: {level: [20, 30, 40, 50, 60]}
model:
  kind: inventory
  days: 365
  reorder_at: level
  order_up_to: level + 60
  demand: {dist: poisson, mean: 10}                # a day
  lead_time: {dist: discrete, values: [2, 3, 5]}   # days
derive: {cost: 0.1*held + 5*lost + 20*orders}      # a day
precision: {metrics: [cost], relative: 0.5%}
best: {minimize: cost}
