"""Problems and independent values that the tests share."""

import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

ROOT = Path(__file__).resolve().parents[2]
SQUARE: Any = {"gamma": 0.5, "beta": 0.7, "times": [0.1, 1], "mesh": {"shape": "square", "cells": 12}}


def grid(cells: int) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The unit square's nodes and right triangles."""
    x, y = np.meshgrid(*[np.linspace(0, 1, cells + 1)] * 2)
    first = np.arange((cells + 1) ** 2).reshape(cells + 1, -1)[:-1, :-1].reshape(-1, 1)
    return np.c_[x.ravel(), y.ravel()], np.r_[first + [0, 1, cells + 2], first + [0, cells + 2, cells + 1]]


def assemble(points: NDArray[Any], cells: NDArray[Any], diffusion: Any = 1.0) -> tuple[Any, Any]:
    """Stiffness and mass of linear triangles, with a coefficient for each cell."""
    corners = points[cells]
    edges = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    area = np.abs(edges[:, 0, 0] * edges[:, 1, 1] - edges[:, 0, 1] * edges[:, 1, 0]) / 2
    stiffness = np.einsum("cik,cjk,c->cij", edges, edges, diffusion / (4 * area))
    mass = area[:, None, None] * (1 + np.eye(3)) / 12
    places = np.repeat(cells, 3, axis=1).ravel(), np.tile(cells, 3).ravel()
    return sparse.csr_matrix((stiffness.ravel(), places)), sparse.csr_matrix((mass.ravel(), places))


def script(text: str, **options: Any) -> subprocess.CompletedProcess[str]:
    """Runs Python in a process of its own, which must succeed."""
    start = f"import numpy as np, fracnative as fn\nSQUARE = {SQUARE!r}\n"
    command = [sys.executable, "-c", start + textwrap.dedent(text)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    assert run.returncode == 0, run.stderr
    return run
