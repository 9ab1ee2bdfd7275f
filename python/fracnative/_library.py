"""Loads libfracnative, and declares what libfracnative.h does."""

import ctypes
import json
import os
import shutil
import threading
from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_void_p

from . import _shims
from ._errors import MissingLibraryError, SolverError

CALLBACK_FAILED, RUNNING, DONE, FAILED, BAD_INPUT, NOT_REACHED, MISSING_LIBRARY = range(-2, 5)
TYPES = ("<f8", "<c16", "<i4")


class CArray(ctypes.Structure):
    """fracnative_array."""

    _fields_ = [("data", c_void_p), ("rows", c_int64), ("columns", c_int32), ("type", c_int32)]


Callback = ctypes.CFUNCTYPE(c_int32, c_int64, c_int64, c_int64, c_void_p, c_int64, c_void_p)

_PROTOTYPES = {
    "start": (c_int64, [c_int64, c_char_p, c_char_p, POINTER(CArray), c_int32, Callback, c_int64]),
    "wait": (c_int32, [c_int64, c_double]),
    "answer": (c_char_p, [c_int64]),
    "answer_array": (c_int32, [c_int64, c_int32, POINTER(CArray)]),
    "cancel": (None, [c_int64]),
    "free": (None, [c_int64]),
}

_lock = threading.Lock()
_loaded: ctypes.CDLL | None = None
_inherited = False


def library() -> ctypes.CDLL:
    """This process's library. It loads on first use, and ctypes releases the GIL in each of its calls."""
    global _loaded
    if _loaded is None:
        with _lock:
            _loaded = _loaded or _load()
    return _loaded


def is_current(some: ctypes.CDLL) -> bool:
    """Whether a library may be called. That of the process from which this one was forked may not."""
    return some is _loaded


def _load() -> ctypes.CDLL:
    _check_processor()
    try:
        loaded = _open()
    except OSError as failure:
        raise MissingLibraryError(
            f"FracNative's own library does not load: {failure}. Build it on this machine: pip install PATH_OR_GIT_URL"
        ) from None
    for name, (result, parameters) in _PROTOTYPES.items():
        function = getattr(loaded, f"fracnative_{name}")
        function.restype, function.argtypes = result, parameters
    folders = json.dumps({"home": _shims.HOME, "preferred": _shims.preferred()})
    job = loaded.fracnative_start(0, b"shims", folders.encode(), None, 0, Callback(), 0)
    loaded.fracnative_wait(job, -1)
    loaded.fracnative_free(job)
    return loaded


def _open() -> ctypes.CDLL:
    global _inherited
    path = os.path.join(_shims.HOME, "libfracnative.so")
    if not _inherited:
        _inherited = True
        return ctypes.CDLL(path)

    # The threads of the inherited runtime did not survive the fork. A copy of the file starts a runtime of its own.
    # Its descriptor stays open, since the loader would take a later copy of the same name for this one.
    copy = ctypes.CDLL(None).memfd_create(b"libfracnative.so", 1)  # MFD_CLOEXEC; conda's os module lacks the call.
    if copy < 0:
        raise SolverError("this forked process cannot load FracNative; use multiprocessing.get_context('spawn')")
    with open(path, "rb") as source, open(copy, "wb", closefd=False) as target:
        shutil.copyfileobj(source, target)
    return ctypes.CDLL(f"/proc/self/fd/{copy}")


def _check_processor() -> None:
    """The runtime would abort the process on a processor that lacks what it was compiled for."""
    try:
        with open(os.path.join(_shims.HOME, "processor.txt")) as needed, open("/proc/cpuinfo") as processors:
            flags = next((line for line in processors if line.startswith("flags")), "")
            lacking = set(needed.read().split()) - set(flags.split())
    except OSError:
        return
    if lacking:
        raise MissingLibraryError(
            f"this build of FracNative needs a processor with {', '.join(sorted(lacking))}. "
            "Build it on this machine: pip install PATH_OR_GIT_URL"
        )


def _forget() -> None:
    global _loaded, _lock
    _loaded, _lock = None, threading.Lock()


os.register_at_fork(after_in_child=_forget)
