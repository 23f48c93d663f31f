"""How often `best` keeps the true best point among close rivals."""
from collections.abc import Iterator
from statistics import fmean

from .table import NO_BAR, Bar, Rate, Row
from .trials import Trials

# Every rival is normal with sd 1. On common streams, rivals j and k have correlation cos(j - k): from -0.99 to 0.54.
NORMAL = {"dist": "normal", "mean": 0, "sd": 1}
MODEL = {"kind": "formula", "inputs": {"a": NORMAL, "b": NORMAL}, "outputs": {"x": "mu + cos(k)*a + sin(k)*b"}}
MEANS = [0.02, 0.02, 0, 0.02, 0.02, 0.5]
TRUE_BEST = MEANS.index(min(MEANS))
COUNTS = {"equal": [100] * 6, "unequal": [400, 100, 30, 800, 50, 200]}


def rows(trials: Trials) -> Iterator[Row]:
    for streams in ("common", "independent"):
        for name, counts in COUNTS.items():
            found = [result["best"] for result in trials.runs({
                "points": [{"k": k, "mu": mu, "count": count} for k, (mu, count) in enumerate(zip(MEANS, counts))],
                "streams": streams, "replications": "count", "best": {"minimize": "x"}, "model": MODEL})]
            yield Row(f"{streams} streams, {name} counts", {
                "streams": streams,
                "counts": name,
                "true best is a candidate": Rate((TRUE_BEST in best["candidates"] for best in found), Bar(least=0.95)),
                "true best is the winner": Rate((best["point"] == TRUE_BEST for best in found), NO_BAR),
                "mean candidates": f"{fmean(len(best['candidates']) for best in found):.2f}",
            })
