"""Tells the caller's own modules, which travel with a function, from those that are installed."""

from __future__ import annotations

import ast
import importlib.machinery
import importlib.util
import site
import sys
import sysconfig
from pathlib import Path
from typing import Iterator


def _installed(path: Path) -> bool:
    roots = [sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"), site.getusersitepackages()]
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or any(
        Path(root).resolve() in path.resolve().parents for root in roots)


def _imports(source: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # Python reports it, if the file is ever imported.
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module


def _own_files(top: str) -> dict[str, Path]:
    """Gives the code of a top-level module or package by its path in the working folder, unless it is installed."""
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return {}
    if spec is None:
        return {}
    if spec.submodule_search_locations is None:
        path = Path(spec.origin or "")
        own = spec.has_location and path.is_file() and not _installed(path)
        return {top + "".join(path.suffixes): path} if own else {}
    suffixes = (".py", *importlib.machinery.EXTENSION_SUFFIXES)
    return {
        f"{top}/{path.relative_to(folder).as_posix()}": path
        for folder in map(Path, spec.submodule_search_locations) if not _installed(folder)
        for path in sorted(folder.rglob("*"))
        if path.name.endswith(suffixes) and path.is_file()
        and all(part.isidentifier() for part in path.relative_to(folder).parts[:-1])
    }


def importable(name: str | None) -> bool:
    """Says whether a worker can import the module. One that imports croupier is a script, like __main__."""
    module = sys.modules.get(name or "")
    if module is None or name == "__main__":
        return False
    file = getattr(module, "__file__", None)
    if file is None:
        return getattr(module, "__spec__", None) is not None
    if _installed(Path(file)):
        return True
    top = module.__name__.partition(".")[0]
    if not _own_files(top):
        return False
    return not file.endswith(".py") or all(
        imported.partition(".")[0] != __package__ for imported in _imports(Path(file).read_bytes()))


def sources(names: set[str]) -> dict[str, bytes]:
    """Gives the files of those modules that are the caller's own, and of all such that they import."""
    files: dict[str, bytes] = {}
    seen, waiting = {"__main__", __package__}, list(names)
    while waiting:
        top = waiting.pop().partition(".")[0]
        if top in seen:
            continue
        seen.add(top)
        for name, path in _own_files(top).items():
            files[name] = path.read_bytes()
            if name.endswith(".py"):
                waiting.extend(_imports(files[name]))
    return dict(sorted(files.items()))
