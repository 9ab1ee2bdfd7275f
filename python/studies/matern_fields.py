"""Matérn random fields on a sphere: (κ² − Δ)^β u = W, for white noise W and the Laplace–Beltrami operator Δ.

Any other triangulated surface works the same way. Run `python matern_fields.py [PICTURE]`.
"""

import sys
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.sparse.linalg import spsolve
from scipy.spatial import ConvexHull

import fracnative as fn

Array = NDArray[np.float64]

KAPPA = 4.0
BETAS = (0.8, 1.5)  # The smoothness is ν = 2β − 1.


def sphere(nodes: int) -> dict[str, Array]:
    """The triangles between the points of a Fibonacci lattice."""
    z = 1 - (2 * np.arange(nodes) + 1) / nodes
    angle, radius = np.pi * (3 - np.sqrt(5)) * np.arange(nodes), np.sqrt(1 - z**2)
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])
    return {"points": points, "cells": ConvexHull(points).simplices}


@dataclass
class Fields:
    beta: float
    example: fn.Solution
    angles: Array
    """From one node to each."""
    covariance: Array
    """Between that node and each, of the discrete field."""
    sampled: Array
    """The same, as the mean over the samples."""
    variances: Array
    """The mean of u² over the nodes, for each sample."""


def run(nodes: int = 5000, samples: int = 100) -> list[Fields]:
    model = fn.Model(mesh=sphere(nodes), operator={"reaction": KAPPA**2}, times="steady", solver={"tolerance": 1e-4})
    return [draw(model, beta, samples) for beta in BETAS]


def draw(model: fn.Model, beta: float, samples: int) -> Fields:
    op = model.operator
    solutions = [model.solve(beta=beta, source={"noise": 1, "seed": seed}) for seed in range(samples)]
    u = np.array([solution.u[0, op.nodes] for solution in solutions])

    # The load has the covariance M, so u has L^(−2β) M⁻¹. One product gives a column of that.
    node = len(op.nodes) // 2
    column = spsolve(op.mass.tocsc(), 1.0 * (np.arange(len(op.nodes)) == node))
    covariance = op.apply(lambda eigenvalue: eigenvalue ** (-2 * beta), column)
    angles = np.arccos(np.clip(op.points @ op.points[node], -1, 1))
    return Fields(beta, solutions[0], angles, covariance, u.T @ u[:, node] / samples, np.mean(u**2, axis=1))


def plot(results: list[Fields]) -> Figure:
    figure = plt.figure(figsize=(11, 3.3), layout="constrained")
    curves = figure.add_subplot(1, 3, 3, xlabel="angle", ylabel="correlation", xlim=(0, 2))
    for place, fields in enumerate(results, start=1):
        label = f"ν = {2 * fields.beta - 1:g}"
        axes = fields.example.plot(ax=figure.add_subplot(1, 3, place, projection="3d"), cmap="RdBu_r")
        axes.set(title=label)
        axes.set_axis_off()
        order = np.argsort(fields.angles)
        curves.plot(fields.angles[order], fields.covariance[order] / fields.covariance.max(), label=label)
    curves.legend()
    return figure


def main() -> None:
    results = run()
    for fields in results:
        variance, sampled = fields.covariance.max(), fields.variances.mean()
        print(f"β = {fields.beta}: the variance is {variance:.4g}, and that of the samples {sampled:.4g}")
    plot(results).savefig(sys.argv[1] if sys.argv[1:] else "matern-fields.png")


if __name__ == "__main__":
    main()
