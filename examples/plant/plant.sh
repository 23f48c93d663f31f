#!/bin/sh
# Reads its settings from plant.cfg, and writes a row for each hour to out.csv.
# It has a generator of its own, since awk's differs between systems.
awk '
  { setting[$1] = $3 }
  END {
    state = setting["seed"]
    print "made,hours_down,status"
    for (hour = 1; hour <= setting["hours"]; hour++) {
      state = state * 48271 % 2147483647
      down = state / 2147483647 < setting["fault"]
      made += down ? 0 : setting["speed"]
      lost += down
      print made "," lost "," (down ? "down" : "up")
    }
  }
' plant.cfg > out.csv
