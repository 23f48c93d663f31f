"""What a queueing model's pooled percentiles cost: time for a customer, and memory and log entries in a sweep."""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

MOST_MEBIBYTES = 512
# The size of entry that hashicorp/raft advises. The ledger cuts a checkpoint only between points.
MOST_ENTRY_KIBIBYTES = 512
QUEUE = {"kind": "queueing", "kendall": "M/M/1", "arrival_rate": "load", "service_rate": 1, "warmup": 100}


def run(binary: Path, folder: Path, study: dict[str, Any], *flags: str) -> tuple[float, float, dict[str, Any]]:
    """The CPU seconds and the most MiB that a study takes, and its result."""
    path, out = folder / "study.json", folder / "result.json"
    path.write_text(json.dumps(study))
    with out.open("w") as stream:
        process = subprocess.Popen([str(binary), "run", str(path), "--format=json", *flags],
                                   stdout=stream, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"croupier failed on {study}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, json.loads(out.read_text())


def time_customers(binary: Path, folder: Path, repeats: int, replications: int) -> None:
    customers, times = 100_000, []
    for percentiles in ([], [99]):
        study = {"params": {"load": 0.9}, "replications": replications,
                 "model": {**QUEUE, "customers": customers, "percentiles": percentiles}}
        seconds = min(run(binary, folder, study, "--threads=1")[0] for _ in range(repeats))
        times.append(1e9 * seconds / (customers * replications))
    print(f"\nM/M/1 takes {times[0]:.1f} ns of CPU a customer, and {times[1]:.1f} with percentiles")


def weigh_sweep(binary: Path, folder: Path, points: int) -> None:
    """Fails if the sweep takes too much memory, or if one point's record could overfill an entry."""
    model = {**QUEUE, "horizon": 2100, "percentiles": [50, 99]}
    study = {"sweep": {"load": [0.5 + 0.4 * i / points for i in range(points)]}, "model": model, "replications": 64}
    seconds, mebibytes, result = run(binary, folder, study, "--threads=2")
    if not all(point["estimates"]["response.each.p99"]["value"] for point in result["points"]):
        sys.exit("percentiles: a point has no pooled percentile")
    # A result's sums are its points as a checkpoint holds them, in base 64. This one keeps the sums of its looks too.
    precision = {"metrics": ["response"], "relative": 0.02}
    _, _, one = run(binary, folder, {"params": {"load": 0.9}, "model": model, "precision": precision})
    kibibytes = len(one["run"]["sums"]["record"]) * 3 / 4 / 1024
    print(f"{points:,} points with percentiles take {seconds:.1f} s of CPU and {mebibytes:.0f} MiB "
          f"(at most {MOST_MEBIBYTES}); one point's sums take {kibibytes:.0f} KiB (at most {MOST_ENTRY_KIBIBYTES})")
    if mebibytes > MOST_MEBIBYTES or kibibytes > MOST_ENTRY_KIBIBYTES:
        sys.exit("percentiles: that is too much")


def measure(binary: Path, repeats: int, quick: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        time_customers(binary, Path(name), repeats, 4 if quick else 400)
        weigh_sweep(binary, Path(name), 10 if quick else 1000)
