"""What solves, sweeps and fits give. Whatever is large or slow is fetched when it is first used."""

import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _jobs, _library
from ._errors import InputError, bad

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result:
    """What all results share."""

    converged: bool
    """Whether the result meets the tolerance, or the accuracy if one was asked for."""

    def __init__(self, job: _jobs.Job) -> None:
        self._job: _jobs.Job | None = job
        self._fetched: dict[str, Any] = {}
        self.converged = job.answer["converged"]

    def __getstate__(self) -> dict[str, Any]:
        self._fetch_all()
        return self.__dict__ | {"_job": None}

    @property
    def report(self) -> dict[str, Any]:
        """What the command line writes to report.json."""
        if "report" not in self._fetched:
            self._fetched["report"] = self._run("report").answer["report"]
        return dict(self._fetched["report"])

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Writes the command line's result folder, without its pictures. Other files there are never touched."""
        self._run("write", folder=folder)

    def _fetch_all(self) -> None:
        _ = self.report

    def _run(self, operation: str, **given: Any) -> _jobs.Job:
        if self._job is None or not _library.is_current(self._job.library):
            raise InputError(
                "this result was made in another process, and has only the arrays that were read there or pickled; "
                "ask for this in the process that solved it"
            )
        return _jobs.run(self._job, operation, given)


class Solution(Result):
    """The solution at each output time. A pickled one has all but `at` and `write`."""

    __module__ = "fracnative"

    t: NDArray[np.float64]
    """The output times, in rising order. A steady problem has one, NaN."""

    probes: dict[str, NDArray[np.float64]]
    """Each probe's value at each time, by the name of its column in probes.csv."""

    probe_errors: dict[str, NDArray[np.float64]]
    """With `solver.accuracy` or `solver.estimate`: an estimate of the absolute error of each of those."""

    def __init__(self, job: _jobs.Job) -> None:
        super().__init__(job)
        self.t = np.array(job.answer["t"], float)
        self.probe_errors = {name: np.array(values, float) for name, values in job.answer["probe_errors"].items()}
        self.probes = {name: np.array(values, float) for name, values in job.answer["probes"].items()}
        self._names: list[str] = job.answer["fields"]

    def __repr__(self) -> str:
        return f"<Solution of {', '.join(self._names)} at {len(self.t)} times, converged={self.converged}>"

    @property
    def points(self) -> NDArray[np.float64]:
        """A row of coordinates for each node that was solved on. Under an accuracy, the program chose them."""
        if not (mesh := self._mesh(cells=False)):
            raise InputError("a problem that is given by matrices has no points")
        return mesh["points"]

    @property
    def u(self) -> NDArray[Any]:
        """A row for each time, with a value for each of the `points` or each row of the matrices."""
        return self._values(self._names[0])

    @property
    def fields(self) -> Mapping[str, NDArray[Any]]:
        """As `u`, for each species."""
        return _Fields(self)

    def at(self, points: ArrayLike, field: str | None = None) -> NDArray[np.float64]:
        """The values at any points of the domain, with a row for each time and a column for each point.

        Args:
            points: A row of coordinates for each point, or one point. On an interval, also a list of positions.
            field: The species; by default the first.
        """
        try:
            rows = np.array(points, float, ndmin=1)
        except (TypeError, ValueError):
            raise bad("points", "must be an array with a row of coordinates for each point") from None
        if rows.ndim == 1:
            rows = rows[:, None] if self.points.shape[1] == 1 else rows[None, :]
        return self._run("at", points=rows, field=field).array("values") if len(rows) else np.empty((len(self.t), 0))

    def plot(
        self, index: int | None = None, field: str | None = None, ax: "Axes | None" = None, **style: Any
    ) -> "Axes":
        """Draws with Matplotlib, and returns the axes: curves on an interval, colours on a plane body or a surface,
        and a cut through a solid.

        Args:
            index: The place of a time in `t`. By default the last, and on an interval up to eight.
            field: The species; by default the first.
            ax: Where to draw; by default in a new figure. Surfaces and solids need 3D axes.
            **style: For Matplotlib's artist, such as `cmap`.
        """
        from ._plot import draw

        name = field or self._names[0]
        if name not in self._names:
            raise bad("field", f"must be one of {', '.join(self._names)}, not {name!r}")
        if not -len(self.t) <= (index or 0) < len(self.t):
            raise bad("index", f"must be the place of one of the {len(self.t)} times")
        return draw(self._mesh(cells=True), self.t, lambda k: self._row(name, k), index, name, ax, style)

    def _values(self, name: str) -> NDArray[Any]:
        if f"field {name}" not in self._fetched:
            self._fetched[f"field {name}"] = self._run("values", field=name).array("values")
        return np.asarray(self._fetched[f"field {name}"])

    def _row(self, name: str, index: int) -> NDArray[Any]:
        if f"field {name}" in self._fetched:
            return np.asarray(self._values(name)[index])
        return np.asarray(self._run("values", field=name, snapshot=index).array("values")[0])

    def _mesh(self, cells: bool) -> dict[str, NDArray[Any]]:
        """Empty for matrices."""
        mesh: dict[str, NDArray[Any]] | None = self._fetched.get("mesh")
        if mesh is None or (mesh and cells and "cells" not in mesh):
            job = self._run("mesh", cells=cells)
            mesh = self._fetched["mesh"] = {name: job.array(name) for name in job.answer}
        return mesh

    def _fetch_all(self) -> None:
        _ = self.report, dict(self.fields), self._mesh(cells=True)


class _Fields(Mapping[str, NDArray[Any]]):
    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._solution._names:
            raise KeyError(f"{name!r} is none of the fields {', '.join(self)}")
        return self._solution._values(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._solution._names)

    def __len__(self) -> int:
        return len(self._solution._names)


class Sweep(Result):
    """The probes over a grid of parameters."""

    __module__ = "fracnative"

    axes: dict[str, NDArray[np.float64]]
    """The values of each parameter, as they were given."""

    t: NDArray[np.float64]
    """The output times, in rising order."""

    probes: dict[str, NDArray[np.float64]]
    """Each probe's values, with an index for each of the `axes` in turn and a last one for the time."""

    def __init__(self, job: _jobs.Job, axes: dict[str, NDArray[np.float64]]) -> None:
        super().__init__(job)
        self.axes, self.t = axes, np.array(job.answer["t"], float)

        # The library sorts each axis, and always has gamma and beta first.
        grid = {name: np.array(values, float) for name, values in job.answer["axes"].items()}
        places = np.ix_(*(np.abs(values[:, None] - grid[name]).argmin(axis=1) for name, values in axes.items()))
        index = tuple(dict(zip(axes, places, strict=True)).get(name, 0) for name in grid)
        shape, found = (*map(len, grid.values()), len(self.t)), self._run("probes")
        self.probes = {name: found.array(name).reshape(shape)[index] for name in found.answer}

    def __repr__(self) -> str:
        return f"<Sweep over {', '.join(self.axes)} of {', '.join(self.probes)}, converged={self.converged}>"


class Fit(Result):
    """The parameters that best explain the measurements. `fit["gamma"]` is short for `fit.values["gamma"]`."""

    __module__ = "fracnative"

    values: dict[str, float]
    """The value of each fitted parameter, by name."""

    stderr: dict[str, float]
    """Their standard errors; NaN where the data do not give one."""

    rms: float
    """The root mean square of the residuals."""

    table: dict[str, NDArray[Any]]
    """The columns of fit.csv: t, probe, measured, model and residual."""

    def __init__(self, job: _jobs.Job) -> None:
        super().__init__(job)
        section = self.report["fit"]
        fitted = {name: each for name, each in section.items() if isinstance(each, dict) and each.get("fitted")}
        self.values = {name: each["value"] for name, each in fitted.items()}
        self.stderr = {name: np.nan if each["stderr"] is None else each["stderr"] for name, each in fitted.items()}
        self.rms = section["rms"]
        t, measured, residual = (np.array(job.answer[name], float) for name in ("t", "measured", "residual"))
        probe = np.array(job.answer["probe"])
        self.table = {"t": t, "probe": probe, "measured": measured, "model": measured - residual, "residual": residual}

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    def __repr__(self) -> str:
        found = ", ".join(f"{name} = {value:.6g} ± {self.stderr[name]:.2g}" for name, value in self.values.items())
        return f"<Fit: {found}, rms = {self.rms:.3g}, converged={self.converged}>"

    @property
    def solution(self) -> Solution:
        """The solution for the fitted values, at the times of the measurements."""
        if "solution" not in self._fetched:
            self._fetched["solution"] = Solution(self._run("solution"))
        solution: Solution = self._fetched["solution"]
        return solution

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the measurements and the fitted model with Matplotlib, and returns the axes."""
        from ._plot import draw_fit

        return draw_fit(self.table, ax)
