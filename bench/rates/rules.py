"""How often each stopping rule meets its target, and how often the printed interval holds the true mean."""
from collections.abc import Iterator
from dataclasses import replace
from statistics import median_low

from .outputs import OUTPUTS, Output
from .table import NO_BAR, Bar, Rate, Row
from .trials import Trials

CONFIDENCE = 0.95  # croupier's default
# The least share of trials within the target. The cautious rules are held to their documented margin.
WITHIN = {"chebyshev": 0.999, "student": CONFIDENCE, "bernstein": 0.999}


def measure(trials: Trials, output: Output, rule: str) -> Row:
    def unless_exempt(bar: Bar) -> Bar:
        return NO_BAR if rule in output.exempt else bar

    precision = {"metrics": [output.metric], "relative": output.relative, "rule": rule, **output.precision}
    if rule == "bernstein":
        precision["bounds"] = output.bounds
    points = trials.points({"model": output.model, "precision": precision})
    metrics = [point["metrics"][output.metric] for point in points]
    warnings = [{w["code"] for w in point["warnings"] if w.get("metric") == output.metric} for point in points]
    first = rule == next(iter(WITHIN))
    return Row(f"{rule} on {output.name}", {
        "output": output.name if first else "",
        "target": f"±{100 * output.relative:g}%" if first else "",
        "rule": rule,
        "within target": Rate((abs(m["mean"] - output.truth) <= output.relative * output.truth for m in metrics),
                              unless_exempt(Bar(least=WITHIN[rule]))),
        "interval covers": Rate((m["ci_low"] <= output.truth <= m["ci_high"] for m in metrics),
                                unless_exempt(Bar(least=output.covers.get(rule, CONFIDENCE)))),
        "median count": f"{median_low(point['replications'] for point in points):,}",
        "`not_met`": Rate((point["state"] != "met" for point in points), unless_exempt(Bar(most=0.001)),
                          blank_if_none=True),
        "`heavy_tail`": Rate(("heavy_tail" in codes for codes in warnings), output.heavy_tail, blank_if_none=True),
    })


def rows(trials: Trials) -> Iterator[Row]:
    for output in OUTPUTS:
        for rule in WITHIN:
            if rule != "bernstein" or output.bounds:
                yield measure(trials, output, rule)


def control(trials: Trials) -> list[str]:
    """Shows that the bars can fail: at 80% confidence, both that claim 95% must. Returns a complaint if they don't."""
    missed = list(measure(trials, replace(OUTPUTS[0], precision={"confidence": 0.8}), "student").failures())
    if len(missed) == 2:
        return []
    return [f"the control, at 80% confidence, should miss the two bars of 95%, and missed {missed or 'none'}"]
