"""What the NumPy peers share: replications in blocks that stay in cache."""
import sys
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from stopwatch import report

Floats = NDArray[np.float64]


def estimate(simulate: Callable[[np.random.Generator, int], Floats], block: int) -> None:
    """Reports the mean and variance of as many replications as the command line asks for."""
    count = int(sys.argv[-1])
    generator = np.random.default_rng(1)

    def work() -> dict[str, float]:
        total = squares = 0.0
        for first in range(0, count, block):
            values = simulate(generator, min(block, count - first))
            total += float(values.sum())
            squares += float(values @ values)
        mean = total / count
        return {"mean": mean, "variance": (squares - total * mean) / (count - 1)}

    report(work)
