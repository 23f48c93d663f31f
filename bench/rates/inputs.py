"""How often `rare_input` and `fitted_inputs` fire, on sound models and on misleading ones."""
import random
from collections.abc import Iterator

from .table import NO_BAR, Bar, Rate, Row
from .trials import FULL_TRIALS, QUICK_POINTS, Json, Trials

SOUND, MISLEADING = Bar(most=0.02), Bar(least=0.95)
BASE = {"dist": "normal", "mean": 1, "sd": 0.1}
SPIKE = {"dist": "bernoulli", "p": 0.002}

# The input x, the output, its true mean, more keys of `precision`, and whether the study is sound.
RARE: dict[str, tuple[Json, str, float, Json, bool]] = {
    "a 1-in-500 spike": (SPIKE, "base + 100*x", 1.2, {}, False),
    "a Poisson count of mean 0.002": ({"dist": "poisson", "mean": 0.002}, "base + 100*x", 1.2, {}, False),
    "a uniform below 0.002": ({"dist": "uniform", "min": 0, "max": 1}, "base + 100*(x < 0.002)", 1.2, {}, False),
    "the spike, with the `min` advised": (SPIKE, "base + 100*x", 1.2, {"min": 1497}, True),
    "a spike that the target does not use": (SPIKE, "base", 1, {}, True),
    "a 1-in-10 spike": ({"dist": "bernoulli", "p": 0.1}, "base + x", 1.1, {}, True),
    "a Poisson count of mean 3": ({"dist": "poisson", "mean": 3}, "base + x", 4, {}, True),
}

# The family, how many exponential values of mean 1 each trial measures, the output, the precision, and soundness.
FITTED: dict[str, tuple[str, int, str, float, bool]] = {
    "a fit to 50 values, run to 5%": ("exponential", 50, "x", 0.05, False),
    "50 values resampled, run to 5%": ("empirical", 50, "x", 0.05, False),
    "a fit to 200 values, run to 30%": ("exponential", 200, "x", 0.3, True),
    "a fit that the target does not use": ("exponential", 50, "base", 0.05, True),
}


def formula(x: Json, output: str) -> Json:
    return {"kind": "formula", "inputs": {"base": BASE, "x": x}, "outputs": {"y": output}}


def row(code: str, name: str, points: list[Json], truth: float, sound: bool) -> Row:
    warned = [any(warning["code"] == code for warning in point["warnings"]) for point in points]
    right = [abs(point["metrics"]["y"]["mean"] - truth) <= point["metrics"]["y"]["half_width"] for point in points]
    return Row(f"{code}, {name}", {
        "warning": f"`{code}`",
        "study": name,
        "sound": "yes" if sound else "no",
        "within the half-width": Rate(right, NO_BAR),
        "warned": Rate(warned, SOUND if sound else NO_BAR),
        "within it, or warned": Rate(map(any, zip(right, warned)), NO_BAR if sound else MISLEADING),
    })


def rows(trials: Trials) -> Iterator[Row]:
    for name, (x, output, truth, keys, sound) in RARE.items():
        points = trials.points({"model": formula(x, output), "precision": {"relative": 0.05, **keys}})
        yield row("rare_input", name, points, truth, sound)
    draw = random.Random(trials.seed)
    for name, (family, count, output, relative, sound) in FITTED.items():
        for trial in range(1, (QUICK_POINTS if trials.quick else FULL_TRIALS) + 1):
            values = "".join(f"{draw.expovariate(1):.6g}\n" for _ in range(count))
            (trials.folder / f"sample{trial}.txt").write_text(values)
        points = trials.points({"model": formula({"dist": family, "file": "sample${trial}.txt"}, output),
                                "on_reject": "warn", "precision": {"relative": relative}})
        yield row("fitted_inputs", name, points, 1, sound)
