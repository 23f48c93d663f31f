"""Measures how often croupier's answers are right, on outputs whose true means are known.

A trial of a rule is one point of a sweep with independent streams. A trial of `best` is one run, with its own seed.
The tables go to standard output as Markdown. The exit code is 1 if a rule falls below its bar.
"""
import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import NormalDist, fmean, median_low
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
BARS = {"chebyshev": 0.99, "bernstein": 0.95}  # the least share of trials within the target
NOT_MET = 3  # croupier's exit code when a point reaches `max`


@dataclass(frozen=True)
class Output:
    """A metric with a known mean, and the relative half-width asked of it."""
    name: str
    model: Json
    truth: float
    relative: float
    bounds: tuple[float, float] | None = None
    metric: str = "x"
    excused: tuple[str, ...] = ()  # rules that promise nothing here, and are shown but not held to their bar
    precision: Json = field(default_factory=dict)

    @property
    def rules(self) -> list[str]:
        return ["chebyshev", "student"] + (["bernstein"] if self.bounds else [])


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
    Output("lognormal, σ = 1", draw("lognormal", mu=0, sigma=1), math.exp(0.5), 0.1),
    Output("lognormal, σ = 2", draw("lognormal", mu=0, sigma=2), math.exp(2), 0.2),
    Output("Pareto, shape 2.5", draw("pareto", shape=2.5, scale=1), 2.5 / 1.5, 0.05),
    Output("M/M/1, number in system", QUEUE, 1, 0.075, metric="in_system"),
    Output("normal in [4, 16]", draw("normal", mean=10, sd=2, low=4, high=16), 10, 0.01, (4, 16)),
    Output("exponential below 10", draw("exponential", mean=1, high=10), exponential_mean_below(10), 0.05, (0, 10)),
    Output("lognormal, σ = 2, below 100", draw("lognormal", mu=0, sigma=2, high=100),
           lognormal_mean_below(2, 100), 0.2, (0, 100)),
    Output("Pareto, shape 1.5, below 100", draw("pareto", shape=1.5, scale=1, high=100),
           pareto_mean_below(1.5, 100), 0.1, (1, 100)),
    Output("M/M/1, utilisation", QUEUE, 0.5, 0.075, (0, 1), metric="queue.utilization"),
    Output("rare 0/1, p = 0.01", draw("bernoulli", p=0.01), 0.01, 0.25, (0, 1)),
    Output("rare spike", SPIKE, 1.2, 0.05, (0, 102), excused=("chebyshev",)),
    # With no variance, Chebyshev's inequality says nothing, and a count may grow without end.
    Output("Pareto, shape 1.5", draw("pareto", shape=1.5, scale=1), 3, 0.1,
           excused=("chebyshev",), precision={"max": 50_000}),
]

# Every rival is normal with sd 1. On common streams, rivals j and k have correlation cos(j - k): from -0.99 to 0.54.
RIVAL_MEANS = [0.02, 0.02, 0, 0.02, 0.02, 0.5]
TRUE_BEST = RIVAL_MEANS.index(min(RIVAL_MEANS))
RIVAL_COUNTS = {"equal": [100] * 6, "unequal": [400, 100, 30, 800, 50, 200]}


@dataclass(frozen=True)
class Croupier:
    """The binary under test, and a folder for its studies."""
    binary: str
    folder: Path

    def save(self, study: Json) -> Path:
        path = self.folder / "study.json"
        path.write_text(json.dumps(study))
        return path

    def run(self, study: Path, *flags: str) -> Json:
        done = subprocess.run([self.binary, "run", str(study), "--format", "json", *flags],
                              capture_output=True, text=True, check=False)
        if done.returncode not in (0, NOT_MET):
            sys.exit(f"croupier exited with code {done.returncode} on {study.read_text()}\n{done.stderr}")
        result: Json = json.loads(done.stdout)
        return result


def percent(share: float) -> str:
    return f"{share:.2%}"


def print_row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(cells: Sequence[str]) -> None:
    print_row(cells)
    print("|---" * len(cells) + "|")


def rule_trials(croupier: Croupier, output: Output, rule: str, trials: int, seed: int) -> list[Json]:
    precision = {"metrics": [output.metric], "relative": output.relative, "rule": rule, **output.precision}
    if rule == "bernstein":
        precision["bounds"] = output.bounds
    study = {"seed": seed, "sweep": {"trial": {"from": 1, "to": trials, "step": 1}}, "streams": "independent",
             "model": output.model, "precision": precision}
    points: list[Json] = croupier.run(croupier.save(study))["points"]
    return points


def measure_rules(croupier: Croupier, trials: int, seed: int) -> list[str]:
    """Prints a row for each output and rule, and returns the bars that were missed."""
    print_header(["output", "target", "rule", "within target", "interval covers", "median count", "`not_met`",
                  "`heavy_tail`"])
    missed = []
    for output in OUTPUTS:
        for rule in output.rules:
            points = rule_trials(croupier, output, rule, trials, seed)
            metrics = [point["metrics"][output.metric] for point in points]
            within = fmean(abs(m["mean"] - output.truth) <= output.relative * output.truth for m in metrics)
            covers = fmean(m["ci_low"] <= output.truth <= m["ci_high"] for m in metrics)
            unmet = fmean(point["state"] != "met" for point in points)
            heavy = fmean(any(w["code"] == "heavy_tail" and w["metric"] == output.metric for w in point["warnings"])
                          for point in points)
            label = [output.name, f"±{100 * output.relative:g}%"] if rule == output.rules[0] else ["", ""]
            print_row([*label, rule, percent(within), percent(covers),
                       f"{median_low(point['replications'] for point in points):,}",
                       *(percent(share) if share else "" for share in (unmet, heavy))])
            if rule in BARS and rule not in output.excused and within < BARS[rule]:
                missed.append(f"{rule} on {output.name}: {percent(within)} within target, below {BARS[rule]:.0%}")
    return missed


def best_trials(croupier: Croupier, streams: str, counts: Sequence[int], seeds: range) -> list[Json]:
    normal = {"dist": "normal", "mean": 0, "sd": 1}
    study = croupier.save({
        "points": [{"k": k, "mu": mu, "count": count} for k, (mu, count) in enumerate(zip(RIVAL_MEANS, counts))],
        "streams": streams, "replications": "count", "best": {"minimize": "x"},
        "model": {"kind": "formula", "inputs": {"a": normal, "b": normal},
                  "outputs": {"x": "mu + cos(k)*a + sin(k)*b"}}})
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda seed: croupier.run(study, "--threads", "1", "--seed", str(seed)), seeds)
        return [result["best"] for result in results]


def measure_best(croupier: Croupier, trials: int, seed: int) -> None:
    print_header(["streams", "counts", "true best is a candidate", "true best is the winner", "mean candidates"])
    for streams in ("common", "independent"):
        for name, counts in RIVAL_COUNTS.items():
            found = best_trials(croupier, streams, counts, range(seed * trials, (seed + 1) * trials))
            print_row([streams, name, percent(fmean(TRUE_BEST in best["candidates"] for best in found)),
                       percent(fmean(best["point"] == TRUE_BEST for best in found)),
                       f"{fmean(len(best['candidates']) for best in found):.2f}"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default=str(ROOT / "bin/croupier"), help="the binary (default: bin/croupier)")
    parser.add_argument("--seed", type=int, default=1, help="another seed gives fresh trials (default: 1)")
    parser.add_argument("--quick", action="store_true", help="20 trials in place of 2,000, with no rate judged")
    args = parser.parse_args()
    if not os.access(args.bin, os.X_OK):
        parser.error(f"cannot run {args.bin}: run 'make build', or name the binary with --bin")
    trials = 20 if args.quick else 2000
    with tempfile.TemporaryDirectory() as folder:
        croupier = Croupier(os.path.abspath(args.bin), Path(folder))
        missed = measure_rules(croupier, trials, args.seed)
        print()
        measure_best(croupier, trials, args.seed)
    if args.quick:
        return 0
    for line in missed:
        print(line, file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
