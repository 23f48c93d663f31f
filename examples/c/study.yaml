# The gambler's ruin, with a process for each replication. In a fair game, ruin
# has the chance 1 - stake/goal and the mean number of bets is stake*(goal - stake):
# 0.75 and 300 here. First build the program in this folder:
#   cc -O2 -o ruin ruin.c
name: ruin
params: {stake: 10, goal: 40, chance: 0.5}
model:
  kind: command
  run: [./ruin, "{seed}", "{stake}", "{goal}", "{chance}"]
  files: [ruin]
precision: {metrics: [ruined], absolute: 0.05}
