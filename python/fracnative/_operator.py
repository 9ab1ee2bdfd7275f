"""The operator L = M⁻¹A and its functions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _jobs, _library
from ._errors import AccuracyWarning, InputError, bad, warn
from ._functions import SpectralFunction, unmasked

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix
    from scipy.sparse.linalg import LinearOperator


class Operator:
    """L = M⁻¹A, as `Model.operator` gives it. It acts on vectors of coefficients, one for each unknown."""

    __module__ = "fracnative"

    def __init__(self, model: Callable[[], _jobs.Job], parts: dict[str, Any]) -> None:
        # The model keeps the parts and not this object, so that no cycle delays the freeing of its factors.
        self._model, self._parts = model, parts
        if not parts:
            job = _jobs.run(model(), "operator")
            arrays = {name: job.array(name) for name in job.answer if name != "complex"}
            parts.update(arrays, complex=job.answer["complex"])

    @property
    def stiffness(self) -> "csr_matrix":
        """A."""
        return self._matrix("stiffness")

    @property
    def mass(self) -> "csr_matrix":
        """M."""
        return self._matrix("mass")

    @property
    def points(self) -> NDArray[np.float64]:
        """A row of coordinates for each unknown."""
        if "points" not in self._parts:
            raise InputError("a problem that is given by matrices has no points")
        return np.asarray(self._parts["points"])

    @property
    def nodes(self) -> NDArray[np.int32]:
        """Each unknown's place in a row of `Solution.u`."""
        return np.asarray(self._parts["nodes"])

    def apply(self, f: Callable[[NDArray[np.float64]], ArrayLike], v: ArrayLike) -> NDArray[Any]:
        """f(L)v, to the key `solver.tolerance` in the norm of M. The factorisations are kept for the next call.

        Args:
            f: A real or complex function on arrays of eigenvalues.
            v: A real or complex vector, or several as columns.

        Warns:
            AccuracyWarning: The result misses the tolerance.
        """
        if not callable(f):
            raise bad("f", "must be a function of the eigenvalues, such as lambda lam: np.exp(-lam)")
        vectors, size = unmasked(v), len(self.nodes)
        if vectors.ndim not in (1, 2) or len(vectors) != size or vectors.dtype.kind not in "biufc":
            raise bad(
                "v", f"must have {size} numbers, one for each unknown, not {vectors.dtype} of shape {vectors.shape}"
            )
        if vectors.ndim == 2:
            columns = [self.apply(f, column) for column in vectors.T]
            return np.stack(columns, axis=1) if columns else np.empty(vectors.shape)
        function = SpectralFunction(f, "f")
        job = _jobs.run(self._model(), "apply", {"function": function, "v": vectors})
        if job.status == _library.NOT_REACHED:
            error, tolerance = job.answer["error_estimate"] or np.inf, job.answer["tolerance"]
            warn(AccuracyWarning(f"f(L)v has an error near {error:.1e}, above the tolerance of {tolerance:.1e}."))
        values = job.array("values")
        is_complex = function.is_complex or vectors.dtype.kind == "c" or self._parts["complex"]
        return values if is_complex else values.real.copy()

    def power(self, beta: float) -> "LinearOperator":
        """L^β, which is self-adjoint in the product uᴴMv. A negative power leaves out the null space, if there is one.

        Its `rmatvec` is the plain transpose, M·L^β·M⁻¹. For SciPy's symmetric solvers, multiply by `mass`.
        """
        from scipy.sparse.linalg import LinearOperator, splu

        if not isinstance(beta, (int, float, np.integer, np.floating)) or not np.isfinite(beta):
            raise bad("beta", f"must be a finite real number, not {beta!r}")

        def power(eigenvalues: NDArray[np.float64]) -> NDArray[np.float64]:
            return np.power(eigenvalues, beta, out=np.full_like(eigenvalues, beta == 0), where=eigenvalues > 0)

        def transposed(v: NDArray[Any]) -> NDArray[Any]:
            if "mass_factor" not in self._parts:
                self._parts["mass_factor"] = splu(self.mass.tocsc())
            solve = self._parts["mass_factor"].solve
            coefficients = solve(v.real) + 1j * solve(v.imag) if np.iscomplexobj(v) else solve(v)
            return np.asarray(self.mass @ self.apply(power, coefficients))

        size, dtype = len(self.nodes), complex if self._parts["complex"] else float
        return LinearOperator((size, size), lambda v: self.apply(power, v), transposed, dtype=dtype)

    def _matrix(self, name: str) -> "csr_matrix":
        from scipy.sparse import csr_matrix

        if f"{name}_matrix" not in self._parts:
            starts = self._parts["row_starts"]
            matrix = csr_matrix((self._parts[name], self._parts["columns"], starts), (len(starts) - 1,) * 2, copy=True)

            # The library holds a Hermitian matrix in its real form, with real and imaginary parts in turn.
            own = matrix[::2, ::2] + 1j * matrix[1::2, ::2] if self._parts["complex"] else matrix
            self._parts[f"{name}_matrix"] = own
        return self._parts[f"{name}_matrix"]
