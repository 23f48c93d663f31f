"""Times studies on this build and on another, and fails unless both give the same digest."""
import json
import math
import resource
import subprocess
import sys
from pathlib import Path

from timing import ROOT, croupier, timed


def cpu_seconds() -> float:
    """The CPU time of all the child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(binary: Path, study: str, replications: int, core: int) -> tuple[float, str]:
    """The CPU seconds of a run, and its digest."""
    before = cpu_seconds()
    _, printed = timed(croupier(binary, study, replications), core)
    return cpu_seconds() - before, json.loads(printed)["digest"]


def compare_builds(studies: dict[str, int], binary: Path, baseline: Path, core: int, repeats: int) -> None:
    """Prints each study, at its number of replications, on both builds. They take turns."""
    print(f"\n{'ms of CPU':<20}{'replications':>14}{'croupier':>10}{'baseline':>10}{'ratio':>9}")
    for study, replications in studies.items():
        name = Path(study).stem
        if subprocess.run(croupier(baseline, study, 2), cwd=ROOT, capture_output=True).returncode:
            print(f"{name:<20}was not run: the baseline fails on it")
            continue
        ours = theirs = math.inf
        for _ in range(repeats):
            our_seconds, our_digest = run(binary, study, replications, core)
            their_seconds, their_digest = run(baseline, study, replications, core)
            if our_digest != their_digest:
                sys.exit(f"{study}: our digest is {our_digest}, and the baseline's is {their_digest}")
            ours, theirs = min(ours, our_seconds), min(theirs, their_seconds)
        print(f"{name:<20}{replications:>14,}{1000 * ours:>10.0f}{1000 * theirs:>10.0f}{theirs / ours:>8.2f}×",
              flush=True)
