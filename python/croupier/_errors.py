"""What the package raises, and what it warns with."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Error(Exception):
    """Croupier could not do what was asked."""


class StudyError(Error, ValueError):
    """The study, its data or an option was refused, or the function cannot be sent to another process."""


class ReplicationError(Error):
    """A replication failed. `result` holds every point, including those that did not fail."""

    result: Result


class StudyWarning(UserWarning):
    """A result needs care, or is not all that was asked for."""


def warn(message: str) -> None:
    """Warns at the caller's line, however deep in the package this is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, StudyWarning, stacklevel=level)
