"""A Bayesian fit of both orders and of an inclusion's conductivity, from noisy readings at three probes.

A unit square starts at u = 1 and drains through its sides: ∂t^γ u + L^β u = 0 with L = −∇·(k∇), where k is 1 outside
the inclusion. Run `python bayesian_fit.py [PICTURE]`.
"""

import sys
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.stats import multivariate_t

import fracnative as fn

Array = NDArray[np.float64]

NAMES = ["γ", "β", "log k"]
TRUTH = np.array([0.6, 0.8, np.log(4)])
LOW, HIGH = np.array([0.1, 0.1, -3]), np.array([1, 1, 3])  # The prior is uniform in this box.
TIMES = np.geomspace(1e-3, 1, 8)
PROBES = {"inside": [0.375, 0.375], "beside": [0.75, 0.5], "corner": [0.125, 0.125]}
NOISE = 0.01


class Experiment:
    """The readings for any parameters. The model keeps the mesh and the sparsity pattern between solves."""

    def __init__(self) -> None:
        self.model = fn.Model(mesh={"shape": "square", "cells": 16}, initial=1, times=TIMES, probes=PROBES)
        centres = self.model.mesh.points[self.model.mesh.cells].mean(axis=1)
        self.inclusion = (centres < 0.5).all(axis=1)

    def readings(self, parameters: Array) -> Array:
        gamma, beta, log_k = parameters
        k = np.where(self.inclusion, np.exp(log_k), 1)
        solution = self.model.solve(gamma=gamma, beta=beta, operator={"diffusion": {"cells": k}})
        return np.array([solution.probes[name] for name in PROBES])


@dataclass
class Posterior:
    experiment: Experiment
    data: Array
    samples: Array
    acceptance: float


def run(draws: int = 1000, seed: int = 1) -> Posterior:
    random, experiment = np.random.default_rng(seed), Experiment()
    data = experiment.readings(TRUTH) + NOISE * random.standard_normal((len(PROBES), len(TIMES)))

    def misfit(parameters: Array) -> Array:
        return np.asarray((experiment.readings(parameters) - data).ravel() / NOISE)

    # Metropolis–Hastings. Its proposals come from the Laplace approximation, with heavier tails.
    best = least_squares(misfit, [0.5, 0.5, 0], bounds=(LOW, HIGH), diff_step=1e-3, x_scale=[0.01, 0.01, 0.1])
    proposal = multivariate_t(best.x, np.linalg.inv(best.jac.T @ best.jac), df=6, seed=random)

    def log_weight(parameters: Array) -> float:
        if np.any(parameters < LOW) or np.any(parameters > HIGH):
            return -np.inf
        return float(-np.sum(misfit(parameters) ** 2) / 2 - proposal.logpdf(parameters))

    state, weight, accepted, samples = best.x, log_weight(best.x), 0, []
    for candidate in proposal.rvs(draws):
        other = log_weight(candidate)
        if np.log(random.random()) < other - weight:
            state, weight, accepted = candidate, other, accepted + 1
        samples.append(state)
    return Posterior(experiment, data, np.array(samples), accepted / draws)


def plot(posterior: Posterior) -> Figure:
    figure, (fit, *pairs) = plt.subplots(1, 3, figsize=(11, 3.3), layout="constrained")
    mean = posterior.experiment.readings(posterior.samples.mean(axis=0))
    for name, curve, data in zip(PROBES, mean, posterior.data, strict=True):
        (line,) = fit.semilogx(TIMES, curve, label=name)
        fit.errorbar(TIMES, data, NOISE, fmt=".", color=line.get_color())
    fit.set(xlabel="t", ylabel="u", title="Readings and their fit")
    fit.legend()
    for axes, (a, b) in zip(pairs, [(0, 1), (1, 2)], strict=True):
        axes.plot(posterior.samples[:, a], posterior.samples[:, b], ".", markersize=3, alpha=0.4, label="posterior")
        axes.plot(TRUTH[a], TRUTH[b], "k+", markersize=12, label="truth")
        axes.set(xlabel=NAMES[a], ylabel=NAMES[b])
    pairs[0].legend()
    return figure


def main() -> None:
    posterior = run()
    for name, truth, samples in zip(NAMES, TRUTH, posterior.samples.T, strict=True):
        print(f"{name} = {samples.mean():.3f} ± {samples.std():.3f}; the truth is {truth:.3f}")
    print(f"{posterior.acceptance:.0%} of the proposals were accepted")
    plot(posterior).savefig(sys.argv[1] if sys.argv[1:] else "bayesian-fit.png")


if __name__ == "__main__":
    main()
