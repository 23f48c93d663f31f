"""Cells in a real IPython, and the bars."""

from __future__ import annotations

import html
import json
import sys
import time
from typing import Any, Callable

import pytest

import croupier

NOTEBOOK = """
import json
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

shell = InteractiveShell.instance()
shell.kernel = None  # As under Jupyter.
define = "def slow(a):\\n    time.sleep(PAUSE)\\n    return a * random.random()"
with capture_output() as captured:
    for cell in ["import croupier, random, time; PAUSE = 0.02", define,
                 "first = croupier.run(slow, params={'a': 2}, replications=30, threads=1)", define,
                 "result = croupier.run(slow, params={'a': 2}, replications=31, start_from=first)"]:
        shell.run_cell(cell, store_history=True).raise_error()
result = shell.user_ns["result"]
print(json.dumps({"bars": [output.data["text/html"] for output in captured.outputs],
                  "reused": result.data["run"]["reused"], **shell.display_formatter.format(result)[0]}))
"""


def test_a_notebook_shows_a_bar_and_then_the_report(python: Callable[..., str], tmp_path: object,
                                                    monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shown = json.loads(python("-c", NOTEBOOK))
    assert shown["bars"][0].startswith("<progress") and shown["bars"][-1] == ""
    assert shown["reused"] == 30
    assert shown["text/html"].startswith("<iframe sandbox=") and shown["text/html"].count("<") == 2
    assert "<svg" in html.unescape(shown["text/html"])
    assert shown["text/plain"].startswith("slow · python")


@pytest.mark.parametrize("tqdm", [True, False])
def test_a_terminal_gets_a_bar(tqdm: bool, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("croupier._progress._DELAY", 0)

    def slow(seed: int) -> int:
        time.sleep(0.3)
        return seed

    if not tqdm:
        modules: dict[str, Any] = sys.modules
        monkeypatch.setitem(modules, "tqdm", None)
    croupier.run(slow, replications=2, progress=True)
    drawn = capsys.readouterr().err
    assert "0 of 1 points" in drawn and ("|" in drawn) == tqdm
