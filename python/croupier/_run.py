"""Running a study here, and submitting one to a cluster."""

from __future__ import annotations

import difflib
import functools
import json
import os
from typing import Any, Sequence, Union

from . import _process
from ._errors import Error, StudyError, warn
from ._result import Result, give_warnings, raise_failure
from ._study import MODEL_KEYS, Model, Study, prepare

Path = Union[str, "os.PathLike[str]"]
Earlier = Union[Result, "Job", Path]

_CONNECTION = ("coordinator", "token", "token_file", "tls_ca", "tls_cert", "tls_key", "insecure")
_LIMITS = ("max_points", "max_study_bytes", "max_data_bytes", "max_depth", "max_pairs", "max_customers", "max_events")
_OPTIONS = ("threads", "state", "samples", "progress", "start_from", "priority", *_CONNECTION, *_LIMITS, *MODEL_KEYS)
_JSON = ("--format=json", "--progress=json")


def _flags(**options: Any) -> list[str]:
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None]


def _take(keys: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: keys.pop(name) for name in names if name in keys}


def _absolute(path: Path | None) -> str | None:
    """Keeps an empty path empty, for the binary to refuse."""
    return None if path is None else os.fspath(path) and os.path.abspath(path)


def _prepare(model: Model, keys: dict[str, Any], local: bool) -> Study:
    limits = _take(keys, _LIMITS)
    for key in keys:  # The binary's hints know the study's keys, but not the options.
        if key in ("threads", "state", "progress", "samples"):
            raise StudyError(f"{key}= is not an option of submit; a job's result() takes progress and samples")
        close = difflib.get_close_matches(key, _OPTIONS, 1, 0.8)
        if close and key not in _OPTIONS:
            raise StudyError(f'unknown key "{key}"\n  did you mean "{close[0]}"?')
    study = prepare(model, keys, local)
    study.arguments += _flags(**limits)
    return study


def _earlier(start_from: Earlier | None) -> tuple[list[str], dict[str, bytes]]:
    """Gives the flags and the files that name the earlier work."""
    if isinstance(start_from, Job):
        start_from = start_from._fetch()
    if isinstance(start_from, Result):
        return [], {"--from=": start_from.json}
    return ([] if start_from is None else [f"--from={os.fspath(start_from)}"]), {}


def _conclude(result: Result, outcome: _process.Outcome, samples: bool) -> Result:
    raise_failure(result)
    give_warnings(result)
    if samples and outcome.samples is None:
        warn(f"the samples were not kept: {outcome.messages}")
    return result


def _samples_of(result: Result, outcome: _process.Outcome) -> str:
    if outcome.interrupted:
        raise KeyboardInterrupt
    if outcome.samples is None:
        raise outcome.error()
    if json.loads(outcome.output)["digest"] != result.digest:
        raise Error("the study has moved on or changed since this result; ask for samples=True with the result")
    return outcome.samples


def _run_for_samples(study: Study, flags: list[str], progress: bool | None, result: Result) -> str:
    if result.state != "done":
        raise Error("an interrupted run has samples only if it was started with samples=True")
    return _samples_of(result, _process.call(
        ["run", *_JSON, *flags], study=study, files={"--from=": result.json}, samples=True, progress=progress))


class Job:
    """A study on a cluster. It runs on whether or not this process does, and its id finds it again."""

    def __init__(self, id: str, coordinator: str | Sequence[str] | None = None, *, token: str | None = None,
                 token_file: Path | None = None, tls_ca: Path | None = None, tls_cert: Path | None = None,
                 tls_key: Path | None = None, insecure: bool = False) -> None:
        if token is not None and token_file is not None:
            raise StudyError("give token or token_file, not both")
        self.id = id
        self.coordinator = coordinator if coordinator is None or isinstance(coordinator, str) else ",".join(coordinator)
        self._flags = _flags(
            coordinator=self.coordinator, token_file=_absolute(token_file), tls_ca=_absolute(tls_ca),
            tls_cert=_absolute(tls_cert), tls_key=_absolute(tls_key), insecure="true" if insecure else None)
        self._files = {} if token is None else {"--token-file=": token.encode()}

    def __repr__(self) -> str:
        return f"Job({self.id!r}, coordinator={self.coordinator!r})"

    def status(self) -> dict[str, Any]:
        """Gives what `croupier status --format json` prints: state, replications, seconds_left and so on."""
        status: dict[str, Any] = json.loads(self._call("status", "--format=json").output)
        return status

    def cancel(self) -> None:
        """Stops the study. `result()` then gives the result so far."""
        self._call("cancel")

    def result(self, *, wait: bool = True, samples: bool = False, progress: bool | None = None) -> Result:
        """Waits for the study to end, and gives its result.

        With wait=False, or when interrupted, it gives the result so far and leaves the study running.
        """
        outcome = self._call("result", *_JSON, f"--wait={str(bool(wait)).lower()}", samples=samples, progress=progress)
        result = Result(outcome.output, outcome.samples or self._samples)
        if result.state == "interrupted":
            warn(f"interrupted; this is the result so far, and the study carries on as croupier.{self!r}, "
                 "which has result() and cancel()")
        return _conclude(result, outcome, samples)

    def _fetch(self) -> Result:
        return Result(self._call("result", *_JSON).output)

    def _samples(self, result: Result) -> str:
        return _samples_of(result, self._call("result", *_JSON, samples=True))

    def _call(self, command: str, *flags: str, samples: bool = False,
              progress: bool | None = False) -> _process.Outcome:
        if not self.id or self.id.startswith("-"):
            raise StudyError(f"{self.id!r} is not a study's id")
        return _process.call(
            [command, self.id, *flags, *self._flags], files=self._files, samples=samples, progress=progress).check()


def submit(model: Model, /, *, start_from: Earlier | None = None, priority: int | None = None, **keys: Any) -> Job:
    """Sends a study to a cluster, and returns at once. It takes the keys of `run`, and the connection of `Job`."""
    job = Job("", **_take(keys, _CONNECTION))
    study = _prepare(model, keys, local=False)
    flags, files = _earlier(start_from)
    outcome = _process.call(["submit", "--detach", *flags, *_flags(priority=priority), *job._flags],
                            study=study, files={**files, **job._files})
    job.id = outcome.check().output.decode().strip()
    return job


def run(model: Model, /, *, threads: int | None = None, start_from: Earlier | None = None, state: Path | None = None,
        samples: bool = False, progress: bool | None = None, **keys: Any) -> Result:
    """Runs a study to its end, here or, with coordinator=, on a cluster.

    `model` is a function, a study as a dict, or a study file's path. Keyword arguments are the study's keys, such as
    params, sweep, precision, replications and seed, and the model's inputs, correlation, files, timeout and
    interpreter. `start_from` reuses earlier work, `state` is a folder to resume from, and `samples` keeps a row for
    each replication. A cluster takes the connection of `Job`, and `priority`.

    An interruption returns the result so far. A bad study raises StudyError, and a failed replication ReplicationError.
    """
    if keys.get("coordinator") is not None:
        if threads is not None or state is not None:
            raise StudyError("threads= and state= are for a run on this machine; leave them out with coordinator=")
        return submit(model, start_from=start_from, **keys).result(samples=samples, progress=progress)
    for name, value in _take(keys, (*_CONNECTION, "priority")).items():
        if value:
            raise StudyError(f"{name}= is for a cluster; give coordinator= too")
    study = _prepare(model, keys, local=True)
    flags, files = _earlier(start_from)
    outcome = _process.call(["run", *_JSON, *flags, *_flags(threads=threads, state=_absolute(state))],
                            study=study, files=files, samples=samples, progress=progress).check()
    again = functools.partial(_run_for_samples, study, _flags(threads=threads), progress)
    result = Result(outcome.output, outcome.samples or again)
    if result.state == "interrupted":
        warn("interrupted; this is the result so far, and start_from= carries on from it")
    return _conclude(result, outcome, samples)
