"""bench/mm1.yaml and bench/feedback.yaml in SimPy: reports the mean response of so many customers."""
import random
import sys
from collections.abc import Iterator

import simpy  # type: ignore

from stopwatch import report

# The arrival rate, the stations' service rates in the order visited, and the
# share who go round again after the last.
MODELS = {"mm1": (0.9, [1.0], 0.0), "feedback": (0.45, [1.0, 1.2], 0.5)}


def mean_response(model: str, customers: int) -> float:
    """A customer is only their time of arrival, which is quicker than a process each."""
    arrival_rate, service_rates, again = MODELS[model]
    environment = simpy.Environment()
    rooms = [simpy.Store(environment) for _ in service_rates]
    total = 0.0

    def source() -> Iterator[object]:
        for _ in range(customers):
            yield environment.timeout(random.expovariate(arrival_rate))
            rooms[0].put(environment.now)

    def station(index: int) -> Iterator[object]:
        nonlocal total
        while True:
            request = rooms[index].get()
            yield request
            yield environment.timeout(random.expovariate(service_rates[index]))
            if index + 1 < len(rooms):
                rooms[index + 1].put(request.value)
            elif again and random.random() < again:
                rooms[0].put(request.value)
            else:
                total += environment.now - request.value

    environment.process(source())
    for index in range(len(rooms)):
        environment.process(station(index))
    environment.run()
    return total / customers


if __name__ == "__main__":
    random.seed(1)
    report(lambda: {"mean": mean_response(sys.argv[1], int(sys.argv[2]))})
