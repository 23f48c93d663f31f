"""How often `best` keeps the true best point among close rivals, normal or skewed."""
from collections.abc import Iterator
from statistics import fmean

from .table import NO_BAR, Bar, Rate, Row
from .trials import Json, Trials

# Every rival is normal with sd 1. On common streams, rivals j and k have correlation cos(j - k): from -0.99 to 0.54.
NORMAL = {"dist": "normal", "mean": 0, "sd": 1}
MODEL = {"kind": "formula", "inputs": {"a": NORMAL, "b": NORMAL}, "outputs": {"x": "mu + cos(k)*a + sin(k)*b"}}
MEANS = [0.02, 0.02, 0, 0.02, 0.02, 0.5]
TRUE_BEST = MEANS.index(min(MEANS))
COUNTS = {"equal": [100] * 6, "unequal": [400, 100, 30, 800, 50, 200]}

# Point 0 has the mean 2.903 and hardly varies. Its rivals are lognormal, with the mean 3.080.
SKEWED = {"kind": "formula", "inputs": {"y": {"dist": "lognormal", "mu": 0, "sigma": 1.5}},
          "outputs": {"x": "where(k > 0, y, 2.9 + y/1000)"}}
RIVALS = 49


def row(trials: Trials, rivals: str, counts: str, true_best: int, study: Json) -> Row:
    found = [result["best"] for result in trials.runs({**study, "best": {"minimize": "x"}})]
    return Row(f"{rivals}, {study['streams']} streams, {counts} counts", {
        "rivals": rivals,
        "streams": study["streams"],
        "counts": counts,
        "true best is a candidate": Rate((true_best in best["candidates"] for best in found), Bar(least=0.95)),
        "true best is the winner": Rate((best["point"] == true_best for best in found), NO_BAR),
        "mean candidates": f"{fmean(len(best['candidates']) for best in found):.2f}",
    })


def rows(trials: Trials) -> Iterator[Row]:
    for streams in ("common", "independent"):
        for name, counts in COUNTS.items():
            yield row(trials, "5 normal", name, TRUE_BEST, {
                "points": [{"k": k, "mu": mu, "count": count} for k, (mu, count) in enumerate(zip(MEANS, counts))],
                "streams": streams, "replications": "count", "model": MODEL})
    yield row(trials, f"{RIVALS} lognormal", "equal", 0, {
        "sweep": {"k": list(range(RIVALS + 1))}, "streams": "independent", "replications": 100, "model": SKEWED})
