"""Fails if the compiler fuses a multiply and an add where the source does not ask for it.

usage: unasked_fma.py PACKAGE...

A fused operation rounds once, so it gives other bits than a CPU without it.
The arm64 compiler fuses wherever Go allows, so its listing shows every risk.
"""
import linecache
import os
import re
import subprocess
import sys

MODULE = "github.com/croupier-sim/croupier/"
FUSED = re.compile(r"\((.+\.go):(\d+)(?:\[.*\])?\)\s+FN?M(?:ADD|SUB)[DS]\s")
# Confidence intervals and closed forms are only reported, and may differ in their last bits.
REPORTED_ONLY = ("internal/numeric/stats/interval.go", "engine/model/queueing/internal/exact/",
                 "engine/model/states/exact")


def fused_lines(packages: list[str]) -> set[tuple[str, int]]:
    """The file and line of each fused instruction."""
    # With the flags of a release, whose arm64 build then shares the cache.
    build = subprocess.run(["go", "build", "-trimpath", "-gcflags=-S", *packages],
                           capture_output=True, text=True, errors="replace",
                           env=os.environ | {"GOOS": "linux", "GOARCH": "arm64", "CGO_ENABLED": "0"})
    if build.returncode:
        sys.exit(f"the arm64 build failed:\n{build.stderr[-2000:]}")
    matches = (FUSED.search(line) for line in build.stderr.splitlines() if "\tF" in line)
    return {(match[1].removeprefix(MODULE), int(match[2])) for match in matches if match}


def main() -> int:
    lines = fused_lines(sys.argv[1:])
    if not lines:
        sys.exit("not even the explicit math.FMA calls were found: has the listing's format changed?")
    unasked = 0
    for path, number in sorted(lines):
        code = linecache.getline(path, number).partition("//")[0].strip()
        if "FMA(" not in code and not any(part in path for part in REPORTED_ONLY):
            unasked += 1
            print(f"{os.path.relpath(path)}:{number}: {code}")
    print(f"{len(lines)} lines have a fused multiply-add, {unasked} of them without asking")
    if unasked:
        print("write float64(a*b) + c to round twice, or math.FMA(a, b, c) to round once")
    return 1 if unasked else 0


if __name__ == "__main__":
    sys.exit(main())
