"""The user's functions, as the library calls them: once for a whole batch of points."""

import ctypes
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import bad


def unmasked(values: Any) -> NDArray[Any]:
    """An array, with NaN where a masked array has no value."""
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        return np.where(np.ma.getmaskarray(values), np.nan, np.asarray(values))
    return np.asarray(values)


def _view(address: int, count: int) -> NDArray[np.float64]:
    return np.frombuffer((ctypes.c_double * count).from_address(address), np.float64)


class Samples(np.ndarray[Any, np.dtype[np.float64]]):
    """An array whose small whole powers are products.

    NumPy takes u**3 by pow(), which for negative u costs a hundred products, and then more than the solver itself.
    """

    def __pow__(self, exponent: Any) -> Any:  # type: ignore[override]
        if type(exponent) not in (int, float) or exponent not in range(3, 9) or self.dtype != np.float64:
            return super().__pow__(exponent)
        power = self * self
        for _ in range(int(exponent) - 2):
            power *= self
        return power

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # Reductions give numbers, as those of a plain array do.
        return array.view(Samples) if array.ndim else array[()]


class Function:
    """A function on arrays that stands for a formula."""

    def __init__(self, function: Callable[..., Any], key: str) -> None:
        self.function, self.key = function, key
        self.parameters, self.positional = self._signature()

    def evaluate(self, count: int, arguments: int, uniform: int, values: int) -> None:
        """Takes what a fracnative_callback does."""
        rows = len(self.parameters)

        # A copy, since the function may keep or change its arguments.
        block = _view(arguments, rows * count).reshape(rows, count).copy() if rows else np.empty((0, count))
        given = [row[0] if uniform >> i & 1 else row.view(Samples) for i, row in enumerate(block)]
        result = self._checked(self._call(given), count, "biuf")
        if result.ndim == 0 and count > 1 and any(each.ndim for each in given):
            self._check_constant(result, given)
        _view(values, count)[:] = result

    def _signature(self) -> tuple[list[str], int]:
        """The names to pass, and how many of them go by position."""
        try:
            # numpy.vectorize hides the signature.
            parameters = inspect.signature(getattr(self.function, "pyfunc", self.function)).parameters.values()
        except (TypeError, ValueError):
            parameters = None
        if parameters is None or (parameters and all(p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters)):
            raise bad(self.key, "this function does not name its parameters; wrap it, as in lambda x, y: f(x, y)")
        names: list[str] = []
        positional = 0
        for place, p in enumerate(parameters):
            by_position = p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)
            is_variable = by_position and p.name in ("x", "y", "z", "t", "u")
            if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD) and (p.default is p.empty or is_variable):
                positional += by_position and place == positional
                names.append(p.name)
        return names, positional

    def _call(self, given: list[Any]) -> object:
        named = zip(self.parameters[self.positional :], given[self.positional :], strict=True)
        return self.function(*given[: self.positional], **dict(named))

    def _checked(self, returned: object, count: int, kinds: str) -> NDArray[Any]:
        try:
            result = unmasked(returned)
        except ValueError:
            result = np.empty((0, 0))
        if result.dtype.kind not in kinds:
            what = "None" if returned is None else f"values of type {result.dtype}"
            raise bad(
                self.key, f"the function returned {what}; it must return {'' if 'c' in kinds else 'real '}numbers"
            )
        if result.shape not in ((), (count,)):
            raise bad(
                self.key,
                f"the function returned shape {result.shape} for arguments of shape ({count},); it must return a "
                "value for each. For a matrix, give a list of rows with a function for each entry",
            )
        return result

    def _check_constant(self, result: NDArray[Any], given: list[Any]) -> None:
        """One number for many points is right for a constant, and silently wrong for x[0] or norm(x)."""
        other = np.asarray(self._call([np.full(3, each[-1]) if each.ndim else each for each in given]))
        if np.isfinite(result) and np.any(other != result):
            raise bad(
                self.key,
                "the function returned one number for many points. Each argument is an array with a value for each "
                "point, so write lambda x, y: x * y, not lambda x: x[0] * x[1]",
            )


class SpectralFunction(Function):
    """A real or complex function of the eigenvalues of L."""

    is_complex = False

    def _signature(self) -> tuple[list[str], int]:
        return ["eigenvalues"], 1

    def evaluate(self, count: int, arguments: int, uniform: int, values: int) -> None:
        given = [_view(arguments, count).copy()]
        result = self._checked(self._call(given), count, "biufc")
        if result.ndim == 0 and count > 1:
            self._check_constant(result, given)
        self.is_complex |= result.dtype.kind == "c"
        _view(values, 2 * count).view(np.complex128)[:] = result
