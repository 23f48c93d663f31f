"""A day at a bank whose customers leave if kept waiting. Times are in minutes.

It is plain SimPy: Croupier calls `simulate` with the seed and the parameters that it names.
"""
import random
from collections.abc import Iterator

import simpy  # type: ignore

DAY, MEAN_SERVICE, MEAN_PATIENCE = 480, 3, 10


def simulate(seed: int, tellers: int, arrival_rate: float) -> dict[str, float | None]:
    """The mean wait of those served, and the share of customers who left."""
    rng = random.Random(seed)
    environment = simpy.Environment()
    counter = simpy.Resource(environment, capacity=tellers)
    waits: list[float] = []
    left = 0

    def customer(service: float, patience: float) -> Iterator[object]:
        nonlocal left
        arrived = environment.now
        with counter.request() as turn:
            yield turn | environment.timeout(patience)
            if turn.triggered:
                waits.append(environment.now - arrived)
                yield environment.timeout(service)
            else:
                left += 1

    def door() -> Iterator[object]:
        # Drawing at the door gives every count of tellers the same customers.
        while environment.now + (gap := rng.expovariate(arrival_rate)) < DAY:
            yield environment.timeout(gap)
            environment.process(customer(rng.expovariate(1 / MEAN_SERVICE), rng.expovariate(1 / MEAN_PATIENCE)))

    environment.process(door())
    environment.run()
    if not waits:
        return {"wait": None, "left": None}
    return {"wait": sum(waits) / len(waits), "left": left / (left + len(waits))}
