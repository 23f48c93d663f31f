"""What the peers that run one replication at a time share."""
import random
import statistics
import sys
from collections.abc import Callable

from stopwatch import report


def estimate(simulate: Callable[[], float]) -> None:
    """Reports the mean and variance of as many replications as the command line asks for."""
    def work() -> dict[str, float]:
        values = [simulate() for _ in range(int(sys.argv[-1]))]
        return {"mean": statistics.fmean(values), "variance": statistics.variance(values)}

    random.seed(1)
    report(work)
