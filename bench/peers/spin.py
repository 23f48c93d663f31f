"""Functions whose cost is known: next to nothing, and a chosen number of draws."""
import random


def parity(replication: int) -> int:
    return replication % 2


def spin(draws: int) -> float:
    total = 0.0
    for _ in range(draws):
        total += random.random()
    return total / draws


def batch(draws: int, seeds: range) -> list[float]:
    values = []
    for seed in seeds:
        random.seed(seed)
        values.append(spin(draws))
    return values
