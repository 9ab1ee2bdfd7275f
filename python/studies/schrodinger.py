"""The fractional nonlinear Schrödinger equation i ∂ψ/∂t = ½ (−Δ)^β ψ − |ψ|² ψ, by Strang splitting.

Two solitons of the classical equation meet on a ring. At β = 1 they pass through each other unchanged, and below 1 they
do not. Run `python schrodinger.py [PICTURE]`.
"""

import sys
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import fracnative as fn

Array = NDArray[np.float64]
Wave = NDArray[np.complex128]

LENGTH, END = 40.0, 10.0
BETAS = (1.0, 0.75)


def start(x: Array) -> Wave:
    offset = x - LENGTH / 2
    return np.asarray(np.exp(1j * offset) / np.cosh(offset + 5) + np.exp(-1j * offset) / np.cosh(offset - 5))


@dataclass
class Waves:
    beta: float
    x: Array
    t: Array
    psi: Wave
    """A row for each time."""
    mass: Array
    """∫|ψ|² at each time, which the equation conserves."""


def run(beta: float, steps: int = 1000, end: float = END) -> Waves:
    mesh = {"shape": "interval", "extent": [LENGTH], "cells": 96, "degree": 6, "periodic": True}
    op, step = fn.Model(mesh=mesh, solver={"tolerance": 1e-8}).operator, end / steps
    x = op.points[:, 0]

    # Each part alone is solved exactly: the nonlinear one turns the phase at each point, and the linear one is f(L).
    def turn(psi: Wave) -> Wave:
        return np.asarray(psi * np.exp(0.5j * step * np.abs(psi) ** 2))

    history = [start(x)]
    for _ in range(steps):
        history.append(turn(op.apply(lambda eigenvalue: np.exp(-0.5j * step * eigenvalue**beta), turn(history[-1]))))

    psi, order = np.array(history), np.argsort(x)
    mass = np.sum(psi.conj().T * (op.mass @ psi.T), axis=0).real
    return Waves(beta, x[order], np.linspace(0, end, steps + 1), psi[:, order], mass)


def plot(results: list[Waves]) -> Figure:
    figure, panels = plt.subplots(1, len(results), figsize=(9, 3.5), sharey=True, layout="constrained")
    highest = max(np.abs(waves.psi).max() for waves in results)
    for axes, waves in zip(panels, results, strict=True):
        picture = axes.pcolormesh(waves.x, waves.t[::4], np.abs(waves.psi[::4]), vmin=0, vmax=highest, cmap="magma")
        axes.set(xlabel="x", title=f"β = {waves.beta:g}")
    panels[0].set(ylabel="t")
    figure.colorbar(picture, label="|ψ|")
    return figure


def main() -> None:
    results = [run(beta) for beta in BETAS]
    for waves in results:
        drift = np.abs(waves.mass / waves.mass[0] - 1).max()
        print(f"β = {waves.beta}: |ψ| reaches {np.abs(waves.psi).max():.3f}, and the mass drifts by {drift:.1e}")
    plot(results).savefig(sys.argv[1] if sys.argv[1:] else "schrodinger.png")


if __name__ == "__main__":
    main()
