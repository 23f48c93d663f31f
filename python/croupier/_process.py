"""Runs the binary: its files, its progress, its errors and its interruption."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Mapping, Sequence

from . import _binary
from ._errors import Error, StudyError
from ._progress import Bar
from ._ship import STEM
from ._study import Study, own_python_folder

_REFUSED, _INTERRUPTED = 2, 130
_PARTING_SECONDS = 5
# A study on standard input has no place that means anything to the caller.
_NOISE = re.compile(r"^(croupier: )?(-(:\d+)*: )|^croupier: |^See 'croupier.*", re.MULTILINE)


@dataclasses.dataclass
class Outcome:
    code: int
    output: bytes
    messages: str
    interrupted: bool
    samples: str | None

    def check(self) -> Outcome:
        """Raises what a command that printed nothing stands for."""
        if self.output or self.code == 0:
            return self
        if self.interrupted or self.code == _INTERRUPTED:
            raise KeyboardInterrupt
        raise self.error()

    def error(self) -> Error:
        message = self.messages or f"the croupier process ended with the code {self.code}"
        return StudyError(message) if self.code == _REFUSED else Error(message)


def _environment() -> dict[str, str]:
    """Makes `python3` this interpreter, so that a study's text is the same here and on a cluster."""
    environment, folder = dict(os.environ), own_python_folder()
    if folder and os.path.dirname(shutil.which("python3") or "") != folder:
        environment["PATH"] = folder + os.pathsep + environment.get("PATH", os.defpath)
    return environment


def _interrupt(process: subprocess.Popen[bytes]) -> None:
    process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))


def _follow(process: subprocess.Popen[bytes], bar: Bar, spent: list[Path]) -> tuple[str, bool]:
    """Reads standard error to its end. The first interruption is passed on, and the second is raised.

    The binary has read its files by the first status, so `spent` goes then, in case this process is killed.
    """
    messages: list[str] = []
    interrupted = False
    while True:
        try:
            for line in process.stderr or ():
                if line.startswith(b'{"status":{"id":'):
                    while spent:
                        shutil.rmtree(spent.pop(), ignore_errors=True)
                    bar.update(json.loads(line)["status"])
                else:
                    messages.append(line.decode(errors="replace"))
            process.wait()
            return _NOISE.sub("", "".join(messages)).strip(), interrupted
        except KeyboardInterrupt:
            if interrupted:
                raise
            interrupted = True
            _interrupt(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    try:
        _interrupt(process)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_PARTING_SECONDS)
    finally:
        process.kill()


def _private_folder(stack: contextlib.ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="croupier-python-")))


def call(arguments: Sequence[str], *, study: Study | None = None, stdin: bytes = b"",
         files: Mapping[str, bytes] | None = None, samples: bool = False, progress: bool | None = False) -> Outcome:
    """Runs one command. Each of `files` is written to a private folder, and its path follows the key's text."""
    command, contents = [_binary.find(), *arguments], dict(files or {})
    if study:
        command += study.arguments
        contents.update({f"--supply={name}=": content for name, content in study.supplied.items()})
    # In a group of its own, the binary gets a terminal's Ctrl-C once, from here.
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    with contextlib.ExitStack() as stack:
        spent = []
        if contents:
            folder = _private_folder(stack)
            spent.append(folder)
        for number, (flag, content) in enumerate(contents.items()):
            (folder / str(number)).write_bytes(content)
            command.append(f"{flag}{folder / str(number)}")
        if samples:
            table = _private_folder(stack) / "samples.csv"
            command.append(f"--samples={table}")
        source, sink = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        source.write(study.text if study else stdin)
        source.seek(0)
        process = stack.enter_context(subprocess.Popen(
            command, stdin=source, stdout=sink, stderr=subprocess.PIPE, env=_environment(),
            cwd=study.folder if study else None, **apart))
        stack.callback(_end, process)
        messages, interrupted = _follow(process, stack.enter_context(contextlib.closing(Bar(progress))), spent)
        if contents:
            messages = re.sub(rf"--from {re.escape(str(folder))}.\d+", "the earlier result", messages)
            messages = messages.replace(f"the content of {STEM}.pickle", "the function, or a value that it uses,")
        rows = table.read_bytes().decode() if samples and table.exists() else None
        sink.seek(0)
        output = sink.read()
    return Outcome(process.returncode, output, messages, interrupted, rows)
