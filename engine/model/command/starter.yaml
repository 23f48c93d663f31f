# How long do 200 customers wait at one till? Any program can be the model: here
# it is awk, which needs no installing. Run it with: croupier run FILE
name: till
seed: 1

params:
  customers: 200

# One point for each load, all on the same seeds.
sweep:
  load: [0.5, 0.7]

model:
  kind: command
  # The program and its arguments, with no shell. {seed}, {replication} and
  # {NAME} of a parameter are replaced. The last line that it prints as a JSON
  # object holds the metrics. For a script of your own:
  #   run: [python3, model.py, "{seed}", "{load}"]
  #   files: [model.py]
  run:
    - awk
    - |
      BEGIN {
        srand({seed})
        for (i = 0; i < {customers}; i++) {
          total += wait
          wait += log(1 - rand()) / {load} - log(1 - rand())
          if (wait < 0) wait = 0
        }
        printf "{\"wait\": %.9g}\n", total / {customers}
      }
  # For each replication.
  timeout: 30s
  # "once" starts a process for each replication. With "lines", one process
  # reads a line of JSON for each, and answers with a line: far faster.
  protocol: once

# To run until the mean is known well enough, put "precision: {relative: 5%}"
# here instead.
replications: 100
