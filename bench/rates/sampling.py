"""How often intervals hold under `sampling: sobol` and `antithetic`, with fixed counts and with stopping."""
import math
import statistics
from collections.abc import Iterator

from .table import Bar, Rate, Row
from .trials import Json, Trials

COVERS = Bar(least=0.92)
TRIALS, QUICK_TRIALS = 400, 60
UNIFORM = {"dist": "uniform", "min": 0, "max": 1}
INPUTS = {"u": UNIFORM, "v": UNIFORM, "z": {"dist": "normal", "mean": 0, "sd": 1}}
NORMAL = statistics.NormalDist()
# Under this edge, a section's count of hits is nearly always the same, at any power of two below 8,192.
EDGE = 0.25 + 1 / 8192

# The output, its true mean, and the relative half-width to stop at, if any.
OUTPUTS: dict[str, tuple[str, float, float]] = {
    "smooth": ("exp(u + v)", (math.e - 1) ** 2, 0.002),
    "kinked: a call": ("max(100*exp(0.03 + 0.2*z) - 100, 0)",
                       100 * math.exp(0.05) * NORMAL.cdf(0.35) - 100 * NORMAL.cdf(0.15), 0.01),
    "0/1: a disc": ("u^2 + v^2 < 1", math.pi / 4, 0.01),
    "0/1: sections agree": (f"u < {EDGE}", EDGE, 0),
    "0 or 100: sections agree": (f"100 * (u < {EDGE})", 100 * EDGE, 0),
}
# Estimates of y = exp(z / 2), with their true values.
ESTIMATES = {
    "quantile(y, 0.9)": math.exp(NORMAL.inv_cdf(0.9) / 2),
    "tail_mean(y, 0.9)": math.exp(0.125) * NORMAL.cdf(0.5 - NORMAL.inv_cdf(0.9)) / 0.1,
}


def row(design: str, name: str, count: str, points: list[Json], figures: list[Json], truth: float) -> Row:
    gains = [f["variance"] / f["n"] / f["standard_error"] ** 2 for f in figures if "variance" in f]
    return Row(f"{design}, {name}, {count}", {
        "design": f"`{design}`",
        "output": name,
        "count": count,
        "median count": f"{statistics.median_low(point['replications'] for point in points):,}",
        "median gain": f"{float(f'{statistics.median(gains):.2g}'):,.10g}" if gains else "",
        "interval covers": Rate((f["ci_low"] <= truth <= f["ci_high"] for f in figures), COVERS),
    })


def rows(trials: Trials) -> Iterator[Row]:
    def run(design: str, output: str, keys: Json) -> list[Json]:
        model = {"kind": "formula", "inputs": INPUTS, "outputs": {"y": output}}
        return trials.points({"sampling": design, "model": model, **keys}, QUICK_TRIALS if trials.quick else TRIALS)

    for design, slack in (("sobol", 1), ("antithetic", 5)):
        for name, (output, truth, relative) in OUTPUTS.items():
            counts: dict[str, Json] = {"fixed": {"replications": 2048}}
            if relative:
                # Student's rule stops soonest, so stopping harms its intervals most.
                wanted = slack * relative
                stopping = {f"student, ±{100 * wanted:g}%": {"precision": {"relative": wanted, "rule": "student"}}}
                counts = stopping if trials.quick else counts | stopping
            for count, keys in counts.items():
                points = run(design, output, keys)
                yield row(design, name, count, points, [point["metrics"]["y"] for point in points], truth)
        for formula, truth in ESTIMATES.items() if design == "sobol" and not trials.quick else ():
            points = run(design, "exp(z / 2)", {"estimates": {"e": formula}, "replications": 4096})
            yield row(design, f"`{formula}`", "fixed", points, [point["estimates"]["e"] for point in points], truth)
