"""The standard job by sparse LU under the sum of Bonito, Lei and Pasciak:  python3 sinc.py CELLS N"""

import sys

import numpy as np
from scipy.sparse.linalg import splu
from standard_job import TIMES, matrices, relaxation, report

stiffness, mass, load = matrices(int(sys.argv[1]))
n = int(sys.argv[2])
spacing, b = np.pi / np.sqrt(4 * n), np.pi**2
y = spacing * np.arange(n + 1)
nodes = b * (np.cosh(y) + 1j * np.sinh(y))
weights = spacing / (1j * np.pi) * b * (np.sinh(y) + 1j * np.cosh(y))
weights[0] /= 2

fields = np.zeros((len(load), len(TIMES)))
for z, row in zip(nodes, weights[:, None] * relaxation(nodes)):
    factor = splu(stiffness - z * mass, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    fields += np.outer(factor.solve(load.astype(complex)), row).real
report(fields, mass)
