"""Stating and solving problems."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _jobs, _library
from ._arguments import Arguments
from ._errors import InputError, bad
from ._operator import Operator
from ._progress import Progress
from ._results import Fit, Solution, Sweep

Path: TypeAlias = str | os.PathLike[str]


class Mesh(dict[str, NDArray[Any]]):
    """A mesh's `points` and `cells`. It is also a dict of the two, so the key `mesh` takes it."""

    __module__ = "fracnative"

    @property
    def points(self) -> NDArray[np.float64]:
        """A row of coordinates for each node."""
        return self["points"]

    @property
    def cells(self) -> NDArray[np.int32]:
        """A row of nodes, counted from 0, for each cell."""
        return self["cells"]


class Model:
    """A problem to be solved many times. It keeps whatever the next solve can share.

    New times or orders keep everything, new data the factors, and new coefficients the mesh and its sparsity pattern.
    Threads that share a model take turns. A model can be pickled if its functions can, and survives a fork.

    Args:
        file: A problem file, whose single keys the keywords replace.
        threads: How many threads a solve may use; by default one for each core.
        progress: Whether a long solve shows progress on standard error; or a function of the stage and its finished
            fraction, which may be None.
        **keys: The keys of the problem file, with its tables as dicts. Those that each solve gives may be left out.
            A formula may be a function on arrays, `{"nodes": array}` or `{"cells": array}`. The mesh may be
            `{"points": ..., "cells": ...}` or a `meshio.Mesh`, and a matrix a SciPy sparse matrix. Arrays are copied.

    Raises:
        InputError: A key is unknown, or has a value of no use.
    """

    __module__ = "fracnative"

    def __init__(
        self, file: Path | None = None, /, *, threads: int | None = None, progress: Progress = True, **keys: Any
    ) -> None:
        self._arguments = Arguments({"keys": keys, "file": _absolute(file), "threads": threads}, of_model=True)
        self._progress = progress
        self._native: _jobs.Job | None = None
        self._mesh: Mesh | None = None
        self._operator: dict[str, Any] = {}
        self._job()

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_native": None, "_mesh": None, "_operator": {}}

    def solve(self, **keys: Any) -> Solution:
        """Solves the problem with some single keys replaced, for this call alone. None removes a key.

        Raises:
            InputError: The problem is wrong.
            SolverError: A solver broke down, or memory ran out.
            MissingLibraryError: A native library is not installed.

        Warns:
            AccuracyWarning: The result misses the tolerance or the accuracy.
        """
        return Solution(_warned(_jobs.run(self._job(), "solve", {"keys": keys})))

    def sweep(self, **values: ArrayLike) -> Sweep:
        """Records the probes on a grid, as in `sweep(gamma=[0.3, 0.5], beta=np.linspace(0.1, 0.9, 9))`.

        Args:
            **values: The values of any of gamma, beta, scale, decay and the names under `constants`.
        """
        job = _warned(_jobs.run(self._job(), "sweep", {"values": values}))
        return Sweep(job, {name: np.array(each, float, ndmin=1) for name, each in values.items()})

    def fit(
        self,
        data: Mapping[str, ArrayLike] | Path,
        fit: str | Iterable[str] | None = None,
        bounds: Mapping[str, tuple[float, float]] | None = None,
        start: str | None = None,
        **keys: Any,
    ) -> Fit:
        """Finds parameters from measurements at the probes. The problem's own values are the first guess.

        Args:
            data: The columns `t` and, for any probe, `NAME` and `NAME (SD)`, in a dict or a data frame; NaN is a
                missing value. Or the path of such a CSV file.
            fit: Any of gamma, beta, scale, decay and the names under `constants`. By default gamma and beta.
            bounds: The least and the greatest value, for any of those.
            start: For a file with clock times: the one at t = 0.
            **keys: Single keys to replace, as for `solve`.
        """
        given: Any = data
        if hasattr(given, "keys"):
            given = {name: _column(given[name], f"data.{name}") for name in given.keys()}
        elif getattr(getattr(given, "dtype", None), "names", None):
            given = {name: given[name] for name in given.dtype.names}
        names = [name.strip() for name in fit.split(",")] if isinstance(fit, str) else fit
        arguments = {
            "keys": keys,
            "data": given,
            "fit": None if names is None else list(names),
            "bounds": bounds,
            "start": start,
        }
        return Fit(_warned(_jobs.run(self._job(), "fit", arguments)))

    @property
    def mesh(self) -> Mesh:
        """The mesh as given, whose nodes and cells `{"nodes": array}` and `{"cells": array}` follow."""
        if self._mesh is None:
            job = _jobs.run(self._job(), "mesh")
            if not job.answer:
                raise InputError("a problem that is given by matrices has no mesh")
            self._mesh = Mesh(points=job.array("points"), cells=job.array("cells"))
        return self._mesh

    @property
    def operator(self) -> Operator:
        """L on the given mesh and degree, for the unknowns that no boundary condition holds."""
        return Operator(self._job, self._operator)

    def _job(self) -> _jobs.Job:
        if self._native is None or not _library.is_current(self._native.library):
            self._native = _jobs.run(None, "model", self._arguments, self._progress, quick=True)
        return self._native


def solve(
    file: Path | None = None, /, *, threads: int | None = None, progress: Progress = True, **keys: Any
) -> Solution:
    """Solves a problem once, and frees each factorisation after its last use.

    It takes what `Model` does, and raises and warns as `Model.solve` does.
    """
    given = {"keys": keys, "file": _absolute(file), "threads": threads, "keep": False}
    return Solution(_warned(_jobs.run(_jobs.run(None, "model", given, progress, quick=True), "solve")))


def _warned(job: _jobs.Job) -> _jobs.Job:
    _jobs.issue_warnings(job)
    return job


def _absolute(file: Path | None) -> str | None:
    if file is None or isinstance(file, (str, os.PathLike)):
        return None if file is None else os.path.abspath(file)
    raise bad("file", f"must be a path, not a {type(file).__name__}; give keys as keywords, or a dict as **keys")


def _column(values: Any, key: str) -> Any:
    try:
        return values if isinstance(values, np.ndarray) and values.ndim else np.array(values, float, ndmin=1)
    except (TypeError, ValueError):
        raise bad(key, "must be a list or an array of real numbers") from None
