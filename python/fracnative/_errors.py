"""The exit statuses of the command line, as exceptions and warnings."""

import sys
import warnings
from types import FrameType


class InputError(ValueError):
    """The problem is wrong. The message says what, where and how to fix it; `key` is the key at fault, if any."""

    __module__ = "fracnative"

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class SolverError(RuntimeError):
    """A solver broke down, or memory or the disk ran out."""

    __module__ = "fracnative"


class MissingLibraryError(RuntimeError):
    """A native library that this call needs is not installed. The message has the line that installs it."""

    __module__ = "fracnative"


class ProblemWarning(UserWarning):
    """Something about the problem or its result deserves a look. `code` is its name in the report's warning_codes."""

    __module__ = "fracnative"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code


class AccuracyWarning(ProblemWarning):
    """There is a result, but it misses the tolerance or the accuracy."""

    __module__ = "fracnative"


def bad(key: str, reason: str) -> InputError:
    """An error in the form that the library gives its own."""
    return InputError(f"{key}: {reason}", key)


def warn(warning: ProblemWarning) -> None:
    """Issues a warning at the user's line, however deep in the package it arose."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)
