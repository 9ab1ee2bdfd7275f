"""Shows how far a long job is."""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

Progress: TypeAlias = bool | Callable[[str, float | None], object]

_QUIET_SECONDS, _SECONDS_BETWEEN_LOG_LINES = 2, 10


class Display:
    """One line that is redrawn in a terminal or a notebook; elsewhere a line now and then, as suits a log."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._start = time.monotonic()
        self._due: float = _QUIET_SECONDS
        self._width = 0

    def show(self, state: dict[str, Any]) -> None:
        """Takes the answer of a running job."""
        stage = state["stage"] if state["t"] is None else f"{state['stage']}, t = {state['t']:.4g}"
        seconds = time.monotonic() - self._start
        if callable(self._progress):
            self._progress(stage, state["fraction"])
        elif self._progress and seconds >= self._due and sys.stderr is not None:
            line = f"[{seconds:.0f} s] {stage}" + ("" if state["fraction"] is None else f", {state['fraction']:.0%}")
            if sys.stderr.isatty() or "ipykernel" in sys.modules:
                print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
                self._width, self._due = len(line), seconds + 0.25
            else:
                print(line, file=sys.stderr, flush=True)
                self._due = seconds + _SECONDS_BETWEEN_LOG_LINES

    def clear(self) -> None:
        """Removes the line."""
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
