"""A study's result: the binary's JSON, and views of it."""

from __future__ import annotations

import csv
import html
import importlib
import io
import json
import math
import os
from typing import Any, Callable

from . import _process
from ._errors import Error, ReplicationError, warn
from ._study import EMPTY


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _label(result: Result, point: dict[str, Any]) -> str:
    return ", ".join(f"{name}={point['params'][name]!r}" for name in result.data["swept"])


class Result:
    """What a study found. `data` is the whole JSON result, which the manual's page on results describes."""

    def __init__(self, text: bytes, samples: str | Callable[[Result], str] | None = None) -> None:
        self.json = text
        self.data: dict[str, Any] = json.loads(text)
        self._samples = samples
        for point in self.points:
            point["params"].pop(EMPTY, None)

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves out the way to the samples, which may hold a token."""
        return Result, (self.json, self._samples if isinstance(self._samples, str) else None)

    @property
    def id(self) -> str:
        """The study's id, by which `Job` finds it on a cluster."""
        return str(self.data["run"]["id"])

    @property
    def state(self) -> str:
        """One of done, running, cancelled and interrupted."""
        return str(self.data["state"])

    @property
    def digest(self) -> str:
        """A hash of the exact sums, which is the same wherever the study runs."""
        return str(self.data["digest"])

    @property
    def points(self) -> list[dict[str, Any]]:
        """Each point's params, state, replications, metrics, estimates and warnings."""
        points: list[dict[str, Any]] = self.data["points"]
        return points

    @property
    def best(self) -> dict[str, Any] | None:
        """The JSON's `best` with that point's `params`, or None if the study did not ask."""
        best = self.data.get("best")
        if best is None:
            return None
        return {**best, "params": None if best.get("point") is None else self.points[best["point"]]["params"]}

    def rows(self) -> list[dict[str, Any]]:
        """Gives a dict for each point: its parameters, then M, M.ci_low and M.ci_high for each metric and estimate."""
        figures = []
        for point in self.points:
            row = {}
            for group, centre in (("metrics", "mean"), ("estimates", "value")):
                for name, figure in (point.get(group) or {}).items():
                    row[name] = _number(figure[centre])
                    row.update({f"{name}.{end}": _number(figure[end]) for end in ("ci_low", "ci_high")})
            figures.append(row)
        columns = dict.fromkeys(name for row in figures for name in row)
        rows = []
        for point, row in zip(self.points, figures):
            full = {f"param.{name}" if name in columns else name: value for name, value in point["params"].items()}
            full.update({name: row.get(name, math.nan) for name in columns})
            full.update({f"point.{name}" if name in full else name: point[name] for name in ("replications", "state")})
            rows.append(full)
        return rows

    def to_pandas(self) -> Any:
        """Gives `rows()` as a DataFrame."""
        try:
            pandas = importlib.import_module("pandas")
        except ImportError:
            raise ImportError("to_pandas() needs pandas; install it, or use rows()") from None
        return pandas.DataFrame(self.rows())

    def samples(self) -> Any:
        """Gives a row for each replication: a DataFrame, or a list of dicts where there is no pandas.

        Unless the study was run with samples=True, the first call computes the replications again.
        """
        if self._samples is None:
            raise Error("this result has no samples, and has lost its study; run the study with samples=True")
        if not isinstance(self._samples, str):
            self._samples = self._samples(self)
        reader = csv.reader(io.StringIO(self._samples, newline=""))
        header, swept = next(reader), self.data["swept"]
        # The parameters come from the result, since the file marks text for spreadsheets and has no types.
        values = [[point["params"][name] for name in swept] for point in self.points]
        rows = [[int(row[0]), *values[int(row[0])], int(row[len(swept) + 1]),
                 *(float(cell or "nan") for cell in row[len(swept) + 2:])] for row in reader]
        try:
            return importlib.import_module("pandas").DataFrame(rows, columns=header)
        except ImportError:
            return [dict(zip(header, row)) for row in rows]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .json, .csv, .parquet, .md or .html file."""
        if os.fspath(path).lower().endswith(".json"):
            with open(path, "wb") as file:
                file.write(self.json)
            return
        outcome = _process.call(["report", "-", f"--output={os.fspath(path)}"], stdin=self.json)
        if outcome.code:
            raise outcome.error()

    def _report(self, form: str) -> str:
        return _process.call(["report", "-", f"--format={form}"], stdin=self.json).check().output.decode()

    def __repr__(self) -> str:
        return self._report("table").rstrip("\n")

    def _repr_html_(self) -> str:
        # The frame keeps the report's styles and the notebook's apart.
        return (f'<iframe sandbox="allow-scripts allow-downloads" title="Croupier report" '
                f'style="width:100%;height:42em;border:0;resize:vertical" srcdoc="{html.escape(self._report("html"))}">'
                "</iframe>")


def raise_failure(result: Result) -> None:
    """Raises the first failed point's error, if there is one."""
    failed = [point for point in result.points if point["state"] == "failed"]
    if not failed:
        return
    place = f"at {_label(result, failed[0])}, " if result.data["swept"] else ""
    count = f"\n{len(failed)} of {len(result.points)} points failed; this error's .result holds them all"
    error = ReplicationError(place + failed[0]["error"] + (count if len(result.points) > 1 else ""))
    error.result = result
    raise error


def give_warnings(result: Result) -> None:
    """Gives one warning for each code, which quotes its first case and counts the rest."""
    cases: dict[str, list[str]] = {}
    for warning in [*(result.data.get("warnings") or []), *(result.data["run"].get("warnings") or [])]:
        cases.setdefault(warning["code"], []).append(warning["message"])
    for point in result.points:
        place = f"at {_label(result, point)}: " if result.data["swept"] else ""
        if point["state"] == "not_met":
            cases.setdefault("not_met", []).append(f"{place}the target was not met by precision.max replications")
        for warning in point.get("warnings") or []:
            metric = warning.get("metric") or ""
            subject = "" if metric in warning["message"] else f"{metric}: "
            cases.setdefault(warning["code"], []).append(place + subject + warning["message"])
    for code, messages in cases.items():
        warn(f"{code}: {messages[0]}" + (f" (and {len(messages) - 1} more like it)" if messages[1:] else ""))
