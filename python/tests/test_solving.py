"""Solves, against series and against SciPy's dense eigenvectors."""

import json
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import linalg, sparse, special
from support import ROOT, SQUARE, assemble, grid

import fracnative as fn

SAMPLES = ROOT / "tests/Meshes/Samples"


def test_a_mode_decays_as_the_series_says() -> None:
    s = fn.solve(
        **SQUARE,
        initial=lambda x, y: np.sin(np.pi * x) * np.sin(2 * np.pi * y),
        solver={"accuracy": 1e-6},
        probes={"p": [0.5, 0.25]},
    )
    decay = special.erfcx((5 * np.pi**2) ** 0.7 * np.sqrt(s.t))
    x, y = s.points.T
    assert s.converged
    np.testing.assert_allclose(s.probes["p"], decay, rtol=1e-5)
    assert s.probe_errors["p"].shape == (2,) and (s.probe_errors["p"] < 1e-6).all()
    np.testing.assert_allclose(s.at([0.5, 0.25])[:, 0], decay, rtol=1e-5)
    np.testing.assert_allclose(s.at(s.points[::7]), s.u[:, ::7], atol=1e-6)
    np.testing.assert_allclose(s.u, np.outer(decay, np.sin(np.pi * x) * np.sin(2 * np.pi * y)), atol=1e-6)
    np.testing.assert_allclose(s.at([[0.5, 0.25], [0.5, 0.75]]), np.outer(decay, [1, -1]), rtol=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_one_model_follows_new_coefficients_and_orders(seed: int) -> None:
    random = np.random.default_rng(seed)
    points, cells = grid(9)
    free = np.flatnonzero(((points > 0) & (points < 1)).all(axis=1))
    points[free] += random.uniform(-0.02, 0.02, (len(free), 2))
    start = np.zeros(len(points))
    start[free] = random.normal(size=len(free))
    model = fn.Model(mesh={"points": points, "cells": cells}, gamma=0.5, times=[0.01, 1], initial={"nodes": start})
    for _ in range(2):
        a = np.exp(random.normal(size=len(cells)))
        stiffness, mass = (matrix.toarray()[np.ix_(free, free)] for matrix in assemble(points, cells, a))
        values, vectors = linalg.eigh(stiffness, mass)
        for beta in random.uniform(0.2, 1, 2):
            s = model.solve(beta=beta, operator={"diffusion": {"cells": a}})
            decay = special.erfcx(np.outer(np.sqrt(s.t), values**beta))
            expected = (decay * (vectors.T @ mass @ start[free])) @ vectors.T
            np.testing.assert_array_equal(s.points, points)
            np.testing.assert_allclose(s.u[:, free], expected, atol=1e-5 * np.abs(expected).max())


def test_new_orders_need_no_factorisation() -> None:
    model = fn.Model(**SQUARE | {"mesh": {"shape": "square", "cells": 40}}, initial=1)
    assert model.solve().report["factorizations"] > 0
    assert model.solve(gamma=0.6).report["factorizations"] == 0


def test_changes_last_for_one_solve_and_the_model_has_its_own_arrays() -> None:
    a = np.ones(288)
    model = fn.Model(**SQUARE, initial=1, operator={"diffusion": {"cells": a}})
    first = model.solve().u
    a *= 5
    assert not np.allclose(model.solve(operator={"diffusion": {"cells": a}}).u, first)
    np.testing.assert_allclose(model.solve().u, first, atol=1e-7)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(model)).solve().u, first, atol=1e-7)


def test_a_function_may_read_a_variable_that_changes() -> None:
    size = [1.0]
    model = fn.Model(**SQUARE, source=lambda x: size[0] * x)
    first = model.solve().u
    size[0] = 3
    np.testing.assert_allclose(model.solve().u, 3 * first, atol=1e-6)


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("t*exp(-x^2)*y", lambda y, t, x: t * np.exp(-(x**2)) * y),
        ("u - x*u^3", lambda u, x: u - x * u**3),
        ("(u - 0.5)^5 - u^4", lambda u: (u - 0.5) ** 5 - u**4.0),
        ("-0.3*ux + k", lambda ux, k: -0.3 * ux + k),
        ("if(t < 0.5, 1, 0)", lambda t: 1 if t < 0.5 else 0),
        ("3*x", lambda x, scale=3: scale * x),
        ("x*t", lambda x, k_default=1, t=0.0: x * t),
        ("x > 0.5", lambda x: x > 0.5),
        ("2", lambda x, y: 2),
        ("max(x, y)", np.vectorize(lambda x, y: max(x, y))),
    ],
)
def test_a_function_gives_what_its_formula_does(formula: str, function: Any) -> None:
    model = fn.Model(**SQUARE, initial="x*y", constants={"k": 2})
    expected = model.solve(source=formula).u
    np.testing.assert_allclose(model.solve(source=function).u, expected, atol=1e-5 * np.abs(expected).max())


@pytest.mark.parametrize(
    "form",
    [
        lambda a: a.astype(np.float32),
        lambda a: a.astype(np.float16),
        lambda a: a.astype(">f8"),
        lambda a: a.astype(np.longdouble),
        lambda a: a.astype(object),
        lambda a: np.asfortranarray(a),
        lambda a: np.repeat(a, 2, axis=0)[::2],
        lambda a: a[::-1].copy()[::-1],
        lambda a: np.broadcast_to(a, a.shape),
        lambda a: np.ma.masked_array(a),
        lambda a: a.tolist(),
    ],
)
def test_any_form_of_array_works(form: Any) -> None:
    points, cells = grid(4)
    a = 1 + np.arange(len(cells)) % 3

    def values(form: Any) -> Any:
        mesh = {"points": form(points), "cells": form(cells)}
        given = SQUARE | {"mesh": mesh, "times": form(np.array([0.25, 1]))}
        return fn.solve(**given, initial=1, operator={"diffusion": {"cells": form(a)}}).u

    np.testing.assert_array_equal(values(form), values(np.asarray))


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.lil_matrix, sparse.coo_array, lambda a: a.toarray()])
@pytest.mark.parametrize("twist", [1, np.exp(0.3j)])
def test_own_matrices(form: Any, twist: complex) -> None:
    stiffness = sparse.diags([-twist, 2.5, -np.conj(twist)], [-1, 0, 1], shape=(30, 30))
    start = np.cos(np.arange(30))
    model = fn.Model(gamma=1, beta=1, times=[0.5], matrices={"stiffness": form(stiffness)}, initial=start)
    np.testing.assert_allclose(model.solve().u[0], linalg.expm(-0.5 * stiffness.toarray()) @ start, atol=1e-5)
    np.testing.assert_allclose(model.operator.stiffness.toarray(), stiffness.toarray())
    np.testing.assert_allclose(model.operator.apply(lambda lam: lam, start), stiffness @ start, atol=1e-5)


def test_species_and_a_steady_state() -> None:
    s = fn.solve(
        **SQUARE | {"gamma": 1},
        boundary={"default": {"type": "neumann"}},
        species={"a": {"initial": 1, "source": lambda b: b}, "b": {"source": lambda a: -a}},
    )
    assert list(s.fields) == ["a", "b"]
    np.testing.assert_allclose(s.fields["b"][:, 5], -np.sin(s.t), atol=1e-5)
    np.testing.assert_allclose(s.at([0.3, 0.3], field="b")[:, 0], -np.sin(s.t), atol=1e-5)
    steady = fn.solve(beta=1, times="steady", source=2, mesh={"shape": "interval", "cells": 8})
    np.testing.assert_allclose(steady.at([0.25, 0.5]), [[3 / 16, 1 / 4]], atol=1e-6)


def test_a_file_with_replaced_keys_and_its_results(tmp_path: Path) -> None:
    s = fn.solve(ROOT / "examples/lshape.toml", gamma=0.7, solver={"accuracy": 1e-2}, output={"formats": ["csv"]})
    s.write(tmp_path / "out")
    written = json.loads((tmp_path / "out/report.json").read_text())
    assert written["accuracy"] == 1e-2
    assert written["times"] == s.report["times"] and written.keys() == s.report.keys()
    table = np.loadtxt(tmp_path / "out/solution.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, :2], s.points)
    np.testing.assert_allclose(table[:, 3:].T, s.u)


@pytest.mark.parametrize(
    "path", sorted(SAMPLES.glob("*.xdmf")) + sorted(SAMPLES.glob("*.vtu")), ids=lambda path: path.name
)
def test_the_readers_that_use_packages_survive_compilation(path: Path) -> None:
    assert len(fn.Model(mesh={"file": path}).mesh.cells) > 0


@pytest.mark.skipif(Path(sys.base_prefix, "conda-meta").exists(), reason="that environment has no PETSc")
def test_petsc_agrees() -> None:
    given = SQUARE | {"initial": 1}
    s = fn.solve(**given, solver={"backend": "petsc"})
    assert s.report["backend"] == "petsc"
    np.testing.assert_allclose(s.u, fn.solve(**given).u, atol=1e-6)


def test_a_meshio_mesh_keeps_its_groups() -> None:
    meshio = pytest.importorskip("meshio")
    points, cells = grid(4)
    left = np.c_[0:20:5, 5:25:5]
    mesh = meshio.Mesh(
        np.r_[[[5, 5, 0]], np.c_[points, 0 * points[:, 0]]],
        [("line", 1 + np.r_[left, left + 4]), ("triangle", 1 + cells)],
        cell_data={"gmsh:physical": [np.repeat([1, 2], 4), 1 + (points[cells, 0].mean(axis=1) > 0.5)]},
        field_data={"left": [1, 1], "right": [2, 1], "soft": [1, 2], "hard": [2, 2]},
    )
    walls = {"default": {"type": "neumann"}, "left": {"value": 0}, "right": {"value": 1}}
    s = fn.solve(beta=1, times="steady", mesh=mesh, region={"hard": {"diffusion": 3}}, boundary=walls)
    np.testing.assert_allclose(s.at([0.5, 0.3]), 0.75, atol=1e-6)


def test_a_missed_tolerance_warns_at_the_callers_line() -> None:
    with pytest.warns(fn.AccuracyWarning) as caught:
        s = fn.solve(
            **SQUARE | {"gamma": 1, "times": [0.5, 2]},
            initial=1,
            source="u^2",
            boundary={"default": {"type": "neumann"}},
        )
    assert not s.converged and s.u.shape == (1, 169) and caught[0].filename == __file__


def test_a_solution_can_be_pickled() -> None:
    s = fn.solve(**SQUARE, initial=1, probes={"p": [0.5, 0.5]})
    copy = pickle.loads(pickle.dumps(s))
    assert (copy.u == s.u).all() and (copy.points == s.points).all() and copy.report == s.report
    with pytest.raises(fn.InputError, match="another process"):
        copy.at([0.5, 0.5])
