"""examples/european-call.yaml in NumPy."""
import math

import numpy as np

from blocks import Floats, estimate

SPOT, STRIKE, RATE, VOLATILITY, YEARS = 100, 100, 0.05, 0.2, 1
DISCOUNT = math.exp(-RATE * YEARS)


def prices(generator: np.random.Generator, count: int) -> Floats:
    """Works in place, with the spot and the discount folded into the exponent."""
    x = generator.standard_normal(count)
    x *= VOLATILITY * math.sqrt(YEARS)
    x += (RATE - VOLATILITY**2 / 2) * YEARS + math.log(SPOT * DISCOUNT)
    np.exp(x, out=x)
    x -= STRIKE * DISCOUNT
    np.maximum(x, 0, out=x)
    return x


if __name__ == "__main__":
    estimate(prices, block=16384)
