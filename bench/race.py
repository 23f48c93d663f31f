"""Counts the replications of a race over 1,000 points, against even shares that give the same guarantee."""
import json
import math
import subprocess
import sys
from pathlib import Path
from statistics import NormalDist

STUDY = Path(__file__).resolve().parent / "race.yaml"
SD, WITHIN, ALPHA, TRUE_BEST = 10, 0.1, 0.05, 370
TARGET = 20


def even_share(points: int) -> int:
    """The count at which no rival that is WITHIN behind looks better, but for a chance of ALPHA over all of them."""
    return math.ceil(2 * (NormalDist().inv_cdf(1 - ALPHA / (points - 1)) * SD / WITHIN) ** 2)


def measure(binary: Path) -> None:
    done = subprocess.run([str(binary), "run", str(STUDY), "--format=json"], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{STUDY.name} exited with {done.returncode}:\n{done.stderr}")
    result = json.loads(done.stdout)
    counts = [point["replications"] for point in result["points"]]
    if abs(result["best"]["point"] - TRUE_BEST) > 1:
        sys.exit(f"{STUDY.name}: the race chose point {result['best']['point']}, and the best is {TRUE_BEST}")
    even = len(counts) * even_share(len(counts))
    print(f"\na race over {len(counts):,} points takes {sum(counts):,} replications, and even shares {even:,}: "
          f"{even / sum(counts):.0f} times as many (target: over {TARGET})")
