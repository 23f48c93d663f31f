"""Times an event in models of 10, 100 and 1,000 events, and fails unless their count is right.

Tokens move round a ring of places, each at rate 1, and each place has an event. However the tokens
lie, the rates add up to their number, so the count of events in a replication is Poisson.
"""
import json
import math
import sys
import tempfile
from pathlib import Path

from timing import SIGMAS, croupier, timed

SIZES, TOKENS_A_PLACE, EVENTS_A_REPLICATION, REPLICATIONS = (10, 100, 1000), 5, 100_000, 200


def study(places: int) -> str:
    events = {}
    for place in range(places):
        here, onward = f"x{place}", f"x{(place + 1) % places}"
        events[f"move{place}"] = {"rate": here, "set": {here: f"{here} - 1", onward: f"{onward} + 1"}}
    return json.dumps({"model": {
        "kind": "events", "horizon": EVENTS_A_REPLICATION / (TOKENS_A_PLACE * places), "steady_state": False,
        "variables": {f"x{place}": TOKENS_A_PLACE for place in range(places)}, "events": events}})


def measure(binary: Path, core: int, repeats: int, quick: bool) -> None:
    replications = 2 if quick else REPLICATIONS
    print()
    with tempfile.TemporaryDirectory() as folder:
        for places in SIZES:
            path = Path(folder, f"ring-{places}.json")
            path.write_text(study(places))
            seconds, result = min(timed(croupier(binary, str(path), replications), core) for _ in range(repeats))
            metrics = json.loads(result)["points"][0]["metrics"]
            count = sum(metrics[f"move{place}.count"]["mean"] for place in range(places))
            if not abs(count - EVENTS_A_REPLICATION) <= SIGMAS * math.sqrt(EVENTS_A_REPLICATION / replications):
                sys.exit(f"a ring of {places} events fired {count} a replication, and not about {EVENTS_A_REPLICATION}")
            print(f"a ring of {places:,} events takes {1e9 * seconds / (count * replications):.1f} ns an event",
                  flush=True)
