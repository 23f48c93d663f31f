"""How often an interval holds the steady state when `warmup: auto` chooses the window."""
from collections.abc import Iterator
from statistics import median_low

from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

COVERS, SELDOM = Bar(least=0.92), Bar(most=0.02)


def queue(kendall: str, arrivals: float, **keys: object) -> Json:
    return {"kind": "queueing", "kendall": kendall, "arrival_rate": arrivals, "service_rate": 1, **keys}


def exponential(mean: float) -> Json:
    return {"dist": "exponential", "mean": mean}


MACHINE = {"kind": "states", "start": "up", "states": {
    "up": {"duration": {"dist": "uniform", "min": 600, "max": 1400}, "next": "down"},
    "down": {"duration": exponential(250), "next": "up"}}}

# Each is a name, a model, its target, the truth, the relative precision, and whether --quick runs it.
MODELS: list[tuple[str, Json, str, float, float, bool]] = [
    ("M/M/1 at 0.5", queue("M/M/1", 0.5), "response", 2, 0.1, False),
    ("M/D/1 at 0.7", queue("M/D/1", 0.7), "response", 1 + 0.7 / 0.6, 0.1, False),
    ("M/M/1/5 at 1", queue("M/M/1/5", 1), "loss", 1 / 6, 0.1, False),
    ("a machine that starts up", MACHINE, "up.share", 0.8, 0.01, True),
]


def rows(trials: Trials) -> Iterator[Row]:
    for name, model, target, truth, relative, quick in MODELS:
        if trials.quick and not quick:
            continue
        precision = {"metrics": [target], "relative": relative}
        points = trials.points({"model": {**model, "warmup": "auto"}, "precision": precision})
        metrics = [point["metrics"][target] for point in points]
        codes = [{warning["code"] for warning in point["warnings"]} for point in points]
        yield Row(name, {
            "model": name,
            "target": f"`{target}` ±{100 * relative:g}%",
            "interval covers": Rate((m["ci_low"] <= truth <= m["ci_high"] for m in metrics), COVERS),
            "median horizon": f"{median_low(point['window']['horizon'] for point in points):,.0f}",
            "`not_steady`": Rate(("not_steady" in found for found in codes), NO_BAR),
            "`unstable`": Rate(("unstable" in found for found in codes), SELDOM),
        })
