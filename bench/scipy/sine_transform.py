"""The standard job on the unit square or cube, by sine transforms:  python3 sine_transform.py DIMENSION MODES

The initial value's coefficients are exact, which a transform of its samples would not make them.
"""

import json
import sys
from functools import reduce

import numpy as np
from scipy.fft import dstn
from scipy.special import erfcx

dimension, modes = int(sys.argv[1]), int(sys.argv[2])
k = np.arange(1, modes + 1)
rates = np.sqrt(reduce(np.add.outer, [(np.pi * k) ** 2] * dimension))
initial = reduce(np.multiply.outer, [np.sqrt(8) / (np.pi * k) * (k % 2)] * dimension)
times = []
for t in np.geomspace(1e-3, 10, 20):
    coefficients = initial * erfcx(np.sqrt(t) * rates)
    field = dstn(coefficients, type=1, workers=-1) / np.sqrt(2) ** dimension
    times.append({"l2_norm": np.linalg.norm(coefficients), "max": field.max()})
print(json.dumps({"times": times}))
