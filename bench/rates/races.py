"""How often a race makes a good choice: a feasible point within the tolerance of the true best."""
import math
from collections.abc import Iterator
from statistics import fmean

from .table import Bar, Rate, Row
from .trials import Json, Trials

INPUTS = {"z": {"dist": "normal", "mean": 0, "sd": 1}, "u": {"dist": "uniform", "min": 0, "max": 1}}
POINTS, TRIALS = 10, 200
# Rivals lie just beyond the tolerance, where a wrong choice is likeliest.
BEYOND = 1.01


def row(trials: Trials, name: str, streams: str, outputs: Json, best: Json, truth: list[float]) -> Row:
    """Runs a race over k. The truth is each point's objective, and infinite where a constraint is broken."""
    results = trials.runs({"sweep": {"k": list(range(POINTS))}, "streams": streams, "best": best,
                           "model": {"kind": "formula", "inputs": INPUTS, "outputs": outputs}}, TRIALS)
    chosen = [result["best"] for result in results if result["best"]["point"] is not None]
    good = [truth[found["point"]] <= min(truth) + best["within"] for found in chosen]
    held = [found["ci_low"] <= truth[found["point"]] <= found["ci_high"] for found in chosen]
    none = [False] * (len(results) - len(chosen))
    return Row(f"a race on {name}, {streams} streams", {
        "points": name,
        "streams": streams,
        "good choice": Rate(good + none, Bar(least=0.95)),
        "winner's interval holds": Rate(held + none, Bar(least=0.95)),
        "mean replications": f"{fmean(sum(p['replications'] for p in r['points']) for r in results):,.0f}",
    })


def behind(base: float, gap: float) -> list[float]:
    """The last point is the best, so that no tie goes its way."""
    return [base + gap] * (POINTS - 1) + [base]


def rows(trials: Trials) -> Iterator[Row]:
    rival, gap, mean = f"(k < {POINTS - 1})", BEYOND * 0.1, math.exp(0.5)
    least = {"minimize": "x", "within": 0.1}
    yield row(trials, "skewed rivals", "independent",
              {"x": f"where({rival}, exp(z) - {mean} + {gap}, z/100)"}, least, behind(0, gap))
    yield row(trials, "a 0/1 constraint", "independent", {"served": "u < 0.85 + 0.02*k - 0.01*max(k - 5, 0)"},
              {"minimize": "k", "subject_to": ["served >= 0.9"], "within": 0.5},
              [k if k > 2 else math.inf for k in range(POINTS)])
    if trials.quick:
        return
    yield row(trials, "normal", "independent", {"x": f"z + {gap}*{rival}"}, least, behind(0, gap))
    yield row(trials, "tied", "independent", {"x": f"z + {gap}*(k < {POINTS // 2})"}, least,
              [gap if k < POINTS // 2 else 0 for k in range(POINTS)])
    yield row(trials, "a skewed best", "independent",
              {"x": f"where({rival}, z/100 + {gap}, {mean} - exp(z))"}, least, behind(0, gap))
    yield row(trials, "a rare gain", "common",
              {"x": f"z + where({rival}, {gap}, 0.2 - 10*(u < 0.02))"}, least, behind(0, gap))
    for streams in ("independent", "common"):
        yield row(trials, "0/1", streams, {"x": f"u < 0.05 + {BEYOND * 0.02}*{rival}"},
                  {"minimize": "x", "within": 0.02}, behind(0.05, BEYOND * 0.02))
    yield row(trials, "a skewed constraint", "independent", {"x": f"z + {gap}*k", "load": "-log(u)*(1.25 - 0.1*k)"},
              {**least, "subject_to": ["load <= 1"]}, [gap * k if k > 2 else math.inf for k in range(POINTS)])
