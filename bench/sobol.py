"""Sobol points against SciPy's and against independent draws: the variance, and the time to a stated precision."""
import json
import math
import re
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SECTIONS, STUDENT = 32, 2.039513  # the 97.5% point for 31 degrees of freedom
POINTS, SEEDS = 1024, 40
MOST_VARIANCE, LEAST_SPEED = 1.5, 3
SIGMAS = 5

# Runs a command on one core, and gives its seconds and what it prints.
Timer = Callable[[list[str]], tuple[float, str]]


@dataclass(frozen=True)
class Model:
    """A study, which peers/scipy_sobol.py knows by the same name."""
    name: str
    study: str
    metric: str
    flags: tuple[str, ...] = ()


CALL = Model("call", "examples/european-call.yaml", "price")
ASIAN_12 = Model("asian-12", "bench/asian.yaml", "price", ("--set=days=12",))
ASIAN_252 = Model("asian-252", "bench/asian.yaml", "price")
NETWORK = Model("network", "examples/paper-network.yaml", "time")
PRECISIONS = {CALL: 1e-4, ASIAN_12: 2e-4, NETWORK: 2e-4}


@dataclass(frozen=True)
class Bench:
    binary: Path
    timed: Timer
    folder: Path

    def ours(self, model: Model, keys: dict[str, Any], seed: int = 1) -> tuple[float, dict[str, float]]:
        """The seconds and the metric of the study, with these keys in place of its precision."""
        text = re.sub(r"(?m)^precision:.*\n", "", (ROOT / model.study).read_text())
        path = self.folder / "study.yaml"
        path.write_text(text + "".join(f"{key}: {json.dumps(value)}\n" for key, value in keys.items()))
        flags = [f"--seed={seed}", "--threads=1", "--format=json", *model.flags]
        seconds, printed = self.timed([str(self.binary), "run", str(path), *flags])
        return seconds, json.loads(printed)["points"][0]["metrics"][model.metric]

    def scipy(self, model: Model, *arguments: object) -> tuple[float, dict[str, float]]:
        seconds, printed = self.timed([sys.executable, "bench/peers/scipy_sobol.py", model.name, *map(str, arguments)])
        return seconds, json.loads(printed)


def standard_error(found: dict[str, float]) -> float:
    return (found["ci_high"] - found["ci_low"]) / 2 / STUDENT


def agree(model: Model, ours: float, theirs: float, error: float) -> None:
    if not abs(ours - theirs) <= SIGMAS * error:
        sys.exit(f"sobol: the mean of {model.name} is {ours} on our points, and {theirs} otherwise")


def compare_variances(bench: Bench, models: list[Model], seeds: int) -> None:
    """Our variance is that of a run's mean, read from its interval, times the number of its scrambles."""
    scrambles = seeds * SECTIONS
    print(f"\nthe variance of the mean of {POINTS:,} Sobol points, over {scrambles:,} scrambles "
          f"(target: a ratio of at most {MOST_VARIANCE})")
    print(f"{'':<12}{'croupier':>12}{'SciPy':>12}{'ratio':>8}")
    for model in models:
        keys = {"sampling": "sobol", "replications": POINTS * SECTIONS}
        runs = [bench.ours(model, keys, seed + 1)[1] for seed in range(seeds)]
        ours = statistics.fmean(SECTIONS * standard_error(run)**2 for run in runs)
        _, theirs = bench.scipy(model, "variance", POINTS, scrambles)
        error = math.sqrt((ours + theirs["variance"]) / scrambles)
        agree(model, statistics.fmean(run["mean"] for run in runs), theirs["mean"], error)
        print(f"{model.name:<12}{ours:>12.3g}{theirs['variance']:>12.3g}{ours / theirs['variance']:>8.2f}", flush=True)


def compare_times(bench: Bench, precisions: dict[Model, float], repeats: int) -> None:
    print(f"\nseconds to a precision, for whole processes (target: {LEAST_SPEED}× SciPy's speed)")
    print(f"{'':<32}{'replications':>14}{'seconds':>10}{'ratio':>9}")
    for model, relative in precisions.items():
        precision = {"metrics": [model.metric], "relative": relative, "rule": "student", "max": 10**10}
        runs: dict[str, list[tuple[float, dict[str, float]]]] = {"sobol": [], "random": [], "SciPy": []}
        for _ in range(repeats):
            for sampling in ("sobol", "random"):
                runs[sampling].append(bench.ours(model, {"sampling": sampling, "precision": precision}))
            runs["SciPy"].append(bench.scipy(model, "precision", relative))
        best = {side: min(timings, key=lambda run: run[0]) for side, timings in runs.items()}
        best["SciPy after its imports"] = min(((found["seconds"], found) for _, found in runs["SciPy"]),
                                              key=lambda run: run[0])
        our_seconds, ours = best["sobol"]
        print(f"{model.name} to ±{100 * relative:g}%")
        for side, (seconds, found) in best.items():
            agree(model, ours["mean"], found["mean"], math.hypot(standard_error(ours), standard_error(found)))
            print(f"  {side:<30}{found['n']:>14,}{seconds:>10.3f}{seconds / our_seconds:>8.1f}×", flush=True)


def measure(binary: Path, timed: Timer, repeats: int, quick: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(binary, timed, Path(name))
        if quick:
            compare_variances(bench, [ASIAN_12], 1)
            compare_times(bench, {NETWORK: 0.005}, 1)
        else:
            compare_variances(bench, [CALL, ASIAN_12, ASIAN_252], SEEDS)
            compare_times(bench, PRECISIONS, repeats)
