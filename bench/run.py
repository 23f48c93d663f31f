"""Times croupier against other programs on the same models, on one core unless it says two.

Croupier is timed as a whole process. A Python peer times itself after its imports,
except in `pool`, `joblib` and `sobol`.

To add a comparison, write a peer and add a row to CASES. A peer takes the number of replications
as its last argument, and gives its mean and variance to `report` in peers/stopwatch.py.
"""
import argparse
import importlib.util
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import functions
import percentiles
import race
import sobol

ROOT = Path(__file__).resolve().parent.parent
SIGMAS = 5  # two right means differ by more about once in two million runs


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
                       peer_replications=max(self.peer_replications // 100, 100))


CASES = [
    Case("examples/paper-network.yaml", "time", 10_000_000, "NumPy", "paper_network.py", 10_000_000),
    Case("examples/european-call.yaml", "price", 200_000_000, "NumPy", "european_call.py", 200_000_000),
    Case("bench/asian.yaml", "price", 2_000_000, "NumPy", "asian.py", 400_000, steps=252),
    Case("bench/states.yaml", "control.share", 50_000, "SimPy", "three_tasks.py", 700),
    Case("bench/ode.yaml", "recovered.final", 100_000, "SciPy", "epidemic.py", 700),
]
TINY_STUDY, TINY_REPLICATIONS = "examples/european-call.yaml", 100


@dataclass(frozen=True)
class Queue:
    """A study in bench/, which peers/queues.py knows by the same name."""
    name: str
    visits: int  # by a customer, on average
    response: float  # the closed form
    replications: int


QUEUES = [Queue("mm1", 1, 10, 200), Queue("feedback", 4, 80 / 3, 10)]
# The customers in one of our replications, in a run of SimPy, and in MM1_single.
OUR_CUSTOMERS, SIMPY_CUSTOMERS, CIMBA_CUSTOMERS = 1_000_000, 300_000, 1_000_000
# At load 0.9 the mean response of n customers has a relative error of about 20/√n.
RESPONSE_ERROR = 20

LINES_REPLICATIONS, LINES_TARGET_MICROSECONDS = 500_000, 20
POOL = Case("examples/simpy/study.yaml", "wait", 2000, "Pool(2)", "bank_pool.py", 2000, starts_python=True)
JOBLIB = replace(POOL, peer="joblib", script="bank_joblib.py")
POOL_TARGET_PERCENT = 3

CALL, CALL_WITH_QUANTILE, CALL_REPLICATIONS = "examples/european-call.yaml", "bench/call-quantile.yaml", 200_000_000
CALL_P99 = 60.9681  # the payoff at the normal distribution's 99% point
PERCENTILES, PERCENTILES_REPLICATIONS, PERCENTILES_TARGET_MIB = "bench/percentiles.yaml", 128, 512


def timed(command: list[str], *cores: int, stdin: Path = Path(os.devnull)) -> tuple[float, str]:
    """The seconds that a command takes on these cores, and what it prints."""
    # OpenBLAS settings can hold NumPy back, and ours could change what is run.
    environment = {name: value for name, value in os.environ.items()
                   if name == "CROUPIER_CPU" or not name.startswith(("OPENBLAS_", "CROUPIER_"))}
    # A study's python3 is then the peers' too, and a peer can import the SimPy example.
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    environment["PYTHONPATH"] = str(ROOT / "examples/simpy")
    with stdin.open() as source:
        start = time.perf_counter()
        done = subprocess.run(["taskset", "--cpu-list", ",".join(map(str, cores)), *command],
                              cwd=ROOT, env=environment, stdin=source, capture_output=True, text=True)
        seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr}")
    return seconds, done.stdout


def croupier(binary: Path, study: str, replications: int, threads: int = 1) -> list[str]:
    return [str(binary), "run", study, f"--replications={replications}", f"--threads={threads}", "--format=json"]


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


def visit_time(queue: Queue, program: str, customers: int, seconds: float, response: float) -> float:
    """The ns a visit of a run, whose mean response must be near the closed form."""
    if not abs(response / queue.response - 1) <= SIGMAS * RESPONSE_ERROR / math.sqrt(customers):
        sys.exit(f"{queue.name}: {program}'s mean response is {response}, and should be near {queue.response}")
    return 1e9 * seconds / (customers * queue.visits)


def our_visit_time(queue: Queue, binary: Path, replications: int, core: int) -> float:
    seconds, printed = timed(croupier(binary, f"bench/{queue.name}.yaml", replications), core)
    response = json.loads(printed)["points"][0]["metrics"]["response"]["mean"]
    return visit_time(queue, "croupier", replications * OUR_CUSTOMERS, seconds, response)


def simpy_visit_time(queue: Queue, customers: int, core: int) -> float:
    _, printed = timed([sys.executable, "bench/peers/queues.py", queue.name, str(customers)], core)
    found = json.loads(printed)
    return visit_time(queue, "SimPy", customers, found["seconds"], found["mean"])


def cimba_visit_time(cimba: Path, core: int) -> float:
    seconds, printed = timed([str(cimba.resolve())], core)
    number = re.search(r"\d+\.\d+", printed)
    return visit_time(QUEUES[0], "Cimba", CIMBA_CUSTOMERS, seconds, float(number[0]) if number else math.nan)


def compare_queues(binary: Path, cimba: Path | None, core: int, repeats: int, quick: bool) -> None:
    """Prints each queue beside SimPy and, if Cimba is given, beside its time for a customer of the first."""
    ours, simpy, cimba_best = {q: math.inf for q in QUEUES}, {q: math.inf for q in QUEUES}, math.inf
    for _ in range(repeats):
        for q in QUEUES:
            ours[q] = min(ours[q], our_visit_time(q, binary, 1 if quick else q.replications, core))
            simpy[q] = min(simpy[q], simpy_visit_time(q, SIMPY_CUSTOMERS // 5 if quick else SIMPY_CUSTOMERS, core))
        if cimba:
            cimba_best = min(cimba_best, cimba_visit_time(cimba, core))
    print(f"\n{'ns a visit':<20}{'croupier':>10}{'SimPy':>10}{'ratio':>9}"
          + (f"{'Cimba M/M/1':>14}{'ratio':>8}" if cimba else ""))
    for q in QUEUES:
        print(f"{q.name:<20}{ours[q]:>10.1f}{simpy[q]:>10.0f}{simpy[q] / ours[q]:>8.0f}×"
              + (f"{cimba_best:>14.1f}{cimba_best / ours[q]:>7.2f}×" if cimba else ""))
    if not cimba:
        print("Cimba was not run. To time it: make bench CIMBA=/path/to/MM1_single")


def lines_study(path: Path, run: list[str]) -> str:
    model = {"kind": "command", "protocol": "lines", "run": run}
    path.write_text(json.dumps({"params": {"load": 0.5}, "model": model}))
    return str(path)


def time_lines(binary: Path, core: int, repeats: int, replications: int) -> None:
    """Prints what `lines` adds to a trivial child's own time. They share one core, so none of it is hidden."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        child, requests = str(folder / "parity"), folder / "requests"
        timed(["cc", "-O2", "-o", child, "bench/peers/parity.c"], core)
        recorder = lines_study(folder / "recorder.json", ["sh", "-c", 'tee -a "$0" | "$1"', str(requests), child])
        timed(croupier(binary, recorder, replications), core)
        # The recorder may be ended in the middle of a request.
        recorded = requests.read_text().split("\n")[:-1]
        requests.write_text("\n".join(recorded) + "\n")
        study = lines_study(folder / "study.json", [child])
        ours = alone = math.inf
        for _ in range(repeats):
            our_seconds, result = timed(croupier(binary, study, replications), core)
            own_seconds, _ = timed(["sh", "-c", '"$0" > /dev/null', child], core, stdin=requests)
            odd = json.loads(result)["points"][0]["metrics"]["odd"]
            if (odd["n"], odd["mean"]) != (replications, 0.5):
                sys.exit(f"lines: {odd['n']} of {replications} replications came back, with a mean of {odd['mean']}")
            ours, alone = min(ours, 1e6 * our_seconds / replications), min(alone, 1e6 * own_seconds / len(recorded))
    print(f"\nlines takes {ours:.2f} µs a replication, and its child alone {alone:.2f}: "
          f"it costs {ours - alone:.2f} µs (target: under {LINES_TARGET_MICROSECONDS})")


def compare_pool(case: Case, binary: Path, repeats: int) -> None:
    """Prints the SimPy example on two threads beside the same function under a peer with two processes."""
    cores = sorted(os.sched_getaffinity(0))[-2:]
    if len(cores) < 2:
        print(f"\n{case.peer} was not run: it needs two cores")
        return
    if case.peer == JOBLIB.peer and importlib.util.find_spec("joblib") is None:
        print("\njoblib was not run: it needs python3-joblib")
        return
    ours, theirs = compare(case, binary, cores, repeats)
    print(f"\nSimPy on two cores takes {ours / 1e6:.3f} ms a replication, and {theirs / 1e6:.3f} under {case.peer}: "
          f"{100 * (ours / theirs - 1):+.1f}% (target: at most +{POOL_TARGET_PERCENT}%)")


def time_estimates(binary: Path, earlier: Path | None, core: int, repeats: int, replications: int) -> None:
    """Prints what a quantile adds to the European call, and the plain call beside an earlier build's."""
    plain = with_quantile = before = math.inf
    for _ in range(repeats):
        plain = min(plain, timed(croupier(binary, CALL, replications), core)[0])
        seconds, result = timed(croupier(binary, CALL_WITH_QUANTILE, replications), core)
        with_quantile, p99 = min(with_quantile, seconds), json.loads(result)["points"][0]["estimates"]["p99"]
        if not abs(p99["value"] - CALL_P99) <= p99["half_width"]:
            sys.exit(f"{CALL_WITH_QUANTILE}: the quantile is {p99['value']}, and should be near {CALL_P99}")
        if earlier:
            before = min(before, timed(croupier(earlier.resolve(), CALL, replications), core)[0])
    print(f"\nthe call takes {1e9 * plain / replications:.1f} ns a replication, "
          f"and {with_quantile / plain:.2f} times that with a quantile (target: under 2)")
    if earlier:
        print(f"with no estimates it takes {plain / before:.2f} times as long as {earlier} does")


def weigh_percentiles(binary: Path, replications: int) -> None:
    """Prints the most memory that a sweep with pooled percentiles takes."""
    with subprocess.Popen(croupier(binary, PERCENTILES, replications, 2), cwd=ROOT, stdout=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit(f"{PERCENTILES} failed")
    print(f"1,000 points with percentiles take {usage.ru_maxrss / 1024:.0f} MiB "
          f"(target: under {PERCENTILES_TARGET_MIB})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin/croupier", help="the program to time")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of so many runs")
    parser.add_argument("--quick", action="store_true", help="only check that both sides run and agree")
    parser.add_argument("--cimba", type=Path, help="Cimba's MM1_single benchmark, built elsewhere")
    parser.add_argument("--earlier", type=Path, help="an earlier build, to set a study with no estimates against")
    known = [*(case.name for case in CASES), "tiny", "estimates", "queues", "percentiles", "sobol",
             "race", "lines", "function", "pool", "joblib", "dask"]
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only these: {', '.join(known)}")
    options = parser.parse_args()
    names = options.names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"no case is named {unknown[0]!r}; choose from {', '.join(known)}")
    binary, core = options.bin.resolve(), max(os.sched_getaffinity(0))
    repeats = 1 if options.quick else max(options.repeats, 1)

    print(f"core {core}, best of {repeats}; croupier's start-up counts, and Python's only in pool, joblib and sobol")
    if options.quick:
        print("--quick: start-up dominates, so these figures say nothing of speed")
    if cases := [case.shortened() if options.quick else case for case in CASES if case.name in names]:
        compare_cases(cases, binary, core, repeats)
    if "tiny" in names:
        tiny = min(timed(croupier(binary, TINY_STUDY, TINY_REPLICATIONS), core)[0] for _ in range(repeats))
        print(f"a tiny study ({TINY_REPLICATIONS} replications) takes {1000 * tiny:.0f} ms")
    if "estimates" in names:
        time_estimates(binary, options.earlier, core, repeats, CALL_REPLICATIONS // (100 if options.quick else 1))
        weigh_percentiles(binary, 2 if options.quick else PERCENTILES_REPLICATIONS)
    if "queues" in names:
        compare_queues(binary, options.cimba, core, repeats, options.quick)
    if "percentiles" in names:
        percentiles.measure(binary, repeats, options.quick)
    if "sobol" in names:
        sobol.measure(binary, lambda command: timed(command, core), repeats, options.quick)
    if "race" in names:
        race.measure(binary)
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
