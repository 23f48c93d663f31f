"""Shows a study's status as a bar: in HTML in a notebook, and as a line on a terminal."""

from __future__ import annotations

import html
import importlib
import shutil
import sys
import time
from typing import Any

_DELAY = 0.2  # A study that ends within this many seconds shows no bar.


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _words(status: dict[str, Any]) -> str:
    words = f"{status['points_ended']:,} of {status['points']:,} points, {status['replications']:,} replications"
    if status["waiting"]:
        return f"{words}; {status['waiting']}"
    return words if status["seconds_left"] is None else f"{words}, about {status['seconds_left']:.0f} s left"


class Bar:
    """Draws nothing until it is given a status, and leaves nothing when closed."""

    def __init__(self, wanted: bool | None) -> None:
        self._notebook = _in_notebook()
        self._shown = wanted if wanted is not None else self._notebook or bool(sys.stderr and sys.stderr.isatty())
        self._due = time.monotonic() + _DELAY
        self._handle: Any = None
        self._tqdm: Any = None
        self._width = 0

    def update(self, status: dict[str, Any]) -> None:
        if not self._shown or status["state"] != "running" or time.monotonic() < self._due:
            return
        share = min(status["replications"] / (status["replications_expected"] or float("inf")), 1)
        if self._notebook:
            self._display(f'<progress value="{share:.3f}"></progress> {html.escape(_words(status))}')
        else:
            self._draw(share, _words(status))

    def close(self) -> None:
        if self._handle is not None:
            self._display("")
        if self._tqdm is not None:
            self._tqdm.close()
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def _display(self, markup: str) -> None:
        if self._handle is None:
            display = importlib.import_module("IPython.display").display
            self._handle = display({"text/html": markup}, raw=True, display_id=True)
        else:
            self._handle.update({"text/html": markup}, raw=True)

    def _draw(self, share: float, words: str) -> None:
        if self._tqdm is None and not self._width:
            try:
                self._tqdm = importlib.import_module("tqdm").tqdm(
                    total=1, leave=False, bar_format="{percentage:3.0f}%|{bar:20}| {desc}")
            except ImportError:
                self._width = shutil.get_terminal_size().columns - 1
        if self._tqdm is not None:
            self._tqdm.n = share
            self._tqdm.set_description_str(words)
        else:
            line = f"{share:4.0%} {words}"[:self._width].ljust(self._width)
            print("\r" + line, end="", file=sys.stderr, flush=True)
