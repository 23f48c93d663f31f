"""How often a study rejects or warns of a fit, on samples whose source is known."""
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

Draw = Callable[[Random], float]

# A rejected fit takes all its bootstraps, so wrong fits get fewer samples.
SOUND_SAMPLES, WRONG_SAMPLES = {True: 30, False: 400}, {True: 6, False: 50}
# The chi-square test is made at 2.5%, and with few cells rejects a little more often.
CHI_SQUARE, OTHER = Bar(most=0.04), Bar(most=0.02)


@dataclass(frozen=True)
class Case:
    """A source, the family fitted to so many of its values, and for a wrong fit the least share to be warned of."""
    source: str
    draw: Draw
    dist: str
    size: int
    caught: float | None = None


def gamma(r: Random) -> float:
    return r.gammavariate(9, 4 / 3)


CASES = [
    Case("gamma", gamma, "gamma", 14),
    Case("gamma", gamma, "gamma", 100),
    Case("lognormal, sigma 1", lambda r: r.lognormvariate(0, 1), "lognormal", 50),
    Case("gamma, whole", lambda r: round(gamma(r)), "gamma", 300),
    Case("normal, in fives", lambda r: 5 * round(r.gauss(12, 1.5)), "normal", 200),
    Case("exponential, rounded down", lambda r: math.floor(r.expovariate(1 / 3)), "exponential", 300),
    Case("Weibull, halves with zeros", lambda r: round(2 * r.weibullvariate(2, 1.2)) / 2, "weibull", 200),
    Case("lognormal, seconds as minutes", lambda r: round(round(r.lognormvariate(3, 0.4)) / 60, 4), "lognormal", 200),
    Case("uniform, tenths", lambda r: round(r.uniform(1, 2.5), 1), "uniform", 200),
    Case("lognormal, sigma 0.6", lambda r: r.lognormvariate(0, 0.6), "auto", 20),
    Case("exponential", lambda r: r.expovariate(1), "auto", 50),
    Case("normal, 10 ± 0.6", lambda r: r.gauss(10, 0.6), "exponential", 14, 0.99),
    Case("gamma, whole", lambda r: round(gamma(r)), "exponential", 100, 0.99),
    Case("lognormal, whole", lambda r: round(r.lognormvariate(2, 0.6)), "normal", 200, 0.9),
    Case("exponential", lambda r: r.expovariate(1), "lognormal", 100, 0.6),
    Case("5 + exponential", lambda r: 5 + r.expovariate(1 / 3), "auto", 50, 0.4),
]


def warnings(trials: Trials, case: Case, samples: int) -> list[list[str]]:
    """Fits each sample at a point of its own, and returns each point's messages of a poor fit."""
    r = Random(f"{trials.seed} {case.source} {case.dist} {case.size}")
    lines = [[f"s{i}" for i in range(samples)]]
    lines += [[repr(case.draw(r)) for _ in range(samples)] for _ in range(case.size)]
    (trials.folder / "samples.csv").write_text("".join(",".join(line) + "\n" for line in lines))
    fitted: Json = {"dist": case.dist, "file": "samples.csv", "column": "s${sample}", "decimal": "point"}
    points = trials.points({"on_reject": "warn", "replications": 2, "params": {"sample": f"trial % {samples}"},
                            "model": {"kind": "formula", "inputs": {"x": fitted}, "outputs": {"y": "x"}}})
    return [[w["message"] for w in point["warnings"] if w["code"] == "poor_fit"] for point in points[:samples]]


def rows(trials: Trials) -> Iterator[Row]:
    for case in CASES:
        sound = case.caught is None
        found = warnings(trials, case, (SOUND_SAMPLES if sound else WRONG_SAMPLES)[trials.quick])
        rejected = [any("chi-square" in message for message in messages) for messages in found]
        yield Row(f"{case.dist} fitted to {case.size} of {case.source}", {
            "source": case.source,
            "values": str(case.size),
            "`dist`": case.dist,
            "fit": "sound" if sound else "wrong",
            "by chi-square": Rate(rejected, CHI_SQUARE if sound else NO_BAR),
            "by KS or variance alone": Rate((bool(m) and not chi for m, chi in zip(found, rejected)),
                                            OTHER if sound else NO_BAR),
            "`poor_fit`": Rate(map(bool, found), Bar(least=case.caught or 0)),
        })
