"""Whatever is wrong raises InputError with its key and its cure."""

from typing import Any

import numpy as np
import pytest
from scipy import sparse
from support import SQUARE, grid

import fracnative as fn

POINTS, CELLS = grid(2)
CIRCULAR: dict[str, Any] = {}
CIRCULAR["mesh"] = CIRCULAR


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gama": 0.5}, "did you mean 'gamma'"),
        ({"solver": {"tolerence": 1e-3}}, "solver.tolerence.*tolerance"),
        ({"gamma": np.nan}, "gamma: must be a finite number"),
        ({"gamma": 10**400}, "gamma: must be a finite number"),
        ({"gamma": 0.5j}, "gamma"),
        ({"gamma": lambda x: x}, "gamma"),
        ({"gamma": None}, "gamma: is missing"),
        ({"times": {1, 2}}, "times: cannot be a set"),
        ({"times": np.array([1, np.nan])}, "times"),
        ({"times": np.empty(0)}, "times"),
        ({"times": np.array(["2020-01-01"], "datetime64[D]")}, "times: must hold numbers"),
        ({"initial": "\ud800"}, "initial|UTF-8"),
        ({"initial": {"nodes": np.ones(5)}}, "initial.*169"),
        ({"initial": {"nodes": np.full(169, np.nan)}}, "initial"),
        ({"initial": {"nodes": np.ma.masked_equal(np.arange(169), 7)}}, "initial"),
        ({"initial": {"nodes": np.ones((13, 13, 1))}}, "initial.nodes: cannot have shape"),
        ({"operator": {"diffusion": {"cells": np.ones(288) * 1j}}}, "operator.diffusion"),
        ({"operator": {"diffusion": {"cells": -np.ones(288)}}}, "operator.diffusion"),
        ({"source": lambda q: q}, "source.*'q'"),
        ({"source": lambda *all: 1}, "source: this function does not name"),
        ({"source": lambda x: None}, "source: the function returned None"),
        ({"source": lambda x: x * 1j}, "source: .* real numbers"),
        ({"source": lambda x: x[:-1]}, "source: the function returned shape"),
        ({"source": lambda x: [x, 1]}, "source: the function returned"),
        ({"source": lambda x: x[0] * (1 - x[1])}, "source: the function returned one number"),
        ({"source": lambda x: np.where(x > 0.5, np.nan, 1)}, "source"),
        ({"operator": {"diffusion": lambda x: np.full_like(x, np.inf)}}, "operator.diffusion"),
        ({"mesh": {"points": POINTS, "cells": CELLS + 1}}, "mesh"),
        ({"mesh": {"points": POINTS, "cells": CELLS + 0.5}}, "mesh"),
        ({"mesh": {"points": POINTS, "cells": CELLS - 2**32}}, "mesh"),
        ({"mesh": {"points": POINTS, "cells": [[0, 1, 4, 3]]}}, "split quadrangles"),
        ({"mesh": {"points": POINTS.T, "cells": CELLS}}, "mesh"),
        ({"mesh": {"points": POINTS * np.nan, "cells": CELLS}}, "mesh"),
        ({"mesh": {"points": POINTS, "cells": CELLS[:0]}}, "mesh"),
        ({"mesh": CIRCULAR}, "nested too deeply"),
        ({"mesh": None, "matrices": {"stiffness": sparse.eye(3, 4)}}, "matrices.stiffness: .* square"),
        ({"mesh": None, "matrices": {"stiffness": sparse.eye(3) * np.nan}}, "matrices.stiffness"),
        ({"mesh": None, "matrices": {"stiffness": sparse.eye(3)}, "initial": np.ones(4)}, "initial"),
        ({"threads": 0}, "threads"),
    ],
)
def test_a_wrong_key(keys: dict[str, Any], message: str) -> None:
    with pytest.raises(fn.InputError, match=message):
        fn.solve(**SQUARE | keys)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: fn.solve("no such.toml"), "no such.toml"),
        (lambda model: fn.solve(SQUARE), "as keywords"),
        (lambda model: model.solve().at([[2, 2]]), "row 0.*outside"),
        (lambda model: model.solve().at([[0.5, np.nan]]), "row 0"),
        (lambda model: model.solve().at(np.zeros((2, 5))), "a row of 2"),
        (lambda model: model.solve().at([0.5, 0.5], field="v"), "field"),
        (lambda model: model.solve().plot(index=2), "index"),
        (lambda model: model.operator.apply(np.sqrt, np.ones(3)), "v: must have 121"),
        (lambda model: model.operator.apply(np.sqrt, np.full(121, np.nan)), "v"),
        (lambda model: model.operator.apply(lambda lam: lam * np.nan, np.ones(121)), "f"),
        (lambda model: model.operator.power(np.nan), "beta"),
        (lambda model: model.sweep(gama=[0.5]), "gamma"),
        (lambda model: model.sweep(gamma=[]), "gamma"),
        (lambda model: model.sweep(gamma=np.array([0.5, np.nan])), "gamma"),
        (lambda model: model.fit({"t": [1, 2], "centr": [1, 2]}), "did you mean 'centre'"),
        (lambda model: model.fit({"t": [1, 2], "centre": [1]}), "1 values for 2 times"),
        (lambda model: model.fit({"centre": [1, 2]}), "data.t"),
        (lambda model: model.fit({"t": [1, np.nan, 3], "centre": [3, 2, 1]}), "time"),
        (lambda model: model.fit({"t": [1, 2], "centre": [1, 2]}, bounds={"scale": (1, 2)}), "is not fitted"),
        (lambda model: model.solve(source=lambda x: model.solve().t[0] * x), "second Model"),
        (lambda model: fn.mittag_leffler(1, 3), r"alpha: must lie in \(0, 2\]"),
        (lambda model: fn.mittag_leffler([1, 2], [1, 1, 1]), "broadcast"),
    ],
)
def test_a_wrong_call(call: Any, message: str) -> None:
    model = fn.Model(**SQUARE, initial=1, probes={"centre": [0.5, 0.5]})
    with pytest.raises(fn.InputError, match=message):
        call(model)
    assert model.solve().converged


def test_random_values_never_give_an_internal_fault() -> None:
    random = np.random.default_rng(3)
    keys = "gamma times initial source mesh mesh.cells mesh.points operator operator.diffusion probes.p species solver"
    keys += " constants.k boundary.xmin.value region derivative exact matrices.stiffness output.formats"
    values: list[Any] = [None, True, -1, 2, "", "x", [], [[]], {}, {"cells": 3}, {"nodes": []}, np.ones(3), np.eye(2)]
    values += [POINTS, CELLS, lambda x: x, lambda u: u, sparse.eye(2), np.array([1j]), [None], {"$array": 9}]
    model, refused = fn.Model(**SQUARE | {"mesh": {"shape": "square", "cells": 2}}, initial=1), 0
    for _ in range(300):
        changes = {str(key): values[random.integers(len(values))] for key in random.choice(keys.split(), 2)}
        try:
            assert model.solve(**changes).report
        except (fn.InputError, fn.ProblemWarning):
            refused += 1
    assert 100 < refused < 300
