# What are the fewest agents who keep the mean wait to a quarter of a minute?
# By Erlang's C formula, 15 agents give 0.4256 minutes and 16 give 0.2046.
name: fewest-agents
sweep: {agents: {from: 13, to: 18, step: 1}}
model:
  kind: queueing
  kendall: M/M/${agents}
  arrival_rate: 3
  service_rate: 0.25
  warmup: 200
  horizon: 800
best: {minimize: agents, subject_to: [wait <= 0.25], within: 0.5}
