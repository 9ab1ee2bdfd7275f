"""The standard job by a dense eigendecomposition:  python3 dense.py CELLS"""

import sys

from scipy.linalg import eigh
from standard_job import matrices, relaxation, report

stiffness, mass, load = matrices(int(sys.argv[1]))
values, vectors = eigh(stiffness.toarray(), mass.toarray())
report(vectors @ (relaxation(values).real * (vectors.T @ load)[:, None]), mass)
