"""The model of examples/simpy under multiprocessing.Pool(2). PYTHONPATH must name that folder.

It is timed from outside, as a whole process, because Croupier's side starts Python and imports SimPy too.
"""
import json
import multiprocessing
import statistics
import sys

from bank import simulate


def wait(seed: int) -> float | None:
    return simulate(seed, tellers=3, arrival_rate=1)["wait"]


if __name__ == "__main__":
    with multiprocessing.Pool(2) as pool:
        waits = [value for value in pool.map(wait, range(int(sys.argv[-1]))) if value is not None]
    print(json.dumps({"mean": statistics.fmean(waits), "variance": statistics.variance(waits)}))
