"""Outputs whose true means are known, and what is claimed of each."""
import math
from dataclasses import dataclass, field
from statistics import NormalDist

from .table import NO_BAR, Bar
from .trials import Json


@dataclass(frozen=True)
class Output:
    """A metric with a known mean, and the relative half-width asked of it."""
    name: str
    model: Json
    truth: float
    relative: float
    bounds: tuple[float, float] | None = None
    metric: str = "x"
    precision: Json = field(default_factory=dict)
    # By rule, the interval's stated coverage where skew keeps it under 95%.
    covers: dict[str, float] = field(default_factory=dict)
    # Rules that promise nothing here. Their accuracy is shown, and is held to no bar.
    exempt: tuple[str, ...] = ()
    heavy_tail: Bar = Bar(most=0.01)


def draw(dist: str, **params: float) -> Json:
    return {"kind": "formula", "inputs": {"u": {"dist": dist, **params}}, "outputs": {"x": "u"}}


def exponential_mean_below(high: float) -> float:
    """For a mean of 1 before truncation."""
    return 1 - high / math.expm1(high)


def lognormal_mean_below(sigma: float, high: float) -> float:
    """For mu = 0."""
    z, cdf = math.log(high) / sigma, NormalDist().cdf
    return math.exp(sigma**2 / 2) * cdf(z - sigma) / cdf(z)


def pareto_mean_below(shape: float, high: float) -> float:
    """For a scale of 1."""
    return shape / (shape - 1) * (1 - math.pow(high, 1 - shape)) / (1 - math.pow(high, -shape))


SPIKE = {"kind": "formula", "outputs": {"x": "u + 100*b"},
         "inputs": {"u": {"dist": "uniform", "min": 0.9, "max": 1.1}, "b": {"dist": "bernoulli", "p": 0.002}}}
# Time averages have no ratio bias, and after this warm-up the empty start moves them by under 0.01%.
QUEUE = {"kind": "queueing", "kendall": "M/M/1", "arrival_rate": 0.5, "service_rate": 1, "warmup": 60, "horizon": 160}

OUTPUTS = [
    Output("normal", draw("normal", mean=10, sd=2), 10, 0.01),
    Output("exponential", draw("exponential", mean=1), 1, 0.05),
    Output("lognormal, σ = 1", draw("lognormal", mu=0, sigma=1), math.exp(0.5), 0.1, covers={"student": 0.92}),
    # Its variance is finite, but its sample looks like a power law's, so neither a warning nor silence is wrong.
    Output("lognormal, σ = 2", draw("lognormal", mu=0, sigma=2), math.exp(2), 0.2,
           covers={"chebyshev": 0.87, "student": 0.83}, heavy_tail=NO_BAR),
    Output("Pareto, shape 2.5", draw("pareto", shape=2.5, scale=1), 2.5 / 1.5, 0.05,
           covers={"chebyshev": 0.92, "student": 0.89}),
    Output("M/M/1, number in system", QUEUE, 1, 0.075, metric="in_system",
           covers={"chebyshev": 0.93, "student": 0.91}),
    Output("normal in [4, 16]", draw("normal", mean=10, sd=2, low=4, high=16), 10, 0.01, (4, 16)),
    Output("exponential below 10", draw("exponential", mean=1, high=10), exponential_mean_below(10), 0.05, (0, 10)),
    Output("lognormal, σ = 2, below 100", draw("lognormal", mu=0, sigma=2, high=100),
           lognormal_mean_below(2, 100), 0.2, (0, 100)),
    Output("Pareto, shape 1.5, below 100", draw("pareto", shape=1.5, scale=1, high=100),
           pareto_mean_below(1.5, 100), 0.1, (1, 100), covers={"student": 0.90}),
    Output("M/M/1, utilisation", QUEUE, 0.5, 0.075, (0, 1), metric="queue.utilization"),
    Output("rare 0/1, p = 0.01", draw("bernoulli", p=0.01), 0.01, 0.25, (0, 1)),
    # Most first looks have met no spike, so a rule that trusts the estimated variance stops at once.
    Output("rare spike", SPIKE, 1.2, 0.05, (0, 102), exempt=("chebyshev", "student")),
    # With no variance, neither Chebyshev's inequality nor the central limit theorem applies, and a count may grow
    # without end. What is owed is the warning.
    Output("Pareto, shape 1.5", draw("pareto", shape=1.5, scale=1), 3, 0.1, precision={"max": 50_000},
           exempt=("chebyshev", "student"), heavy_tail=Bar(least=0.65)),
]
