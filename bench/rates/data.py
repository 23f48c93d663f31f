"""How often the data interval holds the truth, when each trial measures a sample of its own."""
import math
import random
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

HONEST = Bar(least=0.92)
FULL_TRIALS, QUICK_TRIALS = 400, 40  # fewer than in other tables, as each trial has 33 fits
Draw = Callable[[random.Random], float]


def exponential(source: random.Random) -> float:
    return source.expovariate(1)


def weibull(source: random.Random) -> float:
    return source.weibullvariate(1, 2)


@dataclass(frozen=True)
class Case:
    """A family given so many values, and the true value of the mean of x or of an estimate."""
    family: str
    draw: Draw
    values: int
    replications: int
    truth: float
    estimate: str = ""

    def study(self) -> Json:
        x = {"dist": self.family, "file": "measured${trial}.txt"}
        study = {"model": {"kind": "formula", "inputs": {"x": x}, "outputs": {"y": "x"}},
                 "data_uncertainty": True, "on_reject": "warn", "replications": self.replications}
        return {**study, "estimates": {"e": self.estimate}} if self.estimate else study

    def figure(self, point: Json) -> Json:
        figure: Json = point["estimates"]["e"] if self.estimate else point["metrics"]["y"]
        return figure


P90 = "quantile(y, 0.9)"
CASES = {
    "the mean of an exponential fit": Case("exponential", exponential, 50, 2048, 1),
    "the same, with few replications": Case("exponential", exponential, 50, 64, 1),
    "the same, with few values": Case("exponential", exponential, 10, 2048, 1),
    "the same, with plenty of values": Case("exponential", exponential, 1000, 64, 1),
    "the mean of an `empirical` input": Case("empirical", exponential, 50, 2048, 1),
    "the 90% quantile of a Weibull fit": Case("weibull", weibull, 50, 4096, math.sqrt(math.log(10)), P90),
    "the 90% quantile of an `empirical` input": Case("empirical", exponential, 200, 4096, math.log(10), P90),
}


def row(name: str, case: Case, points: list[Json]) -> Row:
    figures = [case.figure(point) for point in points]
    covered = [f["data_ci_low"] <= case.truth <= f["data_ci_high"] for f in figures]
    warned = [any(w["code"] in ("fitted_inputs", "data_interval") for w in point["warnings"]) for point in points]
    widths = [(f["data_ci_high"] - f["data_ci_low"]) / (f["ci_high"] - f["ci_low"]) for f in figures]
    return Row(f"data_uncertainty, {name}", {
        "figure": name,
        "values": f"{case.values:,}",
        "replications": f"{case.replications:,}",
        "ordinary interval": Rate((f["ci_low"] <= case.truth <= f["ci_high"] for f in figures), NO_BAR),
        "data interval": Rate(covered, NO_BAR),
        "median ratio of widths": f"{statistics.median(widths):.2f}",
        "warned": Rate(warned, NO_BAR),
        "covered, or warned": Rate(map(any, zip(covered, warned)), HONEST),
    })


def rows(trials: Trials) -> Iterator[Row]:
    count = QUICK_TRIALS if trials.quick else FULL_TRIALS
    for name, case in CASES.items():
        source = random.Random(f"{trials.seed} {name}")
        for trial in range(1, count + 1):
            values = "".join(f"{case.draw(source):.6g}\n" for _ in range(case.values))
            (trials.folder / f"measured{trial}.txt").write_text(values)
        yield row(name, case, trials.points(case.study(), count))
