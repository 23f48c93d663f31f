"""bench/hourly.yaml in SimPy: the share of a day's callers who are answered within 20 seconds."""
import math
import random
from collections.abc import Iterator

import simpy  # type: ignore

from loop import estimate

CALLS_A_MINUTE = [0.8, 1.4, 1.6, 1.6, 2, 2.2, 2, 1.6, 1.2, 1, 0.8, 0.4]
# When each shift starts and ends, and its agents.
SHIFTS = [(0, 480, 7), (240, 720, 5)]
CLOSING, PATIENCE, PROMPT = 720, 3, 20 / 60
# The logarithm of a call with a mean of 4 minutes and a standard deviation of 3.
SIGMA = math.sqrt(math.log(1 + (3 / 4) ** 2))
MU = math.log(4) - SIGMA ** 2 / 2


def day() -> float:
    environment = simpy.Environment()
    desk = simpy.PriorityResource(environment, capacity=sum(agents for _, _, agents in SHIFTS))
    answered = ended = 0

    def off_duty(start: float, end: float) -> Iterator[object]:
        """SimPy's capacities are fixed, so an absence takes the next free agent, ahead of any caller."""
        yield environment.timeout(start)
        with desk.request(priority=0) as request:
            yield request
            yield environment.timeout(max(end - environment.now, 0))

    def caller() -> Iterator[object]:
        nonlocal answered, ended
        arrival = environment.now
        with desk.request(priority=1) as request:
            if not request.triggered:
                yield request | environment.timeout(random.expovariate(1 / PATIENCE))
            if request.triggered:
                wait = environment.now - arrival
                yield environment.timeout(random.lognormvariate(MU, SIGMA))
                answered += wait <= PROMPT
        ended += 1

    def calls() -> Iterator[object]:
        for hour, rate in enumerate(CALLS_A_MINUTE, start=1):
            while (gap := random.expovariate(rate)) < 60 * hour - environment.now:
                yield environment.timeout(gap)
                environment.process(caller())
            yield environment.timeout(60 * hour - environment.now)

    for start, end, agents in SHIFTS:
        for _ in range(agents):
            environment.process(off_duty(0, start))
            environment.process(off_duty(end, CLOSING))
    environment.process(calls())
    environment.run(until=CLOSING)
    return answered / ended


if __name__ == "__main__":
    estimate(day)
