"""Times the python kind: a trivial function on one core, and a short one on a cluster against Dask."""
import importlib.util
import json
import math
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import scale

SPIN = Path(__file__).resolve().parent / "peers/spin.py"
TRIVIAL_REPLICATIONS, TRIVIAL_TARGET_MICROSECONDS = 300_000, 25
SHORT_REPLICATIONS, SHORT_SECONDS, DASK_TARGET_PERCENT = 10_000, 0.0007, 5
SIGMAS = 5

# Runs a command, and gives its seconds and what it printed.
Timer = Callable[[list[str]], tuple[float, str]]


def write_study(folder: Path, function: str, replications: int, **params: int) -> str:
    """The file's text differs each time, so that no worker has an interpreter ready for it."""
    (folder / "spin.py").write_text(f"{SPIN.read_text()}# {timeit.default_timer()}\n")
    model = {"kind": "python", "function": f"spin.py:{function}", "interpreter": sys.executable}
    (folder / "study.json").write_text(json.dumps({"params": params, "model": model, "replications": replications}))
    return str(folder / "study.json")


def time_trivial(binary: Path, timed: Timer, repeats: int, quick: bool) -> None:
    count, best = TRIVIAL_REPLICATIONS // (100 if quick else 1), math.inf
    with tempfile.TemporaryDirectory() as name:
        study = write_study(Path(name), "parity", count)
        for _ in range(repeats):
            seconds, result = timed([str(binary), "run", study, "--threads=1", "--format=json"])
            value = json.loads(result)["points"][0]["metrics"]["value"]
            if (value["n"], value["mean"]) != (count, 0.5):
                sys.exit(f"function: {value['n']} of {count} replications came back, with a mean of {value['mean']}")
            best = min(best, seconds)
    print(f"\na trivial Python function takes {1e6 * best / count:.1f} µs a replication "
          f"(target: under {TRIVIAL_TARGET_MICROSECONDS})")


def count_draws() -> int:
    """How many draws make spin last SHORT_SECONDS here."""
    trial = 10_000
    seconds = min(timeit.repeat(f"spin({trial})", SPIN.read_text(), number=1, repeat=50))
    return round(trial * SHORT_SECONDS / seconds)


def compare_dask(binary: Path, timed: Timer, repeats: int, quick: bool) -> None:
    if importlib.util.find_spec("distributed") is None:
        print("\ndask was not run: it needs python3-distributed")
        return
    count, draws = SHORT_REPLICATIONS // (50 if quick else 1), count_draws()
    ours = theirs = math.inf
    with tempfile.TemporaryDirectory() as name, scale.cluster(Path(name), str(binary), "--allow-commands") as (flag, _):
        for _ in range(repeats):
            study = write_study(Path(name), "spin", count, draws=draws)
            seconds, result = timed([str(binary), "submit", study, flag, "--format=json"])
            peer = json.loads(timed([sys.executable, "bench/peers/spin_dask.py", str(draws), str(count)])[1])
            for side in json.loads(result)["points"][0]["metrics"]["value"], peer:
                if side["n"] != count or not abs(side["mean"] - 0.5) <= SIGMAS / math.sqrt(12 * draws * count):
                    sys.exit(f"dask: {side['n']} of {count} replications came back, with a mean of {side['mean']}")
            ours, theirs = min(ours, seconds), min(theirs, peer["seconds"])
    print(f"\n{count:,} calls of {1000 * SHORT_SECONDS:.1f} ms take {ours:.2f} s on two workers, and {theirs:.2f} s "
          f"under Dask: {100 * (ours / theirs - 1):+.1f}% (target: at most +{DASK_TARGET_PERCENT}%)")
