"""The model of examples/simpy under joblib, with two jobs. It is run and timed as bank_pool.py is."""
import json
import statistics
import sys

import joblib  # type: ignore

from bank import simulate

if __name__ == "__main__":
    days = joblib.Parallel(2)(joblib.delayed(simulate)(seed, 3, 1) for seed in range(int(sys.argv[-1])))
    waits = [day["wait"] for day in days if day["wait"] is not None]
    print(json.dumps({"mean": statistics.fmean(waits), "variance": statistics.variance(waits)}))
