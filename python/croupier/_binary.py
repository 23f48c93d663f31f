"""Finds the croupier binary, which does all the work."""

from __future__ import annotations

import functools
import os
import shutil

_NAME = "croupier.exe" if os.name == "nt" else "croupier"


def find() -> str:
    """Returns the absolute path of CROUPIER_BIN, or else of the package's own binary, or else of the one on PATH.

    Raises FileNotFoundError if there is none.
    """
    chosen = os.environ.get("CROUPIER_BIN")
    if chosen:
        path = shutil.which(chosen)
        if path is None:
            raise FileNotFoundError(f"CROUPIER_BIN is {chosen!r}, which is not a program: correct it, or unset it")
    else:
        path = _installed() or shutil.which(_NAME)
        if path is None:
            raise FileNotFoundError(
                "no croupier binary came with this package, and none is on PATH: "
                "install the package with pip, or set CROUPIER_BIN to the binary's path"
            )
    return os.path.abspath(path)


@functools.lru_cache(maxsize=None)
def _installed() -> str | None:
    """The wheel's binary is its command, so it lies where the installer puts commands, which need not be on PATH."""
    from importlib import metadata  # Slow to import, and often not needed.

    for package in metadata.distributions(name="croupier"):
        recorded = [str(file) for file in package.files or [] if file.name == _NAME]
        # `pip install --target` moves commands to bin after it has recorded them.
        for file in [os.path.join("bin", _NAME), *recorded]:
            path = str(package.locate_file(file))
            if os.path.isfile(path):
                return path
    return None
