"""Turns a function into files that any Python can run without this package.

What a worker can import is pickled by name, and the rest by value. The same function gives the same bytes in
every process, so that a study can start from an earlier result.
"""

from __future__ import annotations

import dataclasses
import dis
import enum
import functools
import inspect
import io
import linecache
import os
import pickle
import pkgutil
import random
import sys
import types
import typing
from typing import Any, Callable, Iterator

from . import _loader, _modules
from ._errors import StudyError, warn

STEM = "_croupier_function"

_PROTOCOL = 4
_CODE_FIELDS = [f"co_{name}" for name in """
    argcount posonlyargcount kwonlyargcount nlocals stacksize flags firstlineno code consts names varnames
    freevars cellvars name qualname exceptiontable""".split()]
_CODE_FIELDS.append("co_linetable" if sys.version_info >= (3, 10) else "co_lnotab")
# Python makes these again with the class.
_REMADE = {"__dict__", "__weakref__", "__slotnames__", "_abc_impl"}
_CELL = getattr(types, "CellType")
_CACHED = type(functools.lru_cache(len))


@dataclasses.dataclass
class _Variable:
    """Is pickled as its value, and names that value in an error."""

    name: str
    value: object


def _nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _nested(constant)


def _operands(code: types.CodeType, *operations: str) -> list[str]:
    return sorted({i.argval for part in _nested(code) for i in dis.get_instructions(part) if i.opname in operations})


def _submodules(module: object, names: set[str]) -> Iterator[types.ModuleType]:
    """Finds the likes of scipy.stats, which importing scipy alone may not bring."""
    if isinstance(module, types.ModuleType):
        for name in sorted(names):
            submodule = sys.modules.get(f"{module.__name__}.{name}")
            if submodule is not None and submodule.__name__ == f"{module.__name__}.{name}":
                yield submodule
                yield from _submodules(submodule, names)


def _singletons() -> dict[int, tuple[types.ModuleType, str]]:
    """Gives the objects for which a copy will not do. The global generators are those that a worker seeds."""
    names = {"random": ["_inst"], "numpy.random.mtrand": ["_rand"], "sys": ["stdout", "stderr"], "os": ["environ"]}
    names["dataclasses"] = [name for name, item in vars(dataclasses).items() if type(item).__module__ == "dataclasses"]
    return {id(getattr(sys.modules[module], name)): (sys.modules[module], name)
            for module in names if module in sys.modules for name in names[module]}


def _is_generator(value: object) -> bool:
    kind = type(value)
    return isinstance(value, random.Random) or (
        kind.__module__.startswith("numpy.random") and kind.__name__ in ("Generator", "RandomState"))


class _Pickler(pickle._Pickler):
    """Builds on the pickler written in Python, since the one in C cannot be made to sort a set."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, _PROTOCOL)
        self.modules: set[str] = set()
        self.lines: dict[str, dict[int, str]] = {}
        self.generators: list[str] = []
        self.trail: list[str] = []
        self.has_bytecode = False
        self._file_names: dict[str, str] = {}
        self._scopes: dict[int, dict[str, Any]] = {}
        self._texts: dict[str, str] = {}
        self._singletons = _singletons()
        self._importable = functools.lru_cache(None)(_modules.importable)

    def persistent_id(self, obj: Any) -> str | None:
        return obj.__name__ if isinstance(obj, types.FunctionType) and obj.__globals__ is vars(_loader) else None

    def save(self, obj: Any, save_persistent_id: bool = True) -> None:
        if type(obj) is _Variable:
            self.trail.append(obj.name)
            self.save(obj.value)
            self.trail.pop()
            return
        if type(obj) is str:  # Whether equal strings are one object is an accident of the process.
            obj = self._texts.setdefault(obj, obj)
        getattr(super(), "save")(obj, save_persistent_id)

    def save_global(self, obj: Any, name: str | None = None) -> None:
        module = getattr(pickle, "whichmodule")(obj, name or obj.__qualname__)
        if not self._importable(module):
            raise pickle.PicklingError(f"it is known only by its name in {module}, which a worker cannot import")
        self.modules.add(module)
        getattr(super(), "save_global")(obj, name)

    def reducer_override(self, obj: Any) -> Any:
        kind = type(obj)
        if id(obj) in self._singletons:
            return getattr, self._singletons[id(obj)]
        if isinstance(obj, types.FunctionType):
            if not self._by_name(obj):
                return self._function(obj)
            self.modules.add(obj.__module__)
        if isinstance(obj, type) and obj.__module__ != "builtins" and not self._by_name(obj):
            return self._class(obj)
        if isinstance(obj, types.ModuleType):
            if obj.__name__.partition(".")[0] in ("__main__", __package__):
                raise pickle.PicklingError(f"a worker does not have the module {obj.__name__}")
            self.modules.add(obj.__name__)
            return _loader.make_module, (obj.__name__,)
        if isinstance(obj, types.CodeType):
            return self._code(obj)
        if kind is _CELL:
            try:
                return _loader.make_cell, (), {"cell_contents": obj.cell_contents}, None, None, _loader.fill
            except ValueError:  # Its variable has no value yet.
                return _loader.make_cell, ()
        if kind in (set, frozenset):
            return kind, (sorted(obj, key=repr),)
        if kind is _CACHED and not self._by_name(obj):
            return _loader.make_cached, (obj.__wrapped__, obj.cache_parameters())
        if kind in (staticmethod, classmethod):
            return kind, (obj.__func__,)
        if kind is property:
            return kind, (obj.fget, obj.fset, obj.fdel, obj.__doc__)
        if kind is functools.cached_property:
            return kind, (obj.func,), {"attrname": obj.attrname}
        if isinstance(obj, types.MappingProxyType):
            return _loader.make_proxy, (dict(obj),)
        if kind is typing.TypeVar and not self._importable(obj.__module__):
            return kind, (obj.__name__,)
        if _is_generator(obj):
            self.generators.append(self.trail[-1] if self.trail else "an argument of the function")
        return NotImplemented

    def _by_name(self, obj: Any) -> bool:
        found: object = sys.modules.get(obj.__module__)
        for part in obj.__qualname__.split("."):
            found = getattr(found, part, None)
        return found is obj and self._importable(obj.__module__)

    def _function(self, function: types.FunctionType) -> Any:
        code, scope = function.__code__, function.__globals__
        used = {name: scope[name] for name in _operands(code, "LOAD_GLOBAL", "LOAD_NAME") if name in scope}
        self.modules.update(name for name in _operands(code, "IMPORT_NAME") if name)
        if scope.get("__package__") and _operands(code, "IMPORT_NAME"):  # It may import from its own package.
            self.modules.add(scope["__package__"])
        names = {name for part in _nested(code) for name in part.co_names}
        submodules = [module for value in used.values() for module in _submodules(value, names)]
        attributes = {name: getattr(function, name) for name in ("__name__", "__qualname__", "__module__")}
        for name in ("__defaults__", "__kwdefaults__"):
            attributes[name] = _Variable(f"a default argument of {function.__name__}", getattr(function, name))
        attributes.update(vars(function))
        # Functions of one module share their globals in the worker too.
        shared = self._scopes.setdefault(id(scope), {name: scope.get(name) for name in ("__name__", "__package__")})
        cells = tuple(_Variable(f"the variable {name!r} of {function.__name__}", cell)
                      for name, cell in zip(code.co_freevars, function.__closure__ or ()))
        variables = {name: _Variable(f"the variable {name!r} of {function.__name__}", used[name]) for name in used}
        return (_loader.make_function, (code, shared, cells or None), (variables, attributes, submodules),
                None, None, _loader.fill_function)

    def _code(self, code: types.CodeType) -> Any:
        self.has_bytecode = True
        # A notebook names a cell by its count or its kernel's process, and a script's folder may move.
        file = code.co_filename
        is_file = os.path.isfile(file) and "ipykernel" not in file
        label = os.path.basename(file) if is_file else f"<source of {code.co_name}>"
        if file not in self._file_names:
            taken = label in self._file_names.values()
            self._file_names[file] = f"{label} ({len(self._file_names)})" if taken else label
        name = self._file_names[file]
        # A lambda's line may hold the call of run, whose other arguments are no part of the model.
        if not code.co_name.startswith("<"):
            last = max((line for _, line in dis.findlinestarts(code) if line), default=0)
            for number in range(code.co_firstlineno, last + 1):
                line = linecache.getline(file, number)
                if line:
                    self.lines.setdefault(name, {})[number] = line
        fields = {field: getattr(code, field) for field in _CODE_FIELDS if hasattr(code, field)}
        return _loader.make_code, ({**fields, "co_filename": name},)

    def _class(self, cls: type) -> Any:
        if not cls.__flags__ & 1 << 9:  # Not a heap type, so it was written in C.
            return NotImplemented
        attributes = {name: value for name, value in vars(cls).items()
                      if name not in _REMADE and not isinstance(value, types.MemberDescriptorType)}
        body = {name: attributes.pop(name) for name in ("__module__", "__doc__", "__slots__", "__orig_bases__")
                if name in attributes}
        body["__qualname__"] = cls.__qualname__
        if issubclass(cls, enum.Enum):
            body.update({name: member.value for name, member in cls.__members__.items()})
            attributes = {name: value for name, value in attributes.items() if name not in body and name != "__new__"
                          and not (name.startswith("_") and name.endswith("_") and not name.endswith("__"))}
        state = {name: _Variable(f"the attribute {cls.__name__}.{name}", value) for name, value in attributes.items()}
        if issubclass(cls, enum.Enum) and "__init__" in attributes:
            body["__init__"] = attributes["__init__"]
        return _loader.make_class, (type(cls), cls.__name__, cls.__bases__, body), state, None, None, _loader.fill


def _arguments_named(function: Callable[..., Any]) -> list[_Variable]:
    if not isinstance(function, functools.partial):
        return []
    arguments = {**{str(i + 1): value for i, value in enumerate(function.args)}, **function.keywords}
    return [_Variable(f"the argument {name} of the partial", value) for name, value in arguments.items()]


def ship(function: Callable[..., Any], name: str, hidden: str | None) -> dict[str, bytes]:
    """Gives files by their paths. STEM.py has the function as `name`, and keeps the parameter `hidden` from it."""
    file = io.BytesIO()
    pickler = _Pickler(file)
    try:
        # A partial's arguments come first, so that an error can name them.
        pickler.dump((_arguments_named(function), function))
    except Exception as error:  # A __reduce__ may raise anything.
        culprit = pickler.trail[-1] if pickler.trail else repr(function)
        raise StudyError(
            f"{culprit} cannot be sent to another process: {error}\n"
            "  make it inside the function; open files, locks, connections and running generators cannot travel"
        ) from None
    _Pickler(file).dump(pickler.lines)
    if pickler.generators:
        warn(f"{pickler.generators[0]} holds a random generator, which each process copies, so replications will "
             "repeat each other; take the argument rng or seed instead")
    call = f"load({_loader.python_version() if pickler.has_bytecode else None!r})"
    if hidden and any(p.kind is p.VAR_KEYWORD for p in inspect.signature(function).parameters.values()):
        call = f"without({hidden!r}, {call})"
    loader = (pkgutil.get_data(__name__, "_loader.py") or b"") + f"\n\n{name} = {call}\n".encode()
    return {f"{STEM}.py": loader, f"{STEM}.pickle": file.getvalue(), **_modules.sources(pickler.modules)}
