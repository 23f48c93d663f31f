"""Times croupier against other programs on the same models: whole processes, on one core.

To add a comparison, write a peer and add a row to CASES. A peer takes the number
of replications as its last argument, and prints JSON with its mean and variance.
"""
import argparse
import json
import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SIGMAS = 5  # two right means differ by more about once in two million runs


@dataclass(frozen=True)
class Case:
    """A study, and a peer that estimates the same metric."""
    study: str
    metric: str
    replications: int
    peer: str
    command: tuple[str, ...]


CASES = [
    Case("examples/paper-network.yaml", "time", 10_000_000,
         "NumPy", (sys.executable, "bench/peers/paper_network.py")),
    Case("examples/european-call.yaml", "price", 200_000_000,
         "NumPy", (sys.executable, "bench/peers/european_call.py")),
]
TINY_STUDY, TINY_REPLICATIONS = "examples/european-call.yaml", 100


def timed(command: list[str], core: int) -> tuple[float, Any]:
    """The seconds that a command takes on one core, and the JSON that it prints."""
    # OpenBLAS settings can hold NumPy back, and ours could change what is run.
    environment = {name: value for name, value in os.environ.items()
                   if name == "CROUPIER_CPU" or not name.startswith(("OPENBLAS_", "CROUPIER_"))}
    start = time.perf_counter()
    done = subprocess.run(["taskset", "--cpu-list", str(core), *command],
                          cwd=ROOT, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr}")
    return seconds, json.loads(done.stdout)


def croupier(binary: Path, study: str, replications: int) -> list[str]:
    return [str(binary), "run", study, "--replications", str(replications), "--threads", "1", "--format", "json"]


def compare(case: Case, replications: int, binary: Path, core: int, repeats: int) -> tuple[float, float]:
    """Our best time and the peer's. They take turns, so that a busy spell slows both."""
    our_best = their_best = math.inf
    for _ in range(repeats):
        our_seconds, result = timed(croupier(binary, case.study, replications), core)
        their_seconds, theirs = timed([*case.command, str(replications)], core)
        our_best, their_best = min(our_best, our_seconds), min(their_best, their_seconds)
        ours = result["points"][0]["metrics"][case.metric]
        error = math.sqrt((ours["variance"] + theirs["variance"]) / replications)
        if ours["n"] != replications or not abs(ours["mean"] - theirs["mean"]) <= SIGMAS * error:
            sys.exit(f"{case.study}: our mean of {ours['n']} replications is {ours['mean']}, "
                     f"and {case.peer}'s of {replications} is {theirs['mean']}")
    return our_best, their_best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin/croupier", help="the program to time")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of so many runs")
    parser.add_argument("--quick", action="store_true", help="only check that both sides run and agree")
    options = parser.parse_args()
    binary, core = options.bin.resolve(), max(os.sched_getaffinity(0))
    repeats, divisor = (1, 100) if options.quick else (max(options.repeats, 1), 1)

    print(f"ns a replication: whole processes on core {core}, best of {repeats}")
    if options.quick:
        print("--quick: start-up dominates, so these figures say nothing of speed")
    print(f"{'study':<20}{'replications':>14}{'croupier':>10}{'peer':>10}{'ratio':>8}")
    for case in CASES:
        replications = case.replications // divisor
        ours, theirs = (1e9 * seconds / replications for seconds in compare(case, replications, binary, core, repeats))
        print(f"{Path(case.study).stem:<20}{replications:>14,}{ours:>10.1f}{theirs:>10.1f}"
              f"{theirs / ours:>7.2f}×  to {case.peer}", flush=True)
    tiny = min(timed(croupier(binary, TINY_STUDY, TINY_REPLICATIONS), core)[0] for _ in range(repeats))
    print(f"a tiny study ({TINY_REPLICATIONS} replications) takes {1000 * tiny:.0f} ms")


if __name__ == "__main__":
    main()
