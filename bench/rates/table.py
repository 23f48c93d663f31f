"""Rates, the bars that they are held to, and the Markdown tables that show them."""
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

# The greatest chance that a rate which truly meets its bar is failed. It is for each bar, and is not shared
# among them, so that a new row never changes the verdict on another.
FALSE_ALARM = 1e-4


def binomial_cdf(hits: int, trials: int, p: float) -> float:
    """The chance of at most so many hits, for 0 < p < 1."""
    return math.fsum(math.exp(math.lgamma(trials + 1) - math.lgamma(k + 1) - math.lgamma(trials - k + 1)
                              + k * math.log(p) + (trials - k) * math.log1p(-p)) for k in range(hits + 1))


@dataclass(frozen=True)
class Bar:
    """The range in which a true rate is claimed to lie. Bar() claims nothing."""
    least: float = 0
    most: float = 1

    def __post_init__(self) -> None:
        if not (0 <= self.least <= self.most <= 1 and self.least < 1 and self.most > 0):
            raise ValueError(f"{self} needs 0 <= least <= most <= 1, and cannot claim a rate of exactly 0 or 1")

    def refutation(self, hits: int, trials: int) -> str | None:
        """Why these counts refute the claim, if they do: an exact one-sided binomial test of each end."""
        ends = [("at least", self.least, hits, self.least), ("at most", self.most, trials - hits, 1 - self.most)]
        for side, rate, count, p in ends:
            if p > 0 and (chance := binomial_cdf(count, trials, p)) < FALSE_ALARM:
                return f"{hits} of {trials} trials, against a bar of {side} {100 * rate:g}% (p = {chance:.1g})"
        return None


NO_BAR = Bar()


class Rate:
    """A cell that shows the share of independent trials in which something held."""

    def __init__(self, outcomes: Iterable[bool], bar: Bar, blank_if_none: bool = False) -> None:
        held = list(outcomes)
        self.text = "" if blank_if_none and not any(held) else f"{sum(held) / len(held):.2%}"
        self.failure = bar.refutation(sum(held), len(held))


@dataclass(frozen=True)
class Row:
    """Cells by their column's heading, and the name that a failure is reported under."""
    name: str
    cells: dict[str, str | Rate]

    def failures(self) -> Iterator[str]:
        for heading, cell in self.cells.items():
            if isinstance(cell, Rate) and cell.failure:
                yield f"{self.name}: {heading} in {cell.failure}"


def print_cells(cells: Sequence[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_table(rows: Iterable[Row]) -> list[str]:
    """Prints each row as it comes, and returns the bars that were missed. All rows have the same headings."""
    failures: list[str] = []
    for index, row in enumerate(rows):
        if index == 0:
            print_cells(list(row.cells))
            print("|---" * len(row.cells) + "|")
        print_cells([cell.text if isinstance(cell, Rate) else cell for cell in row.cells.values()])
        failures += row.failures()
    print()
    return failures
