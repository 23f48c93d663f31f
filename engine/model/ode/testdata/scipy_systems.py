"""Writes scipy.json: seeded systems that switch, slide or regrow, and SciPy's final values.

SciPy is told where every switch is, and integrates the smooth pieces one at a time.
"""
import json
import math
import pathlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp  # type: ignore

Rates = Callable[[float, Sequence[float]], list[float]]
System = tuple[str, dict[str, float]]
RNG = np.random.default_rng(1)


def draw(low: float, high: float) -> float:
    return round(float(RNG.uniform(low, high)), 3)


def solve(rates: Rates, start: float, end: float, y: Sequence[float],
          stop: Any = None) -> tuple[float, list[float]]:
    """Integrates to the end, or until stop falls through 0."""
    if stop:
        stop.terminal, stop.direction = True, -1
    path = solve_ivp(rates, (start, end), y, "DOP853", rtol=1e-11, atol=1e-13, events=stop, max_step=0.25)
    assert path.success
    return float(path.t[-1]), [float(v) for v in path.y[:, -1]]


def pieces(horizon: float, period: float, phases: Iterable[float]) -> list[tuple[float, float]]:
    times = {n * period + phase for phase in phases for n in range(int(horizon / period) + 1)}
    cuts = sorted({0.0, horizon} | {t for t in times if t < horizon})
    return list(zip(cuts, cuts[1:]))


def infusion() -> System:
    """A brief dose on the clock, cleared by an enzyme that saturates."""
    period, width, dose, most = draw(5, 30), draw(0.01, 0.5), draw(5, 50), draw(0.5, 2)
    start, horizon, y = draw(0, 4), draw(500, 1500), [0.0, 0.0]
    for a, b in pieces(horizon, period, [start, start + width]):
        on = start < (a + b) / 2 % period < start + width
        _, y = solve(lambda t, y: [dose * on - most * y[0] / (5 + y[0]), y[0]], a, b, y)
    rate = f"where(t % {period} > {start} and t % {period} < {start} + {width}, {dose}, 0) - {most}*x/(5 + x)"
    return (f"horizon: {horizon}, stocks: {{x: {{initial: 0, rate: '{rate}'}}, y: {{initial: 0, rate: x}}}}",
            {"x.final": y[0], "y.final": y[1]})


def harvest() -> System:
    """Logistic growth, harvested at the crests of a sine."""
    speed, level, growth, take, horizon = draw(0.2, 2), draw(0.95, 0.999), draw(0.05, 0.2), draw(0.1, 0.3), 400.0
    y = [0.5]
    for a, b in pieces(horizon, 2 * math.pi / speed, [math.asin(level) / speed, (math.pi - math.asin(level)) / speed]):
        on = math.sin(speed * (a + b) / 2) > level
        _, y = solve(lambda t, y: [growth * y[0] * (1 - y[0]) - take * on * y[0]], a, b, y)
    rate = f"{growth}*x*(1 - x) - {take}*x*(sin({speed}*t) > {level})"
    return f"horizon: {horizon}, stocks: {{x: {{initial: 0.5, rate: '{rate}'}}}}", {"x.final": y[0]}


def second_wave() -> System:
    """An epidemic that a long lockdown all but ends. SciPy follows the logarithm of the infected."""
    contact, start, length, cut = draw(0.4, 0.6), draw(10, 15), draw(200, 500), draw(0.9, 1)
    horizon, y = round(start + 1.25 * length, 3), [0.9999, math.log(1e-4)]
    for a, b, c in [(0, start, contact), (start, start + length, contact * (1 - cut)),
                    (start + length, horizon, contact)]:
        _, y = solve(lambda t, y: [-c * y[0] * math.exp(y[1]), c * y[0] - 0.1], a, b, y)
    new = f"{contact}*where(t > {start} and t < {start} + {length}, 1 - {cut}, 1)*s*i"
    stocks = "s: {initial: 0.9999, rate: -new}, i: {initial: 1e-4, rate: new - 0.1*i}"
    return (f"horizon: {horizon}, let: {{new: '{new}'}}, stocks: {{{stocks}}}",
            {"s.final": y[0], "i.final": math.exp(y[1])})


def predators() -> System:
    """Lotka and Volterra's cycle, so wide that both kinds nearly die out. SciPy follows logarithms."""
    prey, death, horizon = draw(20, 40), draw(0.7, 1.5), draw(60, 120)
    _, y = solve(lambda t, y: [1 - math.exp(y[1]), math.exp(y[0]) - death], 0, horizon, [math.log(prey), 0])
    stocks = f"x: {{initial: {prey}, rate: x*(1 - y)}}, y: {{initial: 1, rate: y*(x - {death})}}"
    return f"horizon: {horizon}, stocks: {{{stocks}}}", {"x.final": math.exp(y[0]), "y.final": math.exp(y[1])}


def tank() -> System:
    """A leaky tank with a tidal inflow, whose pump runs while it holds anything."""
    speed, pump, leak, horizon = draw(0.3, 1.5), draw(1.3, 1.95), draw(0.01, 0.2), draw(100, 300)
    lift, period = math.asin(pump - 1) / speed, 2 * math.pi / speed
    y = [draw(1, 5), 0.0, 0.0]
    stocks = (f"x: {{initial: {y[0]}, rate: 1 + sin({speed}*t) - out - {leak}*x}}, "
              "y: {initial: 0, rate: out}, z: {initial: 0, rate: x}")
    for a, b in pieces(horizon, period, [lift]):
        y[0] = max(y[0], 1e-12)
        t, y = solve(lambda t, y: [1 + math.sin(speed * t) - pump - leak * y[0], pump, y[0]], a, b, y,
                     lambda t, y: y[0])
        if t < b:
            _, y = solve(lambda t, y: [0, 1 + math.sin(speed * t), 0], t, b, [0, y[1], y[2]])
    return (f"horizon: {horizon}, let: {{out: 'where(x > 0, {pump}, 0)'}}, stocks: {{{stocks}}}",
            {"y.final": y[1], "z.final": y[2]})


def main() -> None:
    systems = [make() for make in (infusion, harvest, second_wave, predators, tank) for _ in range(8)]
    lines = [json.dumps({"model": model, "want": want}) for model, want in systems]
    pathlib.Path(__file__).with_name("scipy.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
