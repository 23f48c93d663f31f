"""What a quantile costs: time in the European call, and memory in a sweep of queues."""
import json
import math
import os
import subprocess
import sys
from pathlib import Path

from timing import ROOT, croupier, timed

CALL, CALL_WITH_QUANTILE, CALL_REPLICATIONS = "examples/european-call.yaml", "bench/call-quantile.yaml", 200_000_000
CALL_P99 = 60.9681  # the payoff at the normal distribution's 99% point
PERCENTILES, PERCENTILES_REPLICATIONS, PERCENTILES_TARGET_MIB = "bench/percentiles.yaml", 128, 512


def time_estimates(binary: Path, core: int, repeats: int, replications: int) -> None:
    """Prints what a quantile adds to the European call."""
    plain = with_quantile = math.inf
    for _ in range(repeats):
        plain = min(plain, timed(croupier(binary, CALL, replications), core)[0])
        seconds, result = timed(croupier(binary, CALL_WITH_QUANTILE, replications), core)
        with_quantile, p99 = min(with_quantile, seconds), json.loads(result)["points"][0]["estimates"]["p99"]
        if not abs(p99["value"] - CALL_P99) <= p99["half_width"]:
            sys.exit(f"{CALL_WITH_QUANTILE}: the quantile is {p99['value']}, and should be near {CALL_P99}")
    print(f"\nthe call takes {1e9 * plain / replications:.1f} ns a replication, "
          f"and {with_quantile / plain:.2f} times that with a quantile (target: under 2)")


def weigh_percentiles(binary: Path, replications: int) -> None:
    """Prints the most memory that a sweep with pooled percentiles takes."""
    with subprocess.Popen(croupier(binary, PERCENTILES, replications, 2), cwd=ROOT, stdout=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit(f"{PERCENTILES} failed")
    print(f"1,000 points with percentiles take {usage.ru_maxrss / 1024:.0f} MiB "
          f"(target: under {PERCENTILES_TARGET_MIB})")
