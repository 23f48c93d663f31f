"""What the peers that run one replication at a time share."""
import json
import random
import statistics
import sys
from collections.abc import Callable


def estimate(simulate: Callable[[], float]) -> None:
    """Prints the mean and variance of as many replications as the command line asks for."""
    random.seed(1)
    values = [simulate() for _ in range(int(sys.argv[-1]))]
    print(json.dumps({"mean": statistics.fmean(values), "variance": statistics.variance(values)}))
