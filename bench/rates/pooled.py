"""How often the interval of a percentile pooled over customers holds M/M/1's true one."""
import math
from collections.abc import Iterator

from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

HONEST = Bar(least=0.92)

# Each is a load, a window, and the replications.
QUEUES = [(0.5, 50, 450, 128), (0.8, 400, 900, 400), (0.8, 400, 900, 64), (0.8, 400, 900, 16)]


def covers(point: Json, truth: float) -> bool:
    estimate = point["estimates"]["response.each.p99"]
    return estimate["ci_low"] is not None and bool(estimate["ci_low"] <= truth <= estimate["ci_high"])


def warns(point: Json, code: str) -> bool:
    about = "response.p99" if code == "per_replication" else "response.each.p99"
    return any(warning["code"] == code and warning.get("metric") == about for warning in point["warnings"])


def rows(trials: Trials) -> Iterator[Row]:
    for load, warmup, horizon, count in QUEUES:
        model = {"kind": "queueing", "kendall": "M/M/1", "arrival_rate": load, "service_rate": 1,
                 "warmup": warmup, "horizon": horizon, "percentiles": [99]}
        points, truth = trials.points({"model": model, "replications": count}), math.log(100) / (1 - load)
        name = f"M/M/1 at {load}, from {warmup} to {horizon}"
        yield Row(f"{name}, {count} replications", {
            "window": name,
            "replications": str(count),
            "interval covers": Rate((covers(point, truth) for point in points), HONEST if count >= 64 else NO_BAR),
            "`few_values`": Rate((warns(point, "few_values") for point in points), NO_BAR),
            "covers or warns": Rate((covers(point, truth) or warns(point, "few_values") for point in points), HONEST),
            "`per_replication`": Rate((warns(point, "per_replication") for point in points), NO_BAR),
        })
