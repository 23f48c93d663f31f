"""bench/dimerisation.yaml by Gillespie's direct method, written for that model and compiled by Numba."""
import sys

import numpy as np
from numba import njit  # type: ignore

from blocks import Floats
from stopwatch import report

JOIN, SPLIT, MOLECULES, GAP, OBSERVATIONS = 0.001, 0.01, 100, 10.0, 6


def simulate(count: int) -> tuple[Floats, Floats]:
    """The sum, and the sum of squares, of each species at each observed time."""
    np.random.seed(1)
    sums, squares = np.zeros((OBSERVATIONS, 2)), np.zeros((OBSERVATIONS, 2))
    for _ in range(count):
        now, single, paired, observed = 0.0, float(MOLECULES), 0.0, 0
        while observed < OBSERVATIONS:
            joining = JOIN / 2 * single * (single - 1)
            total = joining + SPLIT * paired
            now += np.random.standard_exponential() / total
            while observed < OBSERVATIONS and now > GAP * observed:
                sums[observed, 0] += single
                sums[observed, 1] += paired
                squares[observed, 0] += single * single
                squares[observed, 1] += paired * paired
                observed += 1
            change = 1.0 if np.random.random() * total < joining else -1.0
            single -= 2 * change
            paired += change
    return sums, squares


def main() -> None:
    count = int(sys.argv[-1])
    compiled = njit(error_model="numpy")(simulate)
    compiled(1)  # so that compiling is not timed

    def work() -> dict[str, float]:
        sums, squares = compiled(count)
        mean = sums[-1, 0] / count
        return {"mean": mean, "variance": (squares[-1, 0] - sums[-1, 0] * mean) / (count - 1)}

    report(work)


if __name__ == "__main__":
    main()
