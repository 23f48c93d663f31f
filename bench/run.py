"""Times croupier against other programs on the same models, on one core unless it says two.

Croupier is timed as a whole process. A Python peer times itself after its imports,
except in `pool`, `joblib` and `sobol`.
"""
import argparse
import os
from pathlib import Path

import functions
import percentiles
import purego
import race
import ring
import sobol
from baseline import compare_builds
from cases import CASES, compare_cases
from children import JOBLIB, LINES_REPLICATIONS, POOL, compare_pool, time_lines
from quantiles import CALL_REPLICATIONS, PERCENTILES_REPLICATIONS, time_estimates, weigh_percentiles
from timing import ROOT, croupier, timed
from visits import QUEUES, compare_queues

TINY_STUDY, TINY_REPLICATIONS = "examples/european-call.yaml", 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin/croupier", help="the program to time")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of so many runs")
    parser.add_argument("--quick", action="store_true", help="only check that both sides run and agree")
    parser.add_argument("--cimba", type=Path, help="Cimba's MM1_single benchmark, built elsewhere")
    parser.add_argument("--baseline", type=Path, help="another build, to time on the same studies")
    known = [*(case.name for case in CASES), "tiny", "estimates", "queues", "percentiles", "sobol",
             "purego", "race", "ring", "lines", "function", "pool", "joblib", "dask"]
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only these: {', '.join(known)}")
    options = parser.parse_args()
    names = options.names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"no case is named {unknown[0]!r}; choose from {', '.join(known)}")
    if options.baseline and not os.access(options.baseline, os.X_OK):
        parser.error(f"cannot run the baseline {options.baseline}: name a build of croupier")
    binary, core = options.bin.resolve(), max(os.sched_getaffinity(0))
    repeats = 1 if options.quick else max(options.repeats, 1)

    print(f"core {core}, best of {repeats}; croupier's start-up counts, and Python's only in pool, joblib and sobol")
    if options.quick:
        print("--quick: start-up dominates, so these figures say nothing of speed")
    if cases := [case.shortened() if options.quick else case for case in CASES if case.name in names]:
        compare_cases(cases, binary, core, repeats)
    if options.baseline:
        studies = {case.study: case.replications for case in cases}
        if "queues" in names:
            studies |= {f"bench/{queue.name}.yaml": 2 if options.quick else queue.replications for queue in QUEUES}
        compare_builds(studies, binary, options.baseline.resolve(), core, repeats)
    if "purego" in names:
        if options.quick:
            print("purego is left out of --quick, since it needs a build of its own")
        else:
            purego.measure(core, repeats)
    if "tiny" in names:
        tiny = min(timed(croupier(binary, TINY_STUDY, TINY_REPLICATIONS), core)[0] for _ in range(repeats))
        print(f"a tiny study ({TINY_REPLICATIONS} replications) takes {1000 * tiny:.0f} ms")
    if "estimates" in names:
        time_estimates(binary, core, repeats, CALL_REPLICATIONS // (100 if options.quick else 1))
        weigh_percentiles(binary, 2 if options.quick else PERCENTILES_REPLICATIONS)
    if "queues" in names:
        compare_queues(binary, options.cimba, core, repeats, options.quick)
    if "percentiles" in names:
        percentiles.measure(binary, repeats, options.quick)
    if "sobol" in names:
        sobol.measure(binary, lambda command: timed(command, core), repeats, options.quick)
    if "race" in names:
        race.measure(binary)
    if "ring" in names:
        ring.measure(binary, core, repeats, options.quick)
    if "lines" in names:
        time_lines(binary, core, repeats, LINES_REPLICATIONS // 100 if options.quick else LINES_REPLICATIONS)
    if "function" in names:
        functions.time_trivial(binary, lambda command: timed(command, core), repeats, options.quick)
    for name, case in ("pool", POOL), ("joblib", JOBLIB):
        if name in names:
            compare_pool(case.shortened() if options.quick else case, binary, repeats)
    if "dask" in names:
        functions.compare_dask(binary, lambda command: timed(command, *os.sched_getaffinity(0)), repeats, options.quick)


if __name__ == "__main__":
    main()
