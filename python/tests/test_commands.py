"""The operator, sweeps, fits, pictures and the Mittag-Leffler function."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from matplotlib import pyplot
from scipy import linalg, special
from support import SQUARE, assemble, grid

import fracnative as fn

# One mode on an interval: u = E_γ(−K π^2β t^γ) sin πx.
MODE: dict[str, Any] = {
    "mesh": {"shape": "interval", "cells": 8, "degree": 6},
    "initial": "sin(pi*x)",
    "probes": {"middle": [0.5], "quarter": [0.25]},
}


def test_the_operator_is_that_of_the_mesh() -> None:
    points, cells = grid(20)
    operator = fn.Model(mesh={"points": points, "cells": cells}).operator
    stiffness, mass = (matrix.toarray()[np.ix_(operator.nodes, operator.nodes)] for matrix in assemble(points, cells))
    np.testing.assert_array_equal(operator.points, points[operator.nodes])
    np.testing.assert_allclose(operator.stiffness.toarray(), stiffness, atol=1e-12)
    np.testing.assert_allclose(operator.mass.toarray(), mass, atol=1e-15)

    values, vectors = linalg.eigh(stiffness, mass)
    v, w = np.random.default_rng(1).normal(size=(2, len(values)))
    cases: Any = [(np.sqrt, v), (lambda lam: np.exp(-0.01j * lam**0.5), v), (lambda lam: 1 / lam, v + 1j * w)]
    for f, given in cases:
        found, expected = operator.apply(f, given), vectors @ (f(values) * (vectors.T @ mass @ given))
        assert found.dtype == expected.dtype
        assert linalg.norm(found - expected) < 1e-5 * linalg.norm(expected)

    power, dense = operator.power(0.4), vectors * values**0.4 @ vectors.T @ mass
    np.testing.assert_allclose(power @ np.c_[v, w], dense @ np.c_[v, w], atol=1e-3)
    np.testing.assert_allclose(power.T @ v, dense.T @ v, atol=1e-3)


def test_a_function_that_cannot_be_resolved_warns() -> None:
    operator = fn.Model(mesh={"shape": "square", "cells": 30}, solver={"diagonalize": False}).operator
    with pytest.warns(fn.AccuracyWarning):
        operator.apply(lambda lam: np.sin(1e3 * lam), np.random.default_rng(0).normal(size=29 * 29))


def test_a_sweep_keeps_the_order_of_its_axes_and_values(tmp_path: Path) -> None:
    beta, k = np.array([0.9, 0.3, 0.6]), np.array([2, 1])
    sweep = fn.Model(**MODE, gamma=0.5, times=[0.1, 1], constants={"k": 1}, scale="k").sweep(k=k, beta=beta)
    expected = special.erfcx(k[:, None, None] * np.pi ** (2 * beta[:, None]) * np.sqrt(sweep.t))
    np.testing.assert_allclose(sweep.probes["middle"], expected, rtol=1e-5)
    sweep.write(tmp_path)
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 1 + expected.size


def test_a_fit_finds_the_orders_from_arrays_and_from_a_file(tmp_path: Path) -> None:
    t = np.geomspace(0.01, 10, 12)
    middle = special.erfcx(np.pi**1.4 * np.sqrt(t))
    quarter = np.where(t < 1, middle / np.sqrt(2), np.nan)
    model = fn.Model(**MODE, gamma=0.8, beta=0.4)
    fit = model.fit({"t": t, "middle": middle, "quarter": list(quarter), "middle (SD)": 0.01, "quarter (SD)": 0.02})
    assert fit.converged and fit.values == pytest.approx({"gamma": 0.5, "beta": 0.7}, abs=1e-4)
    np.testing.assert_allclose(fit.table["model"][:12], middle, rtol=1e-4)
    np.testing.assert_allclose(fit.solution.at(0.5)[:, 0], middle, rtol=1e-4)
    assert len(fit.plot().lines) == 4
    fit.write(tmp_path / "fit")
    assert "quarter" in (tmp_path / "fit/fit.csv").read_text()

    np.savetxt(tmp_path / "data.csv", np.c_[t, middle], delimiter=",", header="t,middle", comments="")
    fit = model.fit(tmp_path / "data.csv", "gamma,scale", bounds={"scale": (0.1, 10)}, beta=0.5, times=[1])
    assert fit["scale"] == pytest.approx(np.pi**0.4, rel=1e-4)


def test_a_fit_varies_a_constant_that_a_function_takes() -> None:
    t = np.linspace(0.1, 1, 10)
    model = fn.Model(**MODE, gamma=1, beta=1, constants={"k": 1}, operator={"diffusion": lambda x, k: k + 0 * x})
    fit = model.fit({"t": t, "middle": np.exp(-0.3 * np.pi**2 * t)}, ["k"])
    assert fit["k"] == pytest.approx(0.3, rel=1e-4)


def test_mittag_leffler() -> None:
    z = np.array([[-3, 0.5], [2, -40]])
    np.testing.assert_allclose(fn.mittag_leffler(z, 0.5), special.erfcx(-z), rtol=1e-12)
    np.testing.assert_allclose(fn.mittag_leffler(z * 1j, 1, 2), np.expm1(z * 1j) / (z * 1j), rtol=1e-12)
    np.testing.assert_allclose(fn.mittag_leffler(-4, [1, 2]), [np.exp(-4), np.cos(2)], rtol=1e-12)
    assert isinstance(fn.mittag_leffler(1, 1), float) and fn.mittag_leffler([], 1).shape == (0,)
    assert np.isnan(fn.mittag_leffler(np.nan, 1))


@pytest.mark.parametrize(
    "mesh",
    [
        {"shape": "interval", "cells": 3, "degree": 4},
        {"shape": "square", "cells": 2, "degree": 3},
        {"shape": "cube", "cells": 2, "degree": 2},
        {"points": np.eye(3), "cells": [[0, 1, 2]], "refine": 2},
        {"points": [[0, 0], [1, 1], [2, 0]], "cells": [[0, 1], [1, 2]], "refine": 2},
    ],
)
def test_every_kind_of_body_is_drawn(mesh: dict[str, Any]) -> None:
    s = fn.solve(**SQUARE | {"mesh": mesh}, initial=1)
    axes = s.plot()
    axes.figure.canvas.draw()
    drawn: Any = axes.lines[-1].get_ydata() if axes.lines else axes.collections[0].get_array()
    assert 0.3 * s.u[-1].max() < drawn.max() <= s.u[-1].max()
    pyplot.close("all")


def test_the_triangles_of_a_picture_cover_the_body() -> None:
    s = fn.solve(**SQUARE | {"mesh": {"shape": "square", "cells": 2, "degree": 4}}, initial=1)
    triangles = np.array([np.asarray(path.vertices)[:3] for path in s.plot().collections[0].get_paths()])
    assert np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])) == pytest.approx(np.full(128, 1 / 64))
    assert len(np.unique(triangles.mean(axis=1).round(9), axis=0)) == 128
    pyplot.close("all")
