"""Runs the library's jobs. They work on threads of their own, so that the caller's can take Ctrl-C at any time."""

import atexit
import contextvars
import ctypes
import itertools
import json
import os
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library, _shims
from ._arguments import Arguments
from ._errors import AccuracyWarning, InputError, MissingLibraryError, ProblemWarning, SolverError, warn
from ._functions import Function
from ._progress import Display, Progress

_POLL_SECONDS = 0.05

_numbers = itertools.count(1)

# The jobs that may be running, by number, and those of them that nobody waits for any more.
_running: dict[int, "Job"] = {}
_interrupted: set[int] = set()
_ending = threading.Event()

# Within a user's function: the targets of the jobs that wait for it.
_waiting_targets: contextvars.ContextVar[tuple["Job | None", ...]] = contextvars.ContextVar("targets", default=())


class Job:
    """A fracnative_job, which is freed with this object."""

    answer: dict[str, Any]
    status = _library.RUNNING
    handle = 0

    # While it runs: the caller's context variables, the thread that is in a function, and that function's exception.
    context: contextvars.Context | None = None
    caller: int | None = None
    error: BaseException | None = None

    def __init__(self, functions: dict[int, Function], progress: Progress) -> None:
        self.library = _library.library()
        self.functions, self.progress = functions, progress

    def __del__(self, is_current: Any = _library.is_current) -> None:
        if self.handle and is_current(self.library):
            self.library.fracnative_free(self.handle)

    def array(self, name: str) -> NDArray[Any]:
        """An array of the answer, without a copy. It keeps this job alive."""
        found = _library.CArray()
        self.library.fracnative_answer_array(self.handle, self.answer[name]["$array"], found)
        return np.asarray(_Memory(self, found))

    def interrupt(self) -> None:
        """Asks the job to stop, and with it a user's function that is under way."""
        self.context = None
        self.library.fracnative_cancel(self.handle)
        if (thread := self.caller) is not None:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt))


class _Memory:
    def __init__(self, owner: Job, array: _library.CArray) -> None:
        self.owner = owner
        self.__array_interface__ = {
            "version": 3,
            "data": (array.data, False),
            "shape": (array.rows, array.columns) if array.columns else (array.rows,),
            "typestr": _library.TYPES[array.type],
        }


def run(
    target: Job | None,
    operation: str,
    given: Mapping[str, Any] | Arguments | None = None,
    progress: Progress = True,
    quick: bool = False,
) -> Job:
    """Runs an operation to its end, and raises its failure. A `quick` one runs on this thread."""
    if target is not None and target in _waiting_targets.get():
        raise InputError("a function cannot use the model or the result that is calling it; make a second Model")
    arguments = given if isinstance(given, Arguments) else Arguments(given or {})
    job = Job(target.functions | arguments.functions, target.progress) if target else Job(arguments.functions, progress)
    if job.functions:
        job.context = contextvars.copy_context()
        job.context.run(_waiting_targets.set, (*_waiting_targets.get(), target))
    arrays = (_library.CArray * len(arguments.arrays))(*map(_describe, arguments.arrays)) if arguments.arrays else None
    library, number = job.library, next(_numbers)
    _drop_stopped()
    _running[number] = job
    try:
        _leave_if_ending()
        job.handle = library.fracnative_start(
            target.handle if target else 0,
            operation.encode(),
            arguments.json,
            arrays,
            len(arguments.arrays),
            _callback,
            number,
        )
        job.status = library.fracnative_wait(job.handle, -1 if quick else _POLL_SECONDS)
        if job.status == _library.RUNNING:
            _follow(job)
    except BaseException:
        job.interrupt()
        _interrupted.add(number)
        raise
    del _running[number]
    job.context = None
    _leave_if_ending()
    job.answer = json.loads(library.fracnative_answer(job.handle).decode())
    if job.status not in (_library.DONE, _library.NOT_REACHED):
        raise _failure(job)
    return job


def issue_warnings(job: Job) -> None:
    """Issues the warnings of an answer. With a missed tolerance they say why, so they make one AccuracyWarning."""
    texts, codes = job.answer["warnings"], job.answer["warning_codes"]
    if job.status == _library.NOT_REACHED:
        warn(AccuracyWarning(" ".join(texts) or "The result misses its tolerance.", codes[-1] if codes else None))
    else:
        for text, code in zip(texts, codes, strict=True):
            warn(ProblemWarning(text, code))


def _describe(array: NDArray[Any]) -> _library.CArray:
    columns = array.shape[1] if array.ndim > 1 else 0
    return _library.CArray(array.ctypes.data, len(array), columns, array.dtype.kind == "c")


def _follow(job: Job) -> None:
    display = Display(job.progress)
    try:
        while job.status == _library.RUNNING:
            state = json.loads(job.library.fracnative_answer(job.handle))
            if "stage" in state:
                display.show(state)
            job.status = job.library.fracnative_wait(job.handle, _POLL_SECONDS)
    finally:
        display.clear()


def _failure(job: Job) -> BaseException:
    error, job.error = job.error, None
    message = job.answer["message"]
    if error is not None:
        return error
    if job.status == _library.BAD_INPUT:
        return InputError(message, job.answer["key"])
    if job.status == _library.MISSING_LIBRARY:
        library = job.answer.get("library")
        return _shims.missing(library, job.answer["reason"]) if library else MissingLibraryError(message)
    return SolverError(message)


def _evaluate(number: int, function: int, count: int, arguments: int, uniform: int, values: int) -> int:
    job = _running.get(number)
    if job is None or (context := job.context) is None:
        return 1
    try:
        try:
            job.caller = threading.get_ident()
            context.run(job.functions[function].evaluate, count, arguments, uniform, values)
        finally:
            job.caller = None
    except BaseException as error:
        job.error = error
        return 1
    return 0


_callback = _library.Callback(_evaluate)


def _drop_stopped() -> None:
    for number in list(_interrupted):
        job = _running.get(number)
        if job is None or job.library.fracnative_wait(job.handle, 0) != _library.RUNNING:
            _running.pop(number, None)
            _interrupted.discard(number)


def _leave_if_ending() -> None:
    """Ends a daemon thread quietly."""
    if _ending.is_set() and threading.current_thread() is not threading.main_thread():
        raise SystemExit


@atexit.register
def _stop_all() -> None:
    """No job may call into an interpreter that is ending, nor be in a BLAS that is being unloaded."""
    _ending.set()
    jobs = list(_running.values())
    for job in jobs:
        job.interrupt()
    for job in jobs:
        while job.library.fracnative_wait(job.handle, _POLL_SECONDS) == _library.RUNNING:
            pass


os.register_at_fork(after_in_child=_running.clear)
