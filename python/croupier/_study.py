"""Turns a function, a dict or a path, with keyword arguments, into what the binary reads."""

from __future__ import annotations

import dataclasses
import functools
import json
import keyword
import math
import numbers
import os
import re
import shutil
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, Callable, Union

from . import _ship
from ._errors import StudyError

Model = Union[Callable[..., Any], Mapping[str, Any], str, "os.PathLike[str]"]

MODEL_KEYS = ("inputs", "correlation", "files", "timeout", "interpreter")
# A study reads "1/2" as a number even in quotes. Led by a reference to this empty parameter, it is text.
EMPTY = "_croupier_empty"

_MOST_VALUES = 1_000_000
_NAME = re.compile(r"(?<![\w.])[A-Za-z_][A-Za-z0-9_]*\b(?!\s*\()")
_KEYWORDS = {"and", "or", "not", "if", "then", "else", "true", "false", "pi", "inf"}


class Expression(str):
    """A parameter's value that the study works out, such as Expression("rate / servers")."""


@dataclasses.dataclass
class Study:
    """A study as it was when it was given, so that it can be run again for its samples."""

    arguments: list[str]
    text: bytes = b""
    supplied: dict[str, bytes] = dataclasses.field(default_factory=dict)
    folder: str = dataclasses.field(default_factory=os.getcwd)


def own_python_folder() -> str | None:
    """Gives the folder in which `python3` is this interpreter, if there is one."""
    folder = os.path.dirname(sys.executable)
    found = shutil.which("python3", path=folder)
    return folder if found and os.path.samefile(found, sys.executable) else None


def _plain(value: Any, place: str) -> Any:
    """Gives what JSON can hold in place of arrays, ranges, paths and the like."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        return _plain(value.to_dict("records"), place)
    if hasattr(value, "tolist"):
        return _plain(value.tolist(), place)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, Decimal)):
        if not math.isfinite(value):
            raise StudyError(f"{place} is {value}, but a study's numbers are finite")
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item, f"{place}.{key}" if place else key) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        if isinstance(value, (set, frozenset)):
            value = sorted(value, key=lambda item: (isinstance(item, str), item))
        items = [_plain(item, place) for _, item in zip(range(_MOST_VALUES + 1), value)]
        if len(items) > _MOST_VALUES:
            raise StudyError(f"{place} has more than {_MOST_VALUES:,} values")
        return items
    raise StudyError(f"{place} is of the type {type(value).__name__}, but a study holds numbers and text\n"
                     "  bind anything else to the function with functools.partial")


def _mapping(value: object) -> dict[str, Any]:
    """Leaves a value of the wrong shape for the binary to refuse."""
    return value if isinstance(value, dict) else {}


def _keep_values(study: dict[str, Any]) -> bool:
    """Rewrites the parameters' values so that a function gets them as they are. Says whether that took EMPTY."""
    points, sweep = study.get("points"), _mapping(study.get("sweep"))
    tables = [_mapping(study.get("params")), _mapping(_mapping(study.get("compare")).get("baseline"))]
    tables += map(_mapping, points if isinstance(points, list) else [])
    names = _KEYWORDS.union(sweep, _mapping(_mapping(points).get("ranges")), *tables)
    guarded = False

    def keep(name: str, value: Any) -> Any:
        nonlocal guarded
        if isinstance(value, bool):
            return int(value)
        if value is None or isinstance(value, (list, dict)):
            raise StudyError(f"the parameter {name!r} must be a number or text, but is {value!r:.60}\n"
                             "  list values to try under sweep, or bind it to the function with functools.partial")
        if not isinstance(value, str) or isinstance(value, Expression):
            return value
        if "${" in value or not value or value.isidentifier() and value.lower() not in _KEYWORDS:
            return value.replace("${", "$${")
        has_stranger = any(word not in names and word.lower() not in _KEYWORDS for word in _NAME.findall(value))
        if has_stranger and "`" not in value and "file" not in _mapping(points):
            return value
        guarded = True
        return f"${{{EMPTY}}}{value}"

    for table in tables:
        table.update({name: keep(name, value) for name, value in table.items()})
    for name, values in sweep.items():
        if isinstance(values, list):
            sweep[name] = [keep(name, value) for value in values]
    if guarded:
        study["params"] = {**_mapping(study.get("params")), EMPTY: ""}
    return guarded


def _piped(study: dict[str, Any], supplied: dict[str, bytes]) -> Study:
    return Study(["-"], json.dumps(study).encode(), supplied)


def _of_function(function: Callable[..., Any], keys: dict[str, Any], local: bool) -> Study:
    if "model" in keys:
        raise StudyError(f"the function is the model, so leave out model=; its keys are {', '.join(MODEL_KEYS)}")
    model = {key: keys.pop(key) for key in MODEL_KEYS if key in keys}
    inner = function
    while isinstance(inner, functools.partial):
        inner = inner.func
    name = str(getattr(inner, "__name__", type(inner).__name__))
    if not (name.isascii() and name.isidentifier()) or keyword.iskeyword(name):
        name = "function"
    supplied = _ship.ship(function, name, EMPTY if _keep_values(keys) else None)
    files = model.get("files", [])
    model["files"] = [*supplied, *(files if isinstance(files, list) else [files])]
    if local and not own_python_folder():
        model.setdefault("interpreter", sys.executable)
    model = {"kind": "python", "function": f"{_ship.STEM}.py:{name}", **model}
    return _piped({"name": name, **keys, "model": model}, supplied)


def _of_dict(given: Mapping[str, Any], keys: dict[str, Any]) -> Study:
    study = _plain(given, "")
    for key, value in keys.items():
        if key in MODEL_KEYS:
            study["model"] = {**_mapping(study.get("model")), key: value}
        elif key == "params" and isinstance(value, dict):
            study[key] = {**_mapping(study.get(key)), **value}
        else:
            study[key] = value
    for key, rival in (("replications", "precision"), ("precision", "replications")):
        if key in keys and rival not in keys:
            study.pop(rival, None)
    return _piped(study, {})


def _of_path(path: str, keys: dict[str, Any]) -> Study:
    arguments = [os.path.join(".", path) if path.startswith("-") else path]
    for key, value in keys.items():
        if key in ("seed", "replications"):
            arguments.append(f"--{key}={value}")
        elif key == "params" and isinstance(value, dict):
            arguments += [f'--set={name}="{item}"' if isinstance(item, str) else f"--set={name}={json.dumps(item)}"
                          for name, item in value.items()]
        else:
            raise StudyError(f"{key}= cannot change a study file: only seed, replications and params can\n"
                             "  edit the file, or give the study as a dict")
    return Study(arguments)


def prepare(model: Model, keys: Mapping[str, Any], local: bool) -> Study:
    plain = _plain({key: value for key, value in keys.items() if value is not None}, "")
    if isinstance(model, (str, os.PathLike)):
        return _of_path(os.fspath(model), plain)
    if isinstance(model, Mapping):
        return _of_dict(model, plain)
    if callable(model):
        return _of_function(model, plain, local)
    raise StudyError(f"a study is a function, a dict or a file's path, but this is of the type {type(model).__name__}\n"
                     "  pass the function itself, without calling it")
