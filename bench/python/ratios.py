"""Times the package for PythonBenchmarks.cs, and prints JSON:  python3 ratios.py NAME [NUMBER]"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import fracnative as fn

BENCH = Path(__file__).resolve().parents[1]


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def small(cells: int) -> dict[str, float]:
    """A sampler's steps: each solve has a new coefficient or new orders, and a probe is read."""
    from scipy.linalg import eigh

    random = np.random.default_rng(0)
    model = fn.Model(BENCH / "standard.toml", mesh={"cells": cells}, probes={"centre": [0.5, 0.5]})
    stiffness, mass = model.operator.stiffness.toarray(), model.operator.mass.toarray()

    def step() -> tuple[float, float]:
        operator = {"diffusion": {"cells": np.exp(0.5 * random.normal(size=2 * cells**2))}}
        gamma, beta = random.uniform(0.4, 0.8, 2)
        return (
            seconds(lambda: model.solve(operator=operator).probes["centre"]),
            seconds(lambda: model.solve(operator=operator, gamma=gamma, beta=beta).probes["centre"]),
        )

    coefficient, orders = np.median([step() for _ in range(200)], axis=0)
    dense = np.median([seconds(lambda: eigh(stiffness, mass)) for _ in range(50)])
    return {"coefficient": coefficient, "orders": orders, "eigh": float(dense)}


def standard(cells: int) -> dict[str, object]:
    return fn.solve(BENCH / "standard.toml", mesh={"cells": cells}, progress=False).report


def reaction(cells: int) -> dict[str, float]:
    def solve(source: object) -> float:
        return seconds(
            lambda: fn.solve(BENCH / "allen-cahn.toml", mesh={"cells": cells}, source=source, progress=False)
        )

    formula, function = np.min([(solve("u - u^3"), solve(lambda u: u - u**3)) for _ in range(3)], axis=0)
    return {"formula": formula, "function": function}


def imports(repeats: int) -> dict[str, float]:
    def once(module: str) -> float:
        code = f"import time; start = time.perf_counter(); import {module}; print(time.perf_counter() - start)"
        return float(subprocess.check_output([sys.executable, "-c", code]))

    own, scipy = np.min([(once("fracnative"), once("scipy.sparse")) for _ in range(repeats)], axis=0)
    return {"fracnative": own, "scipy": scipy}


print(json.dumps(globals()[sys.argv[1]](int(sys.argv[2]))))
