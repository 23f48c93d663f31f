"""Studies on this machine: keys, results, errors, warnings and interruption."""

from __future__ import annotations

import importlib
import json
import os
import pickle
import random
import signal
import tempfile
import time
from pathlib import Path
from typing import Any

import pytest

import croupier

pytestmark = pytest.mark.usefixtures("folder")
FORMULA = {"kind": "formula", "inputs": {"z": {"dist": "normal", "mean": 0, "sd": 1}}, "outputs": {"y": "a + z"}}


def wait(servers: int, rate: float) -> dict[str, float]:
    return {"wait": random.expovariate(rate) / len(range(servers))}


def test_a_sweep_meets_its_precision_around_the_true_means() -> None:
    result = croupier.run(wait, sweep={"servers": range(2, 4)}, params={"rate": 1.5}, precision={"relative": 0.1},
                          estimates={"twice": "2 * mean(wait)"}, best={"minimize": "wait"})
    frame = result.to_pandas()
    assert list(frame.columns) == ["rate", "servers", "wait", "wait.ci_low", "wait.ci_high",
                                   "twice", "twice.ci_low", "twice.ci_high", "replications", "state"]
    assert list(frame["wait"]) == pytest.approx([1 / 3, 2 / 9], rel=0.1)
    assert list(frame["twice"]) == pytest.approx(list(2 * frame["wait"]))
    assert result.best is not None and result.best["params"] == {"rate": 1.5, "servers": 3}
    assert result.digest[:20] in str(result)
    samples = result.samples()
    assert list(samples.groupby("servers")["wait"].mean()) == pytest.approx(list(frame["wait"]))
    assert len(pickle.loads(pickle.dumps(result)).samples()) == sum(frame["replications"])


def test_values_reach_the_function_as_they_are() -> None:
    numpy = importlib.import_module("numpy")
    values = ["1e3", "a+b", "${x}", "$${x}", "1/4", "5%", "a", "pi", "true", "", " 1 ", "=é😀\n\"'", "-a", "max(a, 1)",
              "`a`", "a and b", "2*pi", "x-ray", "5$", 2, 2.0, 0.1, 1e22, -0.5, 2**70]

    def same(i: int, value: object, **others: object) -> bool:
        return repr(value) == repr(values[i]) and repr(sorted(others.items())) == expected

    expected = repr([("a", 1), ("b", 2.0), ("c", 3), ("off", 0)])
    result = croupier.run(same, points=[{"i": i, "value": value} for i, value in enumerate(values)], replications=1,
                          params={"a": numpy.int64(1), "c": croupier.Expression("a+2"), "off": False},
                          sweep={"b": numpy.array([2.0])}, threads=1)
    assert [values[i] for i, point in enumerate(result.points) if point["metrics"]["value"]["mean"] != 1] == []
    assert set(result.points[0]["params"]) == {"a", "b", "c", "off", "i", "value"}


def test_a_dict_and_a_file_agree(folder: Path) -> None:
    study = {"params": {"a": 1}, "model": FORMULA, "precision": {"absolute": 1}}
    (folder / "study.yaml").write_text(json.dumps(study))
    keys: dict[str, Any] = {"params": {"a": 50}, "seed": 7, "replications": 30}
    result = croupier.run(study, **keys)
    assert result.digest == croupier.run(folder / "study.yaml", threads=2, **keys).digest
    assert result.rows()[0]["y"] == pytest.approx(50, abs=1)
    result.save("saved.json")
    result.save("saved.csv")
    assert (folder / "saved.csv").read_text().startswith("point,a,")
    keys["replications"] = 40
    assert croupier.run(study, start_from="saved.json", **keys).data["run"]["reused"] == 30


def test_inputs_and_files_are_relative_to_the_working_folder(folder: Path) -> None:
    (folder / "x.csv").write_text("x\n" + "3\n" * 30)
    (folder / "offset.txt").write_text("4")
    result = croupier.run(lambda x: x + int(Path("offset.txt").read_text()), files=[Path("offset.txt")], timeout=30,
                          inputs={"x": {"dist": "empirical", "file": "x.csv", "column": "x"}}, replications=1)
    assert result.rows()[0]["value"] == 7


@pytest.mark.parametrize("model, keys, message", [
    (wait, {"replicatons": 5}, '^unknown key "replicatons"\n  did you mean "replications"\\?'),
    (wait, {"thread": 2}, 'did you mean "threads"'),
    (wait, {"threads": 0}, "whole number from 1"),
    (wait, {"params": {"rate": [1, 2]}}, "'rate' must be a number or text"),
    (wait, {"params": {"rate": float("nan")}}, "params.rate is nan"),
    (wait, {"params": {"rate": object()}}, "functools.partial"),
    (wait, {"token": "secret"}, "give coordinator= too"),
    ("absent.yaml", {}, "absent.yaml"),
    ("absent.yaml", {"sweep": {"a": [1]}}, "cannot change a study file"),
    (3.5, {}, "without calling it"),
])
def test_a_bad_study_says_why(model: Any, keys: dict[str, Any], message: str) -> None:
    with pytest.raises(croupier.StudyError, match=message):
        croupier.run(model, **keys)


@pytest.mark.parametrize("first", [0, 3])
def test_a_failure_shows_the_traceback_once(first: int) -> None:
    def broken(a: int, replication: int) -> float:
        return a / (replication - first)

    with pytest.raises(croupier.ReplicationError) as caught:
        croupier.run(broken, sweep={"a": [1, 2]}, replications=5)
    text = str(caught.value)
    assert text.count("Traceback") == text.count("return a / (replication - first)") == 1
    assert f'"test_run.py", line {broken.__code__.co_firstlineno + 1}, in broken' in text
    assert [point["state"] for point in caught.value.result.points] == ["failed"] * 2


def test_messages_name_the_function_and_not_its_files() -> None:
    with pytest.raises(croupier.ReplicationError, match='wait asks for "rate"'):
        croupier.run(wait, params={"servers": 1}, replications=1)
    earlier = croupier.run(lambda seed: seed % 7, replications=9)
    with pytest.raises(croupier.StudyError, match="^the earlier result: .*\n  the function, or a value that it uses, "):
        croupier.run(lambda seed: seed % 8, replications=9, start_from=earlier)


def test_a_sweep_warns_once_at_the_callers_line() -> None:
    with pytest.warns(croupier.StudyWarning) as caught:
        croupier.run({"model": FORMULA}, sweep={"a": range(1, 41)}, precision={"absolute": 1e-6, "max": 100})
    assert [(warning.filename, str(warning.message)[:15]) for warning in caught] == [(__file__, "not_met: at a=1")]
    assert "39 more" in str(caught[0].message)


def test_interrupting_returns_what_was_pooled(monkeypatch: pytest.MonkeyPatch) -> None:
    sent: list[bool] = []

    def interrupt(_: object, status: dict[str, Any]) -> None:
        if status["replications"] and not sent:
            sent.append(True)
            assert not list(Path(tempfile.gettempdir()).iterdir()), "a killed caller would leave these"
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("croupier._progress.Bar.update", interrupt)
    with pytest.warns(croupier.StudyWarning, match="interrupted"):
        result = croupier.run(lambda: float(os.getpid()), replications=10**9, threads=1)
    assert result.state == "interrupted" and 0 < result.points[0]["replications"] < 10**9
    deadline = time.monotonic() + 30
    with pytest.raises(ProcessLookupError):
        while time.monotonic() < deadline:  # A child that has ended keeps its id until it is reaped.
            os.kill(int(result.points[0]["metrics"]["value"]["max"]), 0)
            time.sleep(0.01)
