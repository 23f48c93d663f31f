"""bench/fan-out.yaml in SimPy: the mean response of the requests that get two replies of three in time."""
import random
from collections.abc import Iterator
from dataclasses import dataclass

import simpy  # type: ignore

from loop import estimate

RATE, REPLICAS, SERVERS, QUORUM = 0.8, 3, 2, 2
HORIZON, TIMEOUT, RETRIES, BACKOFF = 2000, 3, 1, 0.5


@dataclass
class Try:
    """One sending of a request to every replica."""
    quorum: simpy.Event
    replies: int = 0


def mean_response() -> float:
    environment = simpy.Environment()
    replicas = [simpy.Resource(environment, capacity=SERVERS) for _ in range(REPLICAS)]
    total, served = 0.0, 0

    def copy(replica: simpy.Resource, attempt: Try) -> Iterator[object]:
        with replica.request() as turn:
            yield turn
            yield environment.timeout(random.expovariate(1))
        attempt.replies += 1
        if attempt.replies == QUORUM:
            attempt.quorum.succeed()

    def request() -> Iterator[object]:
        nonlocal total, served
        arrival = environment.now
        for retry in range(RETRIES + 1):
            if retry:
                yield environment.timeout(BACKOFF)
            attempt = Try(environment.event())
            for replica in replicas:
                environment.process(copy(replica, attempt))
            yield attempt.quorum | environment.timeout(TIMEOUT)
            if attempt.quorum.triggered:
                total, served = total + environment.now - arrival, served + 1
                return

    def source() -> Iterator[object]:
        while True:
            yield environment.timeout(random.expovariate(RATE))
            environment.process(request())

    environment.process(source())
    environment.run(until=HORIZON)
    return total / served


if __name__ == "__main__":
    estimate(mean_response)
