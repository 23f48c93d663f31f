"""The tests run the real binary: CROUPIER_BIN, or else the one that `make build` leaves."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from typing import Callable, Iterator

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))
os.environ["CROUPIER_BIN"] = os.path.abspath(os.environ.get("CROUPIER_BIN") or ROOT / "bin" / "croupier")
# A shell starts a background job with SIGINT ignored, and the tests of interruption would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Path]:
    """An empty working folder. The test fails if the package leaves a temporary file."""
    work, temporary = tmp_path / "work", tmp_path / "temporary"
    work.mkdir()
    temporary.mkdir()
    monkeypatch.chdir(work)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    yield work
    assert not list(temporary.iterdir())


@pytest.fixture
def python(folder: Path) -> Callable[..., str]:
    """Runs Python with these arguments, and gives what it printed.

    The package is not on PYTHONPATH, so the processes that run replications cannot import it.
    """
    def run(*arguments: str, stdin: str = "", hash_seed: str = "random") -> str:
        if not (folder / "croupier").exists():
            (folder / "croupier").symlink_to(ROOT / "python" / "croupier")
        done = subprocess.run(
            [sys.executable, "-B", *map(textwrap.dedent, arguments)], input=textwrap.dedent(stdin), text=True,
            capture_output=True, timeout=60, env={**os.environ, "PYTHONPATH": "", "PYTHONHASHSEED": hash_seed})
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout
    return run
