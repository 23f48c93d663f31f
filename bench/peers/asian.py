"""bench/asian.yaml in NumPy."""
import math

import numpy as np

from blocks import Floats, estimate

SPOT, STRIKE, RATE, VOLATILITY, DAYS = 100.0, 100, 0.05, 0.2, 252
DRIFT, SPREAD = (RATE - VOLATILITY**2 / 2) / DAYS, VOLATILITY / math.sqrt(DAYS)


def prices(generator: np.random.Generator, count: int) -> Floats:
    """Takes a block of paths a day at a time, in place."""
    price, total, x = np.full(count, SPOT), np.zeros(count), np.empty(count)
    for _ in range(DAYS):
        generator.standard_normal(out=x)
        x *= SPREAD
        x += DRIFT
        np.exp(x, out=x)
        price *= x
        total += price
    total /= DAYS
    total -= STRIKE
    np.maximum(total, 0, out=total)
    total *= math.exp(-RATE)
    return total


if __name__ == "__main__":
    estimate(prices, block=4096)
