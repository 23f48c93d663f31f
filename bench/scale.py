"""Measures how croupier scales: over two threads, two worker processes, points and replications.

usage: scale.py [BINARY]

Everything runs on this machine, and the coordinator listens on loopback.
"""
import contextlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "bin/croupier")
REPEATS = 3
# A study that fills the vector units, and one that waits on branches.
STUDIES = {"examples/paper-network.yaml": 60_000_000, "bench/feedback.yaml": 24}


def together(*commands: list[str]) -> tuple[float, float]:
    """The seconds until commands started at once have all ended, and the most MiB that one held."""
    start = time.perf_counter()
    processes = [subprocess.Popen([BINARY, *c, "--format=json"], cwd=ROOT, stdout=subprocess.DEVNULL,
                                  stderr=subprocess.DEVNULL) for c in commands]
    ends = [os.wait4(process.pid, 0) for process in processes]
    if any(status for _, status, _ in ends):
        sys.exit(f"one of these failed: {commands}")
    return time.perf_counter() - start, max(usage.ru_maxrss for _, _, usage in ends) / 1024


@contextlib.contextmanager
def cluster(folder: Path, binary: str, *worker_flags: str) -> Iterator[tuple[str, int]]:
    """A coordinator with a log on disk and two workers of one thread: its flag for clients, and its pid."""
    log = folder / "log"
    with contextlib.ExitStack() as stack:
        def start(*arguments: str) -> int:
            process = stack.enter_context(subprocess.Popen([binary, *arguments], stderr=stream))
            stack.callback(process.kill)
            return process.pid

        def logged(pattern: str, times: int) -> str:
            for _ in range(200):
                if len(found := re.findall(pattern, log.read_text())) >= times:
                    return str(found[0])
                time.sleep(0.05)
            sys.exit(f"the cluster did not start:\n{log.read_text()}")

        stream = stack.enter_context(log.open("a"))
        pid = start("coordinator", "--listen=127.0.0.1:0", f"--data={folder / 'data'}")
        flag = "--coordinator=" + logged(r"msg=listening address=(\S+)", 1)
        for _ in range(2):
            start("worker", flag, "--threads=1", *worker_flags)
        logged("worker joined", 2)
        yield flag, pid


def cores(study: str, replications: int, flag: str) -> None:
    """Two unconnected processes with half the work each show what the machine itself allows."""
    whole, half = [study, f"--replications={replications}"], [study, f"--replications={replications // 2}"]
    ways = [[["run", *whole, "--threads=1"]], [["run", *whole, "--threads=2"]],
            [["run", *half, "--threads=1"]] * 2, [["submit", *whole, flag]]]
    rounds = [[together(*way)[0] for way in ways] for _ in range(REPEATS)]
    one, two, apart, workers = (min(times) for times in zip(*rounds))
    print(f"{study}: two threads {one / two:.2f}× one (serial fraction {100 * (2 * two / one - 1):.1f}%), "
          f"two unconnected processes {one / apart:.2f}×; two workers {100 * two / workers:.1f}% of two threads",
          flush=True)


def sweeps(folder: Path, flag: str, pid: int) -> None:
    for points in (10_000, 100_000):
        study = folder / f"{points}.json"
        study.write_text(json.dumps({
            "sweep": {"a": {"from": 1, "to": points, "step": 1}}, "replications": 1000,
            "model": {"kind": "formula", "inputs": {"x": {"dist": "exponential", "mean": "a"}}, "outputs": {"y": "x"}},
        }))
        local, remote = together(["run", str(study)]), together(["submit", str(study), flag])
        peak = int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024
        print(f"{points:,} points: run {local[0]:.2f} s, {local[1]:.0f} MiB; submit {remote[0]:.2f} s, "
              f"{remote[1]:.0f} MiB, and {peak:.0f} MiB in the coordinator", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, cluster(Path(name), BINARY) as (flag, pid):
        for study, replications in STUDIES.items():
            cores(study, replications, flag)
        sweeps(Path(name), flag, pid)
    for power in (7, 9):
        _, mebibytes = together(["run", "examples/european-call.yaml", f"--replications=1e{power}"])
        print(f"1e{power} replications: {mebibytes:.0f} MiB")


if __name__ == "__main__":
    main()
