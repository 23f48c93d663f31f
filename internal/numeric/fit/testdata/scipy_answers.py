"""Writes scipy.json: seeded samples, and SciPy's fits and tests of them."""
import json
import math
import pathlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import numpy.typing as npt
from scipy import optimize, stats  # type: ignore

Floats = npt.NDArray[np.float64]


def weibull(x: Floats) -> tuple[float, float]:
    """Solves the likelihood equation: weibull_min.fit stops at about five digits."""
    y = np.log(x / x.max())
    k = optimize.brentq(lambda k: np.average(y, weights=np.exp(k * y)) - y.mean() - 1 / k, 1e-3, 1e12, xtol=1e-14)
    return k, x.max() * np.exp(k * y).mean() ** (1 / k)


def fits(x: Floats) -> Iterator[tuple[str, list[float], Any, int]]:
    """Yields each family's name, parameters, distribution and lost degrees of freedom."""
    yield "exponential", [1 / x.mean()], stats.expon(0, x.mean()), 1
    k, s = weibull(x)
    yield "weibull", [k, s], stats.weibull_min(k, 0, s), 2
    k, s = weibull(1 / x)
    yield "frechet", [k, 1 / s], stats.invweibull(k, 0, 1 / s), 2
    k, _, s = stats.gamma.fit(x, floc=0)
    yield "gamma", [k, s], stats.gamma(k, 0, s), 2
    m, s = stats.norm.fit(np.log(x))
    yield "lognormal", [m, s], stats.lognorm(s, 0, math.exp(m)), 2
    m, s = stats.norm.fit(x)
    yield "normal", [m, s], stats.norm(m, s), 2
    yield "uniform", [x.min(), x.max()], stats.uniform(*stats.uniform.fit(x)), 0
    k, _, s = stats.pareto.fit(x, floc=0, fscale=x.min())
    yield "pareto", [k, s], stats.pareto(k, 0, s), 1


def answers(x: Floats) -> dict[str, Any]:
    cells = min(len(x) // 5, math.ceil(2 * len(x) ** 0.4))
    side = x[x != np.median(x)] > np.median(x)
    n, pairs = len(side), 2.0 * side.sum() * (~side).sum()
    z = ((side[1:] != side[:-1]).sum() - pairs / n) / math.sqrt(pairs * (pairs - n) / n**2 / (n - 1))
    found = {}
    for name, params, d, lost in fits(x):
        counts = np.bincount(np.searchsorted(np.arange(1, cells) / cells, d.cdf(x)), minlength=cells)
        chi = stats.chisquare(counts, ddof=lost)
        found[name] = dict(Params=params, LogLikelihood=d.logpdf(x).sum(), ChiSquare=chi[0], P=chi[1],
                           KS=stats.kstest(x, d.cdf)[0])
    return dict(Values=list(x), Z=z, P=2 * stats.norm.sf(abs(z)), Fits=found)


if __name__ == "__main__":
    r = np.random.default_rng(1)
    samples = [(24 * r.weibull(4.5, 41)).round(3), r.gamma(0.7, 3, 60).round(6), r.normal(9, 2, 80).round()]
    lines = ",\n".join(json.dumps(answers(x)) for x in samples)
    pathlib.Path(__file__).with_name("scipy.json").write_text(f"[\n{lines}\n]\n")
