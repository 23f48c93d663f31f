# A program of the old kind, run as it is: it reads plant.cfg and writes out.csv.
# Each hour the machine is down with the chance "fault", and otherwise makes
# "speed" parts, so the mean of made is hours * speed * (1 - fault): 108 and 180 here.
name: plant
params: {hours: 40, fault: 0.1}
sweep:
  speed: [3, 5]
model:
  kind: command
  run: [sh, plant.sh]
  files: ["*.sh"]
  templates: [plant.cfg]
  output: {file: out.csv, format: csv}
replications: 100
