"""Times what Croupier adds to a user's own simulator, which it runs as a child process."""
import importlib.util
import json
import math
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from cases import Case, compare
from timing import croupier, timed

LINES_REPLICATIONS, LINES_TARGET_MICROSECONDS = 500_000, 20
POOL = Case("examples/simpy/study.yaml", "wait", 2000, "Pool(2)", "bank_pool.py", 2000, starts_python=True)
JOBLIB = replace(POOL, peer="joblib", script="bank_joblib.py")
POOL_TARGET_PERCENT = 3


def lines_study(path: Path, run: list[str]) -> str:
    model = {"kind": "command", "protocol": "lines", "run": run}
    path.write_text(json.dumps({"params": {"load": 0.5}, "model": model}))
    return str(path)


def time_lines(binary: Path, core: int, repeats: int, replications: int) -> None:
    """Prints what `lines` adds to a trivial child's own time. They share one core, so none of it is hidden."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        child, requests = str(folder / "parity"), folder / "requests"
        timed(["cc", "-O2", "-o", child, "bench/peers/parity.c"], core)
        recorder = lines_study(folder / "recorder.json", ["sh", "-c", 'tee -a "$0" | "$1"', str(requests), child])
        timed(croupier(binary, recorder, replications), core)
        # The recorder may be ended in the middle of a request.
        recorded = requests.read_text().split("\n")[:-1]
        requests.write_text("\n".join(recorded) + "\n")
        study = lines_study(folder / "study.json", [child])
        ours = alone = math.inf
        for _ in range(repeats):
            our_seconds, result = timed(croupier(binary, study, replications), core)
            own_seconds, _ = timed(["sh", "-c", '"$0" > /dev/null', child], core, stdin=requests)
            odd = json.loads(result)["points"][0]["metrics"]["odd"]
            if (odd["n"], odd["mean"]) != (replications, 0.5):
                sys.exit(f"lines: {odd['n']} of {replications} replications came back, with a mean of {odd['mean']}")
            ours, alone = min(ours, 1e6 * our_seconds / replications), min(alone, 1e6 * own_seconds / len(recorded))
    print(f"\nlines takes {ours:.2f} µs a replication, and its child alone {alone:.2f}: "
          f"it costs {ours - alone:.2f} µs (target: under {LINES_TARGET_MICROSECONDS})")


def compare_pool(case: Case, binary: Path, repeats: int) -> None:
    """Prints the SimPy example on two threads beside the same function under a peer with two processes."""
    cores = sorted(os.sched_getaffinity(0))[-2:]
    if len(cores) < 2:
        print(f"\n{case.peer} was not run: it needs two cores")
        return
    if case.peer == JOBLIB.peer and importlib.util.find_spec("joblib") is None:
        print("\njoblib was not run: it needs python3-joblib")
        return
    ours, theirs = compare(case, binary, cores, repeats)
    print(f"\nSimPy on two cores takes {ours / 1e6:.3f} ms a replication, and {theirs / 1e6:.3f} under {case.peer}: "
          f"{100 * (ours / theirs - 1):+.1f}% (target: at most +{POOL_TARGET_PERCENT}%)")
