"""How often `not_steady` and `censored` fire, on windows that are sound and on windows that bias a target."""
from collections.abc import Iterator

from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

SOUND, CAUGHT = Bar(most=0.02), Bar(least=0.9)


def queue(kendall: str, load: float, warmup: int, horizon: int, **keys: object) -> Json:
    service = {} if "service" in keys else {"service_rate": 1}
    return {"kind": "queueing", "kendall": kendall, "arrival_rate": load, "warmup": warmup, "horizon": horizon,
            **service, **keys}


def exponential(mean: float) -> Json:
    return {"dist": "exponential", "mean": mean}


def machine(warmup: int, horizon: int) -> Json:
    return {"kind": "states", "start": "up", "warmup": warmup, "horizon": horizon, "states": {
        "up": {"duration": exponential(20), "next": "down"}, "down": {"duration": exponential(20), "next": "up"}}}


def life(horizon: int) -> Json:
    return {"kind": "states", "start": "up", "horizon": horizon,
            "states": {"up": {"duration": exponential(100), "next": "failed"}, "failed": {}}}


LONG_STAYS = {"dist": "lognormal", "mean": 10, "sd": 50}

# Each is a name, a model, its target, the replications, and the bars of not_steady and censored.
WINDOWS: list[tuple[str, Json, str, int, Bar, Bar]] = [
    ("M/M/1 at 0.5, from 50 to 1,000", queue("M/M/1", 0.5, 50, 1000), "response", 100, SOUND, SOUND),
    ("the same, of 5 replications", queue("M/M/1", 0.5, 50, 1000), "response", 5, SOUND, SOUND),
    ("D/M/1 at 0.7, from 100 to 1,000", queue("D/M/1", 0.7, 100, 1000), "response", 50, SOUND, SOUND),
    ("the rare loss of M/M/1/12 at 0.5", queue("M/M/1/12", 0.5, 50, 500), "loss", 50, SOUND, SOUND),
    ("two states, from 100 to 500", machine(100, 500), "up.share", 200, SOUND, SOUND),
    ("a life of 100, cut at 1,500", life(1500), "time", 200, SOUND, SOUND),
    ("M/M/1 at 0.9, from 0 to 200", queue("M/M/1", 0.9, 0, 200), "response", 200, CAUGHT, NO_BAR),
    ("D/M/1 at 0.99, from 50 to 500", queue("D/M/1", 0.99, 50, 500), "response", 200, CAUGHT, NO_BAR),
    ("two states, from 0 to 50", machine(0, 50), "up.share", 500, CAUGHT, SOUND),
    ("long stays in M/G/∞, from 0 to 100", queue("M/G/inf", 1, 0, 100, service=LONG_STAYS), "response", 100,
     NO_BAR, CAUGHT),
    ("a life of 100, cut at 150", life(150), "time", 200, SOUND, CAUGHT),
]


def rows(trials: Trials) -> Iterator[Row]:
    for name, model, target, count, not_steady, censored in WINDOWS:
        precision = {"metrics": [target], "relative": 1e-9, "min": count, "max": count}
        points = trials.points({"model": model, "precision": precision})
        codes = [{warning["code"] for warning in point["warnings"]} for point in points]
        yield Row(name, {
            "window": name,
            "replications": str(count),
            "`not_steady`": Rate(("not_steady" in found for found in codes), not_steady),
            "`censored`": Rate(("censored" in found for found in codes), censored),
        })
