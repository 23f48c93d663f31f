"""examples/paper-network.yaml in NumPy."""
import numpy as np

from blocks import Floats, estimate

SHAPE, SCALE, CAPACITY, SIZE = 4.5, 24, 100, 100
# The messages on each one-way link: three to and three from each host, and four
# each way between the routers.
FLOWS = [3] * 8 + [4] * 2


def draw(generator: np.random.Generator, flows: int, count: int) -> Floats:
    """Weibull rates in units of SCALE. Generator.weibull is slower, as its power is not vectorised."""
    rates = generator.standard_exponential((flows, count))
    np.power(rates, 1 / SHAPE, out=rates)
    return rates


def slowest_rates(generator: np.random.Generator, flows: int, count: int) -> Floats:
    """One link's least rate in each replication, redrawing only those that overload it."""
    rates = draw(generator, flows, count)
    slowest: Floats = rates.min(axis=0)
    rejected = np.flatnonzero(rates.sum(axis=0) > CAPACITY / SCALE)
    while rejected.size:
        rates = draw(generator, flows, rejected.size)
        slowest[rejected] = rates.min(axis=0)
        rejected = rejected[rates.sum(axis=0) > CAPACITY / SCALE]
    return slowest


def times(generator: np.random.Generator, count: int) -> Floats:
    """The messages have one size, so the least rate anywhere sets the time."""
    slowest = np.full(count, np.inf)
    for flows in FLOWS:
        np.minimum(slowest, slowest_rates(generator, flows, count), out=slowest)
    return SIZE / SCALE / slowest


if __name__ == "__main__":
    estimate(times, block=8192)
