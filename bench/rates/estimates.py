"""How often an estimate's interval holds its true value, under a fixed count and under each rule."""
import math
from collections.abc import Iterator
from statistics import NormalDist, median

from .outputs import draw
from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

# A trial costs several milliseconds, whatever its count.
TRIALS, QUICK_TRIALS = 400, 40
COVERS, QUIET = Bar(least=0.92), Bar(most=0.02)
NORMAL = NormalDist()
LOGNORMAL, EXPONENTIAL = draw("lognormal", mu=0, sigma=1), draw("exponential", mean=1)
COSTS = {"kind": "formula", "outputs": {"cost": "c + 2*n", "units": "n"},
         "inputs": {"c": {"dist": "exponential", "mean": 30}, "n": {"dist": "uniform", "min": 1, "max": 5}}}
CALL = {"kind": "formula", "inputs": {"z": {"dist": "normal", "mean": 0, "sd": 1}},
        "outputs": {"payoff": "max(100*exp(0.2*z - 0.02) - 100, 0)", "share": "100*exp(0.2*z - 0.02)"}}
Z95 = NORMAL.inv_cdf(0.95)

# Each is a model's name, the model, an estimate, its true value, a sound count, the relative target, and a
# count that is too small, if there is one.
ESTIMATES: list[tuple[str, Json, str, float, int, float, int | None]] = [
    ("lognormal, σ = 1", LOGNORMAL, "quantile(x, 0.95)", math.exp(Z95), 5000, 0.1, 200),
    ("lognormal, σ = 1", LOGNORMAL, "tail_mean(x, 0.95)", math.exp(0.5) * NORMAL.cdf(1 - Z95) / 0.05, 5000, 0.15, 200),
    ("costs", COSTS, "mean(cost) / mean(units)", 12, 256, 0.05, None),
    ("exponential", EXPONENTIAL, "sd(x)", 1, 1000, 0.05, None),
    ("call", CALL, "controlled(payoff, share, 100)", 100 * (2 * NORMAL.cdf(0.1) - 1), 256, 0.03, None),
]


def row(trials: Trials, name: str, study: Json, truth: float, stopping: str, sound: bool) -> Row:
    points = trials.points(study, QUICK_TRIALS if trials.quick else TRIALS)
    found = [point["estimates"]["e"] for point in points]
    covers = [e["ci_low"] is not None and e["ci_low"] <= truth <= e["ci_high"] for e in found]
    warned = [any(warning["code"] == "few_values" for warning in point["warnings"]) for point in points]
    return Row(f"{study['estimates']['e']}, {stopping}", {
        "output": name,
        "estimate": f"`{study['estimates']['e']}`",
        "stopping": stopping,
        "median count": f"{median(point['replications'] for point in points):,.0f}",
        "interval covers": Rate(covers, COVERS if sound else NO_BAR),
        "`few_values`": Rate(warned, QUIET if sound else Bar(least=0.99), blank_if_none=True),
    })


def rows(trials: Trials) -> Iterator[Row]:
    for name, model, estimate, truth, count, relative, too_few in ESTIMATES:
        study = {"model": model, "estimates": {"e": estimate}}
        yield row(trials, name, {**study, "replications": count}, truth, "fixed", sound=True)
        if too_few:
            yield row(trials, name, {**study, "replications": too_few}, truth, "fixed, too few", sound=False)
        for rule in ("chebyshev", "student"):
            precision = {"relative": relative, "rule": rule}
            yield row(trials, name, {**study, "precision": precision}, truth, f"{rule}, ±{relative:.0%}", sound=True)
