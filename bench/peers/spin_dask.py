"""spin.py on two Dask workers of one thread, in batches of 100: spin_dask.py DRAWS REPLICATIONS.

The time is from the first submission to the last result, on a cluster that has already run a batch on each worker.
"""
import importlib
import json
import statistics
import sys
import time

from spin import batch

BATCH = 100

if __name__ == "__main__":
    distributed = importlib.import_module("distributed")  # It is optional, so type checks must pass without it.
    draws, count = map(int, sys.argv[1:])
    with distributed.Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        client.run(batch, draws, range(1))
        start = time.perf_counter()
        futures = [client.submit(batch, draws, range(count)[i:i + BATCH]) for i in range(0, count, BATCH)]
        values = [value for part in client.gather(futures) for value in part]
        seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "n": len(values), "mean": statistics.fmean(values)}))
