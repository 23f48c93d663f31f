"""Times a customer's visit to a station, beside SimPy and Cimba, in queues that have a closed form."""
import json
import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from timing import SIGMAS, croupier, timed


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
