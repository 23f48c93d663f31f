"""How a peer times itself, so that Python's start-up and imports are left out."""
import json
import time
from collections.abc import Callable


def report(work: Callable[[], dict[str, float]]) -> None:
    """Prints as JSON what the work returns, and the `seconds` that it took. The work must import nothing."""
    start = time.perf_counter()
    found = work()
    print(json.dumps({**found, "seconds": time.perf_counter() - start}))
