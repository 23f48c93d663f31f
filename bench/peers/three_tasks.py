"""bench/states.yaml in SimPy."""
import random
from collections.abc import Iterator

import simpy  # type: ignore

from loop import estimate

HORIZON = 10_000


def control_share() -> float:
    """One process runs all three tasks, which is quicker than a process each and a resource."""
    environment = simpy.Environment()
    busy = 0.0

    def cycle() -> Iterator[object]:
        nonlocal busy
        while True:
            yield environment.timeout(random.uniform(1, 3))
            control = random.expovariate(1 / 5)
            busy += min(control, HORIZON - environment.now)
            yield environment.timeout(control)
            yield environment.timeout(random.expovariate(1 / 3))

    environment.process(cycle())
    environment.run(until=HORIZON)
    return busy / HORIZON


if __name__ == "__main__":
    estimate(control_share)
