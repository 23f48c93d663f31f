"""Times a study against a peer that estimates the same metric, and fails unless they agree.

To add a comparison, write a peer and add a row to CASES. A peer takes the number of replications
as its last argument, and gives its mean and variance to `report` in peers/stopwatch.py.
"""
import json
import math
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from timing import SIGMAS, croupier, timed


@dataclass(frozen=True)
class Case:
    """A study, and a peer that estimates the same metric."""
    study: str
    metric: str
    replications: int
    peer: str
    script: str
    peer_replications: int
    starts_python: bool = False  # our side does, so the peer's start-up and imports count too
    steps: int = 0  # in a replication, if the time of one is to be printed too

    @property
    def name(self) -> str:
        return Path(self.study).stem

    def shortened(self) -> "Case":
        """A hundredth of the work, but enough of the peer's to estimate its variance."""
        return replace(self, replications=self.replications // 100,
                       peer_replications=max(self.peer_replications // 100, min(self.peer_replications, 100)))


CASES = [
    Case("examples/paper-network.yaml", "time", 10_000_000, "NumPy", "paper_network.py", 10_000_000),
    Case("examples/european-call.yaml", "price", 200_000_000, "NumPy", "european_call.py", 200_000_000),
    Case("bench/asian.yaml", "price", 2_000_000, "NumPy", "asian.py", 400_000, steps=252),
    Case("bench/states.yaml", "control.share", 50_000, "SimPy", "three_tasks.py", 700),
    Case("bench/ode.yaml", "recovered.final", 100_000, "SciPy", "epidemic.py", 700),
    Case("bench/hourly.yaml", "answered", 10_000, "SimPy", "hourly.py", 200),
    Case("bench/fan-out.yaml", "response", 3000, "SimPy", "fan_out.py", 20),
    Case("bench/dimerisation.yaml", "single.at50", 2_000_000, "Numba", "dimerisation.py", 2_000_000),
]


def compare(case: Case, binary: Path, cores: list[int], repeats: int) -> tuple[float, float]:
    """Our best ns a replication and the peer's. They take turns, so that a busy spell slows both."""
    our_best = their_best = math.inf
    for _ in range(repeats):
        our_seconds, result = timed(croupier(binary, case.study, case.replications, len(cores)), *cores)
        whole_seconds, printed = timed([sys.executable, f"bench/peers/{case.script}", str(case.peer_replications)],
                                       *cores)
        ours, theirs = json.loads(result)["points"][0]["metrics"][case.metric], json.loads(printed)
        their_seconds = whole_seconds if case.starts_python else theirs["seconds"]
        our_best, their_best = min(our_best, our_seconds), min(their_best, their_seconds)
        error = math.sqrt(ours["variance"] / case.replications + theirs["variance"] / case.peer_replications)
        if ours["n"] != case.replications or not abs(ours["mean"] - theirs["mean"]) <= SIGMAS * error:
            sys.exit(f"{case.study}: our mean of {ours['n']} replications is {ours['mean']}, "
                     f"and {case.peer}'s of {case.peer_replications} is {theirs['mean']}")
    return 1e9 * our_best / case.replications, 1e9 * their_best / case.peer_replications


def compare_cases(cases: list[Case], binary: Path, core: int, repeats: int) -> None:
    print(f"\n{'ns a replication':<20}{'replications':>14}{'croupier':>10}{'replications':>14}{'peer':>12}{'ratio':>9}")
    for case in cases:
        ours, theirs = compare(case, binary, [core], repeats)
        print(f"{case.name:<20}{case.replications:>14,}{ours:>10.1f}{case.peer_replications:>14,}{theirs:>12.1f}"
              f"{theirs / ours:>8.2f}×  to {case.peer}", flush=True)
        if case.steps:
            print(f"{'  ns a step':<34}{ours / case.steps:>10.2f}{theirs / case.steps:>26.2f}", flush=True)
