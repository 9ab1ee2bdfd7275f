"""The Mittag-Leffler function."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _jobs
from ._errors import InputError, bad

_MOST_WITHOUT_A_THREAD = 1000


def mittag_leffler(z: ArrayLike, alpha: ArrayLike, mu: ArrayLike = 1) -> Any:
    """E_{α,μ}(z) = Σ zᵏ / Γ(αk + μ), for 0 < α ≤ 2 and μ > 0.

    The arguments broadcast, as those of a ufunc do. The values are complex if `z` is, and else real.
    """
    try:
        given = {"z": np.asarray(z), "alpha": np.asarray(alpha), "mu": np.asarray(mu)}
        shape = np.broadcast_shapes(*(each.shape for each in given.values()))
    except ValueError as failure:
        raise InputError(f"z, alpha and mu must have shapes that broadcast: {failure}") from None
    for name, each in given.items():
        if each.dtype.kind not in ("biufc" if name == "z" else "biuf"):
            raise bad(name, f"must hold {'' if name == 'z' else 'real '}numbers, not {each.dtype}")
    flat = {
        name: (each if name != "z" and each.size == 1 else np.broadcast_to(each, shape)).ravel()
        for name, each in given.items()
    }
    job = _jobs.run(None, "mittag_leffler", flat, progress=False, quick=flat["z"].size <= _MOST_WITHOUT_A_THREAD)
    values = job.array("values").reshape(shape)
    return (values if given["z"].dtype.kind == "c" else values.real.copy())[()]
