# Your own simulator, as a Python function. Save this as model.py, beside this file:
#
#   import random
#
#   def simulate(load, customers):
#       wait = total = 0
#       for _ in range(customers):
#           total += wait
#           wait = max(0, wait + random.expovariate(1) - random.expovariate(load))
#       return {"wait": total / customers}
#
# Then run it with: croupier run FILE
name: till
seed: 1

# The function gets those that it names. It may also ask for seed, replication
# and rng, a NumPy generator. The module random is seeded before each call.
params:
  customers: 200

# One point for each load, all on the same seeds.
sweep:
  load: [0.5, 0.7]

model:
  kind: python
  # Its file travels with the study. List your other modules and data, as in
  #   files: [helpers.py, data]
  function: model.py:simulate
  interpreter: python3
  # For each replication.
  timeout: 30s

# To run until the mean is known well enough, put "precision: {relative: 5%}"
# here instead.
replications: 1000
