"""Models on the scrambled Sobol points of scipy.stats.qmc. The arguments are one of these.

MODEL precision RELATIVE: doubles the points of 32 scrambles until the 95% interval is that narrow.
MODEL variance POINTS SCRAMBLES: gives the variance of one scramble's mean.
"""
import math
import sys
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri  # type: ignore
from scipy.stats import qmc  # type: ignore

import paper_network as network
from blocks import Floats
from stopwatch import report

SPOT, STRIKE, RATE, VOLATILITY = 100, 100, 0.05, 0.2
SCRAMBLES, STUDENT = 32, 2.039513  # the 97.5% point for 31 degrees of freedom
FIRST_POINTS, BLOCK_CELLS = 64, 1 << 17
HALF_CELL = 2.0**-31  # SciPy's points have 30 bits, and may be 0

Model = Callable[[Floats], Floats]
redraws = np.random.default_rng(1)


def calls(u: Floats) -> Floats:
    """A call on the average of as many prices as u has rows. With one row it is European."""
    days = len(u)
    x: Floats = ndtri(u, out=u)
    x *= VOLATILITY / math.sqrt(days)
    x += (RATE - VOLATILITY**2 / 2) / days
    for day in range(1, days):
        x[day] += x[day - 1]
    prices: Floats = np.exp(x, out=x).sum(axis=0)
    prices -= STRIKE / SPOT * days
    np.maximum(prices, 0, out=prices)
    prices *= SPOT / days * math.exp(-RATE)
    return prices


def network_times(u: Floats) -> Floats:
    """As in Croupier, the points give each rate's first draw, and an overloaded link is redrawn independently."""
    np.log(u, out=u)
    np.negative(u, out=u)
    np.power(u, 1 / network.SHAPE, out=u)
    slowest = np.full(u.shape[1], np.inf)
    for rates in np.split(u, np.cumsum(network.FLOWS)[:-1]):
        least = rates.min(axis=0)
        rejected = np.flatnonzero(rates.sum(axis=0) > network.CAPACITY / network.SCALE)
        least[rejected] = network.slowest_rates(redraws, len(rates), rejected.size)
        np.minimum(slowest, least, out=slowest)
    return network.SIZE / network.SCALE / slowest


MODELS: dict[str, tuple[Model, int]] = {
    "call": (calls, 1), "asian-12": (calls, 12), "asian-252": (calls, 252),
    "network": (network_times, sum(network.FLOWS)),
}


def total(model: Model, draw: Callable[[int], Floats], dimensions: int, points: int) -> float:
    """The sum over a scramble's next points, a power of two of them, in blocks that stay in cache."""
    block = min(points, BLOCK_CELLS >> (dimensions - 1).bit_length())
    return sum(float(model(np.add(draw(block).T, HALF_CELL, order="C")).sum()) for _ in range(points // block))


def to_precision(model: Model, dimensions: int, relative: float) -> dict[str, float]:
    scrambles = [qmc.Sobol(dimensions, seed=seed) for seed in range(SCRAMBLES)]
    sums, points = np.zeros(SCRAMBLES), 0
    while True:
        more = max(points, FIRST_POINTS)
        sums += [total(model, scramble.random, dimensions, more) for scramble in scrambles]
        points += more
        mean = float(sums.mean()) / points
        half_width = STUDENT * float(sums.std(ddof=1)) / points / math.sqrt(SCRAMBLES)
        if half_width <= relative * mean:
            return {"mean": mean, "ci_low": mean - half_width, "ci_high": mean + half_width, "n": points * SCRAMBLES}


def variance(model: Model, dimensions: int, points: int, scrambles: int) -> dict[str, float]:
    means = [total(model, qmc.Sobol(dimensions, seed=seed).random, dimensions, points) / points
             for seed in range(scrambles)]
    return {"mean": float(np.mean(means)), "variance": float(np.var(means, ddof=1))}


if __name__ == "__main__":
    name, task, *numbers = sys.argv[1:]
    if task == "precision":
        report(lambda: to_precision(*MODELS[name], float(numbers[0])))
    else:
        report(lambda: variance(*MODELS[name], int(numbers[0]), int(numbers[1])))
