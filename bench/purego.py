"""Builds croupier with only the plain Go kernels, which arm64 runs, and times it against NumPy."""
import os
import subprocess
from dataclasses import replace

from cases import CASES, compare_cases
from timing import ROOT

BINARY = ROOT / "bin/croupier-purego"
STUDIES = "paper-network", "european-call"


def measure(core: int, repeats: int) -> None:
    # GOAMD64=v3 lets the compiler count on a fused multiply-add, as it can on every arm64.
    subprocess.run(["go", "build", "-tags", "purego", "-o", str(BINARY), "./cmd/croupier"],
                   cwd=ROOT, env=os.environ | {"GOAMD64": "v3"}, check=True)
    print("\nwith the plain Go kernels (-tags purego, GOAMD64=v3); the target on european-call is 0.8×", end="")
    cases = [replace(case, replications=case.replications // 4) for case in CASES if case.name in STUDIES]
    compare_cases(cases, BINARY, core, repeats)
