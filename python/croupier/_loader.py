"""Rebuilds a function that the croupier package has pickled.

This file travels with the study, so it imports only the standard library.
"""

from __future__ import annotations

import functools
import importlib
import linecache
import os
import pickle
import sys
import types
from typing import Any, Callable


def python_version() -> str:
    return f"{sys.implementation.name} {sys.version_info[0]}.{sys.version_info[1]}"


def make_module(name: str) -> types.ModuleType:
    return importlib.import_module(name)


def make_code(fields: dict[str, Any]) -> types.CodeType:
    return make_code.__code__.replace(**fields)


def make_cell() -> Any:
    return getattr(types, "CellType")()


def make_function(code: types.CodeType, scope: dict[str, Any], cells: Any) -> types.FunctionType:
    scope.setdefault("__builtins__", __builtins__)
    return types.FunctionType(code, scope, None, None, cells)


def fill_function(function: types.FunctionType, state: tuple[dict[str, Any], dict[str, Any], object]) -> None:
    used, attributes, _submodules = state
    function.__globals__.update(used)
    fill(function, attributes)


def make_class(meta: Any, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
    namespace = meta.__prepare__(name, bases)
    for key, value in body.items():
        namespace[key] = value
    return meta(name, bases, namespace)


def fill(target: object, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        setattr(target, name, value)


def make_cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def make_proxy(mapping: dict[Any, Any]) -> Any:
    return types.MappingProxyType(mapping)


def without(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """Keeps one parameter from a function that takes them all."""
    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        kwargs.pop(name, None)
        return function(*args, **kwargs)
    return call


class Unpickler(pickle.Unpickler):
    def persistent_load(self, name: str) -> Any:
        return globals()[name]


def load(version: str | None) -> Any:
    """Reads the pickle beside this file: the function, then the source lines that tracebacks quote."""
    if version and version != python_version():
        raise RuntimeError(
            f"the function was sent as the bytecode of {version}, but {sys.executable} is {python_version()}; "
            "name the same version with interpreter=, or move the function to a module that does not import croupier")
    path = os.path.abspath(__file__)
    sys.path.insert(0, os.path.dirname(path))
    with open(os.path.splitext(path)[0] + ".pickle", "rb") as file:
        _arguments, function = Unpickler(file).load()
        sources = pickle.load(file)
    for name, numbered in sources.items():
        lines = [numbered.get(number + 1, "\n") for number in range(max(numbered))]
        linecache.cache[name] = (0, None, lines, name)
    return function
