"""What the SciPy scripts share: the standard job's matrices, and its scalar function."""

import json

import numpy as np
import scipy.sparse as sp
from scipy.special import wofz

TIMES = np.geomspace(1e-3, 10, 20)


def matrices(cells: int) -> tuple[sp.csc_matrix, sp.csc_matrix, np.ndarray]:
    """Stiffness, mass and the load of v = 1 for linear elements on the unit square."""
    side, h = cells - 1, 1 / cells
    one, up = sp.identity(side), sp.eye(side, k=1)
    across = sp.kron(one, up + up.T) + sp.kron(up + up.T, one)
    diagonal = sp.kron(up, up) + sp.kron(up.T, up.T)
    identity = sp.identity(side**2)
    mass = h**2 / 12 * (6 * identity + across + diagonal)
    return (4 * identity - across).tocsc(), mass.tocsc(), np.full(side**2, h**2)


def relaxation(z: np.ndarray) -> np.ndarray:
    """E_{1/2,1}(-sqrt(t z)), with a row per z and a column per time."""
    return wofz(1j * np.sqrt(np.outer(z, TIMES)))


def report(fields: np.ndarray, mass: sp.csc_matrix) -> None:
    norms = np.sqrt(np.sum(fields * (mass @ fields), axis=0))
    print(json.dumps({"times": [{"l2_norm": norm} for norm in norms]}))
