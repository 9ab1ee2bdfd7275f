"""Turns Python values into the JSON, arrays and functions of a job. It knows types, and no keys."""

import itertools
import json
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import bad
from ._functions import Function, unmasked
from ._meshio import tables_of

_MOST_LEVELS = 16

# A model numbers its functions from 0, since it may be pickled into a process that has counted otherwise.
_FIRST_OF_CALLS = 2**20
_numbers = itertools.count()


class Arguments:
    """What fracnative_start takes."""

    def __init__(self, given: Mapping[str, Any], of_model: bool = False) -> None:
        """A model's arguments last, so its arrays are copies."""
        self.arrays: list[NDArray[Any]] = []
        self.functions: dict[int, Function] = {}
        self._of_model = of_model
        tree = {
            name: self._convert(value, "" if name in ("keys", "values") else name, 0) for name, value in given.items()
        }
        self.json = json.dumps(tree).encode()

    def _convert(self, value: Any, key: str, level: int) -> object:
        if value is None or type(value) in (str, bool) or (type(value) in (float, np.float64) and math.isfinite(value)):
            return value
        if level > _MOST_LEVELS:
            raise bad(key, "is nested too deeply")
        if type(value) is np.ndarray:
            return self._array(value, key, level)
        if isinstance(value, (dict, Mapping)):
            start = f"{key}." if key else ""
            return {str(name): self._convert(item, f"{start}{name}", level + 1) for name, item in value.items()}
        if isinstance(value, (list, tuple, range)):
            return [self._convert(item, key, level + 1) for item in value]
        if isinstance(value, (str, os.PathLike)):
            return os.fsdecode(value)
        if isinstance(value, np.bool_):
            return bool(value)
        if isinstance(value, (float, int, numbers.Real)):
            return self._number(value, key)
        if isinstance(value, Function):
            number = len(self.functions) if self._of_model else _FIRST_OF_CALLS + next(_numbers) % 2**30
            self.functions[number] = value
            return number
        if callable(value):
            function = Function(value, key)
            return {"$function": self._convert(function, key, level), "parameters": function.parameters}
        if hasattr(value, "tocoo"):
            return self._matrix(value.tocoo(), key)
        if hasattr(value, "cells_dict"):
            return self._convert(tables_of(value, key), key, level + 1)
        if hasattr(value, "__array__") or isinstance(value, (complex, memoryview)):
            return self._array(unmasked(value), key, level)
        kind = type(value).__name__
        raise bad(key, f"cannot be a {kind}; give a number, text, a list, a dict, an array or a function")

    def _number(self, value: Any, key: str) -> float:
        number = float(value) if abs(value) < 2**1023 else math.nan
        if not math.isfinite(number):
            raise bad(key, f"must be a finite number, not {value if isinstance(value, float) else number}")
        return number

    def _array(self, array: NDArray[Any], key: str, level: int) -> object:
        kind = array.dtype.kind
        if kind in "OUST" or (array.ndim == 0 and kind in "biuf"):
            return self._convert((array.astype(str) if kind == "S" else array).tolist(), key, level + 1)
        if kind not in "biufc":
            raise bad(key, f"must hold numbers, not {array.dtype}")
        if array.ndim > 2:
            raise bad(key, f"cannot have shape {array.shape}; give a value or a row for each item")
        if kind == "c" and array.ndim == 2:
            if array.shape[1] != 1:
                rows, columns = np.nonzero(array)
                return self._entries(array.shape, rows, columns, array[rows, columns], key)
            array = array[:, 0]
        if array.ndim == 2 and array.size == 0:
            array = array.ravel()
        plain = np.ascontiguousarray(array, np.complex128 if kind == "c" else np.float64)
        self.arrays.append(plain.copy() if self._of_model and np.may_share_memory(plain, array) else plain)
        return {"$array": len(self.arrays) - 1}

    def _matrix(self, matrix: Any, key: str) -> object:
        return self._entries(matrix.shape, matrix.row, matrix.col, matrix.data, key)

    def _entries(self, shape: tuple[int, ...], rows: Any, columns: Any, values: Any, key: str) -> object:
        if len(shape) != 2 or shape[0] != shape[1]:
            raise bad(key, f"a sparse or complex matrix must be square, not of shape {shape}")
        parts = {"rows": rows, "columns": columns, "values": values}
        return {"$sparse": int(shape[0])} | {name: self._array(part, key, 0) for name, part in parts.items()}
