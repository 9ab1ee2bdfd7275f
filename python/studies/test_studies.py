"""Checks each study against values that do not come from FracNative."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import bayesian_fit
import matern_fields
import matplotlib.pyplot as plt
import numpy as np
import optimal_control
import pytest
import schrodinger
from numpy.polynomial.legendre import legval
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.linalg import eigh
from scipy.special import erfcx

Array = NDArray[np.float64]


@pytest.fixture(autouse=True)
def close_figures() -> Iterator[None]:
    yield
    plt.close("all")


def eigenpairs(points: Array, cells: NDArray[Any], k: Array | float = 1.0) -> tuple[Array, Array, Array]:
    """The eigenvalues and eigenvectors of linear triangles, which are 0 on the boundary, and the whole mass matrix."""
    sides = np.roll(points[cells], 1, axis=1) - np.roll(points[cells], -1, axis=1)
    areas = np.abs(np.linalg.det(sides[:, :2])) / 2
    stiffness, mass = np.zeros((2, len(points), len(points)))
    places = cells[:, :, None], cells[:, None, :]
    np.add.at(stiffness, places, (k / (4 * areas))[:, None, None] * (sides @ sides.transpose(0, 2, 1)))
    np.add.at(mass, places, areas[:, None, None] * (1 + np.eye(3)) / 12)
    edges, counts = np.unique(np.sort(cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0, return_counts=True)
    free = np.setdiff1d(cells, edges[counts == 1])
    vectors = np.zeros((len(points), len(free)))
    values, vectors[free] = eigh(stiffness[np.ix_(free, free)], mass[np.ix_(free, free)])
    return values, vectors, mass


def talbot(transform: Callable[[Any], Any], t: float) -> Array:
    """The inverse Laplace transform on Talbot's contour, to about 11 digits. `transform` gets a column of points."""
    angles = np.pi * np.arange(1, 20) / 20
    cot = 1 / np.tan(angles)
    s = 8 / t * np.append(1, angles * (cot + 1j))
    weights = np.exp(s * t) * np.append(0.5, 1 + 1j * (angles * (1 + cot**2) - cot))
    return np.asarray(0.4 / t * (weights @ transform(s[:, None])).real)


def relaxation(gamma: float, rates: Array, t: float) -> Array:
    """E_γ(−rate·t^γ)."""
    return talbot(lambda s: s ** (gamma - 1) / (s**gamma + rates), t)


def test_the_reference_relaxation() -> None:
    rates = np.geomspace(1e-2, 1e4, 20)
    assert relaxation(0.5, rates, 4) == pytest.approx(erfcx(2 * rates), rel=1e-8)


def test_the_posterior_is_that_of_quadrature_on_a_dense_model(tmp_path: Path) -> None:
    posterior = bayesian_fit.run()
    mesh, mean, spread = posterior.experiment.model.mesh, posterior.samples.mean(axis=0), posterior.samples.std(axis=0)
    probes = [np.linalg.norm(mesh.points - point, axis=1).argmin() for point in bayesian_fit.PROBES.values()]
    grid = mean + spread * np.linspace(-5, 5, 17)[:, None]
    density = np.zeros((len(grid),) * 3)
    for c, log_k in enumerate(grid[:, 2]):
        inside = (mesh.points[mesh.cells] <= 0.5).all(axis=(1, 2))
        values, vectors, mass = eigenpairs(mesh.points, mesh.cells, np.where(inside, np.exp(log_k), 1))
        shares = vectors[probes] * (mass.sum(axis=0) @ vectors)
        for a, b in np.ndindex(density.shape[:2]):
            modes = np.array([relaxation(grid[a, 0], values ** grid[b, 1], t) for t in bayesian_fit.TIMES])
            density[a, b, c] = np.exp(-np.sum((shares @ modes.T - posterior.data) ** 2) / (2 * bayesian_fit.NOISE**2))

    # Some 500 effective samples leave standard errors of 0.045 deviations in a mean, and of 3% in a deviation.
    for axis, values in enumerate(grid.T):
        marginal = np.moveaxis(density, axis, 0).sum(axis=(1, 2)) / density.sum()
        deviation = np.sqrt(marginal @ (values - marginal @ values) ** 2)
        assert mean[axis] == pytest.approx(marginal @ values, abs=0.2 * deviation)
        assert spread[axis] == pytest.approx(deviation, rel=0.13)
        assert mean[axis] == pytest.approx(bayesian_fit.TRUTH[axis], abs=3 * deviation)
    bayesian_fit.plot(posterior).savefig(tmp_path / "picture.png")


def test_the_covariance_is_the_legendre_series(tmp_path: Path) -> None:
    results = matern_fields.run()
    for fields in results:
        degrees = np.arange(20_000)
        spectrum = (matern_fields.KAPPA**2 + degrees * (degrees + 1.0)) ** (-2 * fields.beta)
        terms = (2 * degrees + 1) / (4 * np.pi) * spectrum

        # A rough field has a part of its variance below the size of the cells, so nearby nodes are left out.
        apart = fields.angles > 0.2
        exact = legval(np.cos(fields.angles[apart]), terms[:2000])
        assert fields.covariance[apart] == pytest.approx(exact, abs=0.003 * terms.sum())
        assert fields.covariance.max() == pytest.approx(terms.sum(), rel=0.03)

        # Five standard errors at each node, and four for the mean of u².
        count = len(fields.variances)
        assert fields.sampled == pytest.approx(fields.covariance, abs=5 * np.sqrt(2 / count) * terms.sum())
        error = np.sqrt(2 * np.sum(terms * spectrum) / (4 * np.pi) / count)
        assert fields.variances.mean() == pytest.approx(terms.sum(), abs=4 * error + 0.03 * terms.sum())
    matern_fields.plot(results).savefig(tmp_path / "picture.png")


@pytest.mark.parametrize("beta", schrodinger.BETAS)
def test_splitting_converges_to_a_fourier_solution(beta: float, tmp_path: Path) -> None:
    size, end = 512, 6.0
    x = np.linspace(0, schrodinger.LENGTH, size, endpoint=False)
    k = 2 * np.pi * np.fft.fftfreq(size, x[1])

    def rate(_: float, modes: schrodinger.Wave) -> schrodinger.Wave:
        psi = np.fft.ifft(modes)
        return np.asarray(1j * (np.fft.fft(np.abs(psi) ** 2 * psi) - np.abs(k) ** (2 * beta) / 2 * modes))

    start = np.fft.fft(schrodinger.start(x))
    modes = solve_ivp(rate, (0, end), start, "DOP853", [end], rtol=1e-8, atol=1e-8).y[:, -1]
    coarse, fine = (schrodinger.run(beta, steps, end) for steps in (200, 400))
    exact = np.exp(1j * np.outer(fine.x, k)) @ modes / size
    errors = [np.linalg.norm(waves.psi[-1] - exact) / np.linalg.norm(exact) for waves in (coarse, fine)]
    assert errors[1] < 2e-3
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)
    assert fine.mass == pytest.approx(np.sum(np.abs(start) ** 2) * x[1] / size, rel=1e-4)
    schrodinger.plot([coarse, fine]).savefig(tmp_path / "picture.png")


def test_the_control_is_that_of_a_dense_model(tmp_path: Path) -> None:
    study, control = optimal_control, optimal_control.run()
    mesh, nodes = control.model.mesh, control.model.operator.nodes
    values, vectors, whole = eigenpairs(mesh.points, mesh.cells)
    vectors, mass, rates = vectors[nodes], whole[np.ix_(nodes, nodes)], values**study.BETA
    left = [relaxation(study.GAMMA, rates, 1 - t) for t in study.BREAKS[:-1]]
    gains = np.diff([*left, np.ones_like(rates)], axis=0) / rates
    weights = study.COST * np.outer(np.diff(study.BREAKS), mass.sum(axis=1))
    to_modes, f = mass @ vectors, np.zeros_like(control.f)
    wanted = study.target(mesh.points[nodes]) @ to_modes

    # Projected gradient steps. With the cost as the metric, the Hessian's eigenvalues lie between 1 and `most`.
    most = 1 + 2 * np.max(np.sum(gains**2 / (study.COST * np.diff(study.BREAKS))[:, None], axis=0))
    for _ in range(int(30 * most)):
        miss = np.sum(gains * (f @ to_modes), axis=0) - wanted
        f = np.clip(f - (f + (gains * miss) @ to_modes.T / weights) / most, 0, study.MOST)

    assert control.objective == pytest.approx((miss @ miss + np.sum(weights * f**2)) / 2, rel=1e-6)
    assert control.f == pytest.approx(f, abs=1e-3 * study.MOST)
    assert control.state == pytest.approx(vectors @ (miss + wanted), abs=1e-4)
    assert f.min() == 0 and f.max() == study.MOST
    study.plot(control).savefig(tmp_path / "picture.png")
