"""Measures how often croupier's answers are right, on outputs whose true means are known.

The tables go to standard output as Markdown. The exit code is 1 if a rate misses its bar:
see docs/reference/coverage.md.
"""
import argparse
import os
import sys
import tempfile
from pathlib import Path

from rates import (alarms, best, data, estimates, fits, inputs, pooled, races, rules, sampling, sensitivity, warmup,
                   window)
from rates.table import print_table
from rates.trials import Trials

ROOT = Path(__file__).resolve().parent.parent
TABLES = {
    "rules": rules.rows,
    "estimates": estimates.rows,
    "pooled": pooled.rows,
    "sensitivity": sensitivity.rows,
    "best": best.rows,
    "races": races.rows,
    "alarms": alarms.rows,
    "window": window.rows,
    "warmup": warmup.rows,
    "inputs": inputs.rows,
    "data": data.rows,
    "fits": fits.rows,
    "sampling": sampling.rows,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default=str(ROOT / "bin/croupier"), help="the binary (default: bin/croupier)")
    parser.add_argument("--seed", type=int, default=1, help="another seed gives fresh trials (default: 1)")
    parser.add_argument("--quick", action="store_true", help="fewer trials, against the same bars")
    parser.add_argument("names", nargs="*", metavar="TABLE", help=f"measure only these: {', '.join(TABLES)}")
    args = parser.parse_args()
    if unknown := [name for name in args.names if name not in TABLES]:
        parser.error(f"no table is named {unknown[0]!r}; choose from {', '.join(TABLES)}")
    if not os.access(args.bin, os.X_OK):
        parser.error(f"cannot run {args.bin}: run 'make build', or name the binary with --bin")
    with tempfile.TemporaryDirectory() as folder:
        trials = Trials(os.path.abspath(args.bin), Path(folder), args.seed, args.quick)
        failures = rules.control(trials)
        for name in args.names or TABLES:
            failures += print_table(TABLES[name](trials))
    for line in failures:
        print(line, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
