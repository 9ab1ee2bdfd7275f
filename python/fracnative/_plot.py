"""Pictures, by Matplotlib."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import MissingLibraryError, bad

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
except ImportError as failure:
    raise MissingLibraryError(f"plot needs Matplotlib ({failure}). Run: pip install matplotlib") from None

_MOST_CURVES = 8

Array = NDArray[Any]


def draw(
    mesh: dict[str, Array],
    times: Array,
    values_at: Callable[[int], Array],
    index: int | None,
    name: str,
    ax: Any,
    style: dict[str, Any],
) -> Axes:
    """A field on a mesh or, without one, over the rows of the matrices."""
    axes = mesh["points"].shape[1] if mesh else 1
    if ax is not None and (ax.name == "3d") != (axes == 3):
        raise bad("ax", f"must be made {'with' if axes == 3 else 'without'} projection='3d' for this mesh")
    own: Any = ax or pyplot.figure().add_subplot(projection="3d" if axes == 3 else None)
    last = len(times) - 1 if index is None else index % len(times)
    if axes == 1:
        spread = np.linspace(0, last, _MOST_CURVES).round().astype(int)
        for k in np.unique(spread) if index is None else [last]:
            _curve(own, mesh, values_at(int(k)), {"label": _when(times[k])} | style)
        own.set(xlabel="x" if mesh else "row", ylabel=name)
        own.legend()
    else:
        own.figure.colorbar(_colours(own, mesh["points"], _simplices(mesh), values_at(last), style), ax=own, label=name)
        own.set(xlabel="x", ylabel="y", title=_when(times[last]))
    result: Axes = own
    return result


def draw_fit(table: dict[str, Array], ax: Axes | None) -> Axes:
    """The measurements as dots, and the model as lines."""
    own = ax or pyplot.figure().add_subplot()
    times = np.nan_to_num(table["t"])
    for probe in dict.fromkeys(table["probe"]):
        rows = np.flatnonzero(table["probe"] == probe)
        rows = rows[np.argsort(times[rows])]
        (line,) = own.plot(times[rows], table["model"][rows], label=probe, marker="_" if len(rows) == 1 else "")
        own.plot(times[rows], table["measured"][rows], "o", color=line.get_color(), markersize=3)
    own.set(xlabel="t", xscale="log" if 0 < 100 * times.min() <= times.max() else "linear")
    own.legend()
    return own


def _when(time: float) -> str:
    return "steady" if np.isnan(time) else f"t = {time:.4g}"


def _curve(ax: Axes, mesh: dict[str, Array], values: Array, style: dict[str, Any]) -> None:
    if not mesh:
        ax.plot(np.abs(values) if np.iscomplexobj(values) else values, **style)
        return
    x, segments = mesh["points"][:, 0], _simplices(mesh)
    segments = np.take_along_axis(segments, np.argsort(x[segments], axis=1), axis=1)
    segments = segments[np.argsort(x[segments[:, 0]])]

    # NaN lifts the pen between bodies that do not touch.
    gaps = 2 * (1 + np.flatnonzero(x[segments[1:, 0]] > x[segments[:-1, 1]]))
    ax.plot(*(np.insert(each[segments].ravel(), gaps, np.nan) for each in (x, values)), **style)


def _colours(ax: Any, points: Array, cells: Array, values: Array, style: dict[str, Any]) -> Any:
    if points.shape[1] == 2:
        ax.set_aspect("equal")
        if cells.shape[1] == 3:
            return ax.tripcolor(*points.T, values, **{"triangles": cells, "shading": "gouraud"} | style)
        lines = ax.add_collection(LineCollection(list(points[cells]), array=values[cells].mean(axis=1), **style))
        ax.autoscale()
        return lines

    if cells.shape[1] == 4:
        cells = _faces(cells[points[cells, 1].mean(axis=1) >= np.median(points[cells, 1].mean(axis=1))])
    own = dict(style)
    limits = own.pop("vmin", None), own.pop("vmax", None)
    kind: Any = Line3DCollection if cells.shape[1] == 2 else Poly3DCollection
    drawn = kind(points[cells], array=values[cells].mean(axis=1), **{"antialiased": False} | own)
    drawn.set_clim(*limits)
    ax.add_collection3d(drawn)
    middle, half = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0).max() / 2
    ax.set(zlabel="z", **{f"{axis}lim": (at - half, at + half) for axis, at in zip("xyz", middle, strict=True)})
    ax.set_box_aspect((1, 1, 1))
    return drawn


def _simplices(mesh: dict[str, Array]) -> Array:
    """Cuts each cell of degree p into p^d linear ones on its evenly spaced nodes, by Freudenthal's rule."""
    lattice = mesh["lattice"]
    degree, dimension = int(lattice[0].sum()), lattice.shape[1] - 1

    # In the partial sums of its barycentric indices, a cell is a corner of a cube.
    node_at = {tuple(sums): node for node, sums in enumerate(np.cumsum(lattice, axis=1)[:, :-1].tolist())}
    pieces = []
    for corner in itertools.product(range(degree), repeat=dimension):
        for order in itertools.permutations(range(dimension)):
            path = [tuple(c + (axis in order[:k]) for axis, c in enumerate(corner)) for k in range(dimension + 1)]
            if all(place in node_at for place in path):
                pieces.append([node_at[place] for place in path])
    return np.asarray(mesh["cells"][:, pieces].reshape(-1, dimension + 1))


def _faces(tetrahedra: Array) -> Array:
    """The triangles that belong to only one of them."""
    faces = np.sort(tetrahedra[:, list(itertools.combinations(range(4), 3))].reshape(-1, 3), axis=1)
    faces = faces[np.lexsort(faces.T)]
    same = np.r_[False, (faces[1:] == faces[:-1]).all(axis=1), False]
    return np.asarray(faces[~(same[1:] | same[:-1])])
