"""Answers Croupier's requests by calling a user's function: shim.py FILE.py:NAME, or MODULE:NAME.

It needs Python 3.9 and the standard library. What only a failure needs is imported then, to start sooner.
"""
from __future__ import annotations

import faulthandler
import functools
import gc
import importlib.machinery
import importlib.util
import inspect
import io
import json
import os
import random
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from types import ModuleType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO

READY_KEY, FAILURE_KEY = "\0ready", "\0failure"
# A failure's text keeps this many characters at each end.
FAILURE_END = 1500
# An answer may wait this long for the next ones, and then until the call in hand returns.
HOLD_SECONDS = 0.05
SUPPLIED = ("seed", "replication", "rng")
RETURNS = "return a number, or a dict, dataclass or named tuple of numbers"
FOLDER = os.getcwd()


class Mistake(Exception):
    """A fault that is explained in words, with no traceback."""


class Seeder:
    """Seeds the global generators. As an import hook, it seeds NumPy's as soon as that exists."""

    def __init__(self) -> None:
        self.current = 0
        self.numpy: ModuleType | None = sys.modules.get("numpy.random")

    def seed(self, seed: int) -> None:
        self.current = seed
        random.seed(seed)
        if self.numpy is not None:
            self.numpy.seed(seed)

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        if name != "numpy.random":
            return None
        spec: Any = importlib.machinery.PathFinder.find_spec(name, path, target)
        if spec is None:
            return None
        execute = spec.loader.exec_module

        def execute_and_seed(module: ModuleType) -> None:
            execute(module)
            self.numpy = module
            module.seed(self.current)

        spec.loader.exec_module = execute_and_seed
        return spec


def near_miss(word: str, known: Sequence[str]) -> str:
    import difflib

    close = difflib.get_close_matches(word, known, 1)
    return f' (did you mean "{close[0]}"?)' if close else ""


def load_module(place: str) -> ModuleType:
    sys.path[:] = [FOLDER, *(entry for entry in sys.path if entry != os.path.dirname(__file__))]
    if not place.endswith(".py"):
        return importlib.import_module(place)
    path = os.path.abspath(place)
    sys.path.insert(0, os.path.dirname(path))
    name = os.path.basename(path)[:-3]
    if name in sys.modules:
        name += "_model"
    spec: Any = importlib.util.spec_from_file_location(name, path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load(place: str, name: str) -> Callable[..., object]:
    found: object = load_module(place)
    for part in name.split("."):
        if not hasattr(found, part):
            known = [key for key, value in getattr(found, "__dict__", {}).items() if callable(value)]
            raise Mistake(f'{place} has no function "{name}"{near_miss(part, known)}: '
                          'define it at the top level, outside any if __name__ == "__main__"')
        found = getattr(found, part)
    if not callable(found):
        raise Mistake(f'"{name}" in {place} is of type {type(found).__name__}, and cannot be called: name a function')
    return found


class Caller:
    """Calls a function with what it asks for of a request."""

    def __init__(self, function: Callable[..., object], name: str) -> None:
        self.function, self.name = function, name
        try:
            every = list(inspect.signature(function).parameters.values())
        except ValueError:
            raise Mistake(f"Python cannot tell the arguments of {name}: wrap it in a function of your own") from None
        named = [p for p in every if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        self.takes_all = any(p.kind == p.VAR_KEYWORD for p in every)
        self.positional = [p for p in named if p.kind == p.POSITIONAL_ONLY]
        self.asked = [p.name for p in named if p.name not in SUPPLIED]
        self.required = {p.name for p in named if p.default is p.empty and p.name not in SUPPLIED}
        self.seed, self.replication, rng = (any(p.name == word for p in named) for word in SUPPLIED)
        self.new_rng = self.find_rng() if rng else None

    def find_rng(self) -> Any:
        if importlib.util.find_spec("numpy") is None:
            raise Mistake(f"{self.name} asks for rng, a NumPy generator, but {sys.executable} has no NumPy: "
                          "install it, or ask for seed")
        return importlib.import_module("numpy.random").default_rng

    def call(self, request: dict[str, Any]) -> object:
        given = request["params"]
        if not given.keys() >= self.required:
            raise self.lacking(list(given))
        arguments = given if self.takes_all else {name: given[name] for name in self.asked if name in given}
        if self.seed:
            arguments["seed"] = request["seed"]
        if self.replication:
            arguments["replication"] = request["replication"]
        if self.new_rng is not None:
            arguments["rng"] = self.new_rng(request["seed"])
        if self.positional:
            first = [arguments.pop(p.name, p.default) for p in self.positional]
            return self.function(*first, **arguments)
        return self.function(**arguments)

    def lacking(self, given: list[str]) -> Mistake:
        spare = [name for name in given if name not in self.asked] + list(SUPPLIED)
        names = [f'"{name}"{near_miss(name, spare)}' for name in sorted(self.required.difference(given))]
        each = "it" if len(names) == 1 else "each"
        return Mistake(f"{self.name} asks for {' and '.join(names)}, which the study does not give: "
                       f"add {each} to params, sweep or inputs, or give {each} a default")


@functools.lru_cache(maxsize=1 << 14)
def label(name: str) -> str:
    return json.dumps(name) + ":"


def members(value: Any) -> Mapping[Any, object] | None:
    """The named parts of a dict, dataclass or named tuple."""
    if isinstance(value, Mapping):
        return value
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value))
    if hasattr(type(value), "__dataclass_fields__"):
        return {field.name: getattr(value, field.name) for field in sys.modules["dataclasses"].fields(value)}
    return None


def number(value: Any) -> str | None:
    """A metric's value as the protocol spells it, or None for what is no metric."""
    if value is None:
        return "null"
    if isinstance(value, (str, bytes, complex)) or getattr(value, "ndim", 0) != 0:
        return None
    try:
        return repr(float(value))
    except (TypeError, ValueError):
        return None


def flatten(parts: Mapping[Any, object], prefix: str, metrics: list[str], others: list[str]) -> None:
    for key, value in parts.items():
        name = f"{prefix}{key}"
        if type(value) is float or type(value) is int:
            metrics.append(f"{label(name)}{value!r}")
        elif (inner := members(value)) is not None:
            if name.count(".") > 100:
                raise Mistake(f"the function's answer is nested too deeply, or holds itself: {RETURNS}")
            flatten(inner, name + ".", metrics, others)
        elif (text := number(value)) is not None:
            metrics.append(label(name) + text)
        else:
            others.append(f'"{name}" is of type {type(value).__name__}')


def encode(result: object) -> str:
    if type(result) is float:
        return f'{{"value":{result!r}}}\n'
    parts = result if type(result) is dict else members(result)
    metrics: list[str] = []
    others: list[str] = []
    flatten({"value": result} if parts is None else parts, "", metrics, others)
    if metrics or not others:
        return f"{{{','.join(metrics)}}}\n"
    if inspect.isgenerator(result):
        result.close()
        raise Mistake("the function is a generator, as it uses yield: name one that runs the whole simulation, "
                      "and returns its metrics")
    if inspect.iscoroutine(result) or inspect.isasyncgen(result):
        if inspect.iscoroutine(result):
            result.close()
        raise Mistake("the function is a coroutine (async def): name a plain one that calls it with asyncio.run")
    what = f"it is of type {type(result).__name__}" if parts is None else ", ".join(others[:5])
    raise Mistake(f"the function's answer has no metric, as {what}: lists, arrays and text are not metrics; {RETURNS}")


def explain(error: BaseException) -> str:
    """The error's own line, then the user's part of its traceback."""
    import traceback

    if isinstance(error, Mistake):
        return str(error)
    report = traceback.TracebackException.from_exception(error)
    machinery = (__file__, importlib.__file__)
    report.stack[:] = [f for f in report.stack if f.filename not in machinery and "<frozen importlib" not in f.filename]
    text = "".join(report.format()).replace(FOLDER + os.sep, "").rstrip()
    if isinstance(error, SystemExit):
        return f"the Python code called sys.exit({error.code!r}): return the metrics, or raise an exception; " \
               f'a script\'s own work belongs under if __name__ == "__main__"\n{text}'
    if isinstance(error, ModuleNotFoundError):
        text += f"\nif the module is your own, list it under files; otherwise install it for {sys.executable}"
    elif isinstance(error, FileNotFoundError):
        text += "\na file that the function reads must be listed under files"
    return f"the Python code raised {type(error).__name__}\n{text}"


def failure(error: BaseException) -> str:
    text = explain(error)
    if len(text) > 2 * FAILURE_END:
        text = f"{text[:FAILURE_END]}\n…\n{text[-FAILURE_END:]}"
    return json.dumps({FAILURE_KEY: text}) + "\n"


def take_streams() -> tuple[int, BinaryIO]:
    """Moves the protocol off descriptors 0 and 1, which then are empty input and the log."""
    requests, answers = os.dup(0), open(os.dup(1), "wb", 1 << 16)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    return requests, answers


def serve(requests: int, answers: BinaryIO, answer: Callable[[str], str]) -> None:
    """Answers each line. Sending several answers at once spares Croupier a wake-up for each."""
    # The first newline ends any line that the interpreter's start left open.
    answers.write(f"\n{json.dumps({READY_KEY: True})}\n".encode())
    answers.flush()
    rest = b""
    while chunk := os.read(requests, 1 << 20):
        whole, _, rest = (rest + chunk).rpartition(b"\n")
        due = time.monotonic() + HOLD_SECONDS
        for line in whole.decode().split("\n") if whole else ():
            answers.write(answer(line).encode())
            if (now := time.monotonic()) > due:
                answers.flush()
                due = now + HOLD_SECONDS
        answers.flush()


def main() -> None:
    requests, answers = take_streams()
    faulthandler.enable()
    place, _, name = sys.argv[1].rpartition(":")
    sys.argv = [place]
    seeder = Seeder()
    sys.meta_path.insert(0, seeder)
    seeder.seed(0)
    try:
        caller = Caller(load(place, name), name)
    except BaseException as error:
        refusal = failure(error)
        return serve(requests, answers, lambda _: refusal)
    # What the imports made stays, so the collector need not go through it again.
    gc.freeze()
    decode = json.JSONDecoder().raw_decode

    def answer(line: str) -> str:
        request = decode(line)[0]
        try:
            seeder.seed(request["seed"])
            return encode(caller.call(request))
        except BaseException as error:
            return failure(error)

    serve(requests, answers, answer)


if __name__ == "__main__":
    main()
