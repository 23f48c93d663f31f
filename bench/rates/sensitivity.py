"""How often the interval of one of Sobol's indices holds its true value."""
import math
from collections.abc import Iterator
from statistics import median

from .table import Bar, Rate, Row
from .trials import Json, Trials

TRIALS, QUICK_TRIALS = 400, 24
COVERS = Bar(least=0.92)

Truth = dict[str, tuple[float, float]]  # each input's first and total index


def formula(inputs: Json, y: str) -> Json:
    return {"kind": "formula", "inputs": inputs, "outputs": {"y": y}}


def ishigami() -> tuple[Json, Truth]:
    a, b, both = (1 + math.pi**4 / 50)**2 / 2, 49 / 8, math.pi**8 / 100 * (1 / 18 - 1 / 50)
    whole, angle = a + b + both, {"dist": "uniform", "min": "-pi", "max": "pi"}
    return (formula({name: angle for name in "abc"}, "sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)"),
            {"a": (a / whole, (a + both) / whole), "b": (b / whole, b / whole), "c": (0, both / whole)})


def product(inputs: Json, ratios: dict[str, float]) -> tuple[Json, Truth]:
    """The product of two inputs, given each one's variance over its squared mean."""
    both = math.prod(ratios.values())
    whole = sum(ratios.values()) + both
    return formula(inputs, "a * b"), {name: (r / whole, (r + both) / whole) for name, r in ratios.items()}


MODELS = {
    "Ishigami": ishigami(),
    "skewed": product({"a": {"dist": "exponential", "mean": 1}, "b": {"dist": "uniform", "min": 0, "max": 1}},
                      {"a": 1, "b": 1 / 3}),
    "0/1": product({"a": {"dist": "bernoulli", "p": 0.1}, "b": {"dist": "bernoulli", "p": 0.5}}, {"a": 9, "b": 1}),
}
FIXED: Json = {"replications": 2048, "sensitivity": {}}
PRECISE: Json = {"precision": {"absolute": 10}, "sensitivity": {"absolute": 0.05}}


def row(trials: Trials, name: str, stopping: str, keys: Json) -> Row:
    model, truth = MODELS[name]
    points = trials.points({"model": model, **keys}, QUICK_TRIALS if trials.quick else TRIALS)
    cells: dict[str, str | Rate] = {
        "output": name,
        "stopping": stopping,
        "median count": f"{median(point['replications'] for point in points):,.0f}",
    }
    for k, order in enumerate(("first", "total")):
        # Each trial gives one input in turn, so that the outcomes are independent.
        inputs = [list(truth)[i % len(truth)] for i in range(len(points))]
        found = [(point["sensitivity"]["y"][x][order], truth[x][k]) for point, x in zip(points, inputs)]
        cells[f"{order} covers"] = Rate([i["ci_low"] <= true <= i["ci_high"] for i, true in found], COVERS)
    return Row(f"indices of {name}, {stopping}", cells)


def rows(trials: Trials) -> Iterator[Row]:
    for name in MODELS:
        yield row(trials, name, "fixed", FIXED)
        yield row(trials, name, "±0.05", PRECISE)
    for sampling in ("sobol", "antithetic"):
        yield row(trials, "Ishigami", f"±0.05, {sampling}", {**PRECISE, "sampling": sampling})
