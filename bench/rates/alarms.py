"""How often the warnings `skewed` and `constant` fire, on sound models and on misleading ones."""
from collections.abc import Iterator

from .table import Bar, Rate, Row
from .trials import Json, Trials

SOUND, MISLEADING = Bar(most=0.02), Bar(least=0.5)
INPUTS = {
    "z": {"dist": "normal", "mean": 0, "sd": 1},
    "w": {"dist": "lognormal", "mu": 0, "sigma": 1.5},
    "often": {"dist": "bernoulli", "p": 0.1},
    "seldom": {"dist": "bernoulli", "p": 0.001},
}
# The points k compete for the least x. Each row ends with the points, their replications and x.
CONTESTS = [
    ("10 normal points of 30 values", SOUND, 10, 30, "k + z"),
    ("10 normal points of 100 values", SOUND, 10, 100, "k + z"),
    ("49 lognormal rivals of 100 values", MISLEADING, 50, 100, "where(k > 0, w, 2.9 + z/1000)"),
]
OUTPUTS = [
    ("a loss 1 time in 10, no target", SOUND, 100, "100 + 1e6*often"),
    ("a loss 1 time in 1,000, no target", MISLEADING, 100, "100 + 1e6*seldom"),
]


def study(count: int, x: str) -> Json:
    """Every point stops at the count, on another target. So x has no sketch, which is the harder case."""
    return {"model": {"kind": "formula", "inputs": INPUTS, "outputs": {"t": "often", "x": x}}, "streams": "independent",
            "precision": {"metrics": ["t"], "absolute": 1e9, "min": count}}


def row(code: str, name: str, bar: Bar, trials: list[list[Json]]) -> Row:
    """Each trial is the points of which any may draw the warning."""
    fired = (any((w["code"], w["metric"]) == (code, "x") for point in points for w in point["warnings"])
             for points in trials)
    return Row(f"{code}, {name}", {
        "warning": f"`{code}`", "model": name, "it is": "sound" if bar is SOUND else "misleading",
        "warned": Rate(fired, bar)})


def rows(trials: Trials) -> Iterator[Row]:
    for name, bar, points, count, x in CONTESTS:
        results = trials.runs({**study(count, x), "sweep": {"k": list(range(points))}, "best": {"minimize": "x"}})
        yield row("skewed", name, bar, [result["points"] for result in results])
    for name, bar, count, x in OUTPUTS:
        yield row("constant", name, bar, [[point] for point in trials.points(study(count, x))])
