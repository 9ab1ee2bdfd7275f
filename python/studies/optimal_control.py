"""Optimal control of subdiffusion on an L-shaped plate, with bounds on the control.

The source f of ∂t^γ u + L^β u = f, with u(0) = 0, minimises ½‖u(T) − target‖² + ½·COST·∫‖f‖² dt under 0 ≤ f ≤ MOST. It
is constant on each of a few spans of time. Run `python optimal_control.py [PICTURE]`.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.optimize import minimize

import fracnative as fn

Array = NDArray[np.float64]

GAMMA, BETA, COST, MOST = 0.6, 0.8, 5e-3, 8.0
BREAKS = 1 - np.linspace(1, 0, 7) ** 2  # The spans shrink towards T = 1, where the control counts most.


def target(points: Array) -> Array:
    """A bump in each arm of the plate."""
    return np.asarray(sum(np.exp(-8 * np.sum((points - centre) ** 2, axis=1)) for centre in [(-0.5, -0.5), (0.5, 0.5)]))


def response(first: float, last: float) -> Callable[[Array], Array]:
    """What a unit source between two times leaves of an eigenfunction at T."""

    def after(span: float, eigenvalue: Array) -> Array:
        return np.asarray(span**GAMMA * fn.mittag_leffler(-(eigenvalue**BETA) * span**GAMMA, GAMMA, GAMMA + 1))

    return lambda eigenvalue: after(BREAKS[-1] - first, eigenvalue) - after(BREAKS[-1] - last, eigenvalue)


@dataclass
class Control:
    model: fn.Model
    f: Array
    """A row for each span of time, with a value for each of the operator's points."""
    state: Array
    """u(T) at those points."""
    objective: float
    iterations: int


def run() -> Control:
    model = fn.Model(mesh={"shape": "lshape", "size": 0.1}, solver={"tolerance": 1e-8})
    op, responses = model.operator, [response(*span) for span in zip(BREAKS[:-1], BREAKS[1:], strict=True)]
    wanted = target(op.points)

    # The norm of f is taken with the lumped mass matrix, so that in the unknowns scale·f it is the Euclidean one.
    scale = np.sqrt(COST * np.outer(np.diff(BREAKS), op.mass @ np.ones(len(wanted))))

    def state(f: Array) -> Array:
        return np.asarray(sum(op.apply(each, row) for each, row in zip(responses, f, strict=True)))

    def objective(scaled: Array) -> tuple[float, Array]:
        miss = state(scaled.reshape(scale.shape) / scale) - wanted

        # Functions of L are self-adjoint in the product of M, so the adjoint equation has the same responses.
        adjoint = np.array([op.mass @ op.apply(each, miss) for each in responses])
        return float(miss @ op.mass @ miss + scaled @ scaled) / 2, (adjoint / scale).ravel() + scaled

    bounds = [(0, most) for most in MOST * scale.ravel()]
    best = minimize(objective, np.zeros(scale.size), jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-11)
    f = best.x.reshape(scale.shape) / scale
    return Control(model, f, state(f), best.fun, best.nit)


def plot(control: Control) -> Figure:
    mesh, op = control.model.mesh, control.model.operator
    panels = [
        ("target", target(op.points), 1.0),
        ("u(T)", control.state, 1.0),
        (f"f until t = {BREAKS[1]:.2f}", control.f[0], control.f[0].max()),
        (f"f from t = {BREAKS[-2]:.2f}", control.f[-1], MOST),
    ]
    figure, row = plt.subplots(1, len(panels), figsize=(12, 2.7), layout="constrained")
    for axes, (title, values, highest) in zip(row, panels, strict=True):
        nodal = np.zeros(len(mesh.points))
        nodal[op.nodes] = values
        figure.colorbar(axes.tripcolor(*mesh.points.T, mesh.cells, nodal, shading="gouraud", vmin=0, vmax=highest))
        axes.set(title=title, aspect="equal")
    return figure


def main() -> None:
    control = run()
    print(f"objective {control.objective:.6f} after {control.iterations} iterations")
    print(f"the control is at 0 for {np.mean(control.f == 0):.0%} of its values, ", end="")
    print(f"and at its bound for {np.mean(np.isclose(control.f, MOST)):.0%}")
    plot(control).savefig(sys.argv[1] if sys.argv[1:] else "optimal-control.png")


if __name__ == "__main__":
    main()
