"""Space-time fractional diffusion, ∂ₜ^γ u + L^β u = f, by finite elements.

>>> import fracnative as fn
>>> s = fn.solve(gamma=0.5, beta=0.7, initial=1, times=[0.1, 1], mesh={"shape": "square", "cells": 16})
>>> s.u.shape
(2, 289)

The keywords are the keys of the problem file, and its tables are dicts. `solve` solves once; a `Model` solves many
times, sweeps, fits and gives the operator L.
"""

from ._errors import AccuracyWarning, InputError, MissingLibraryError, ProblemWarning, SolverError
from ._model import Mesh, Model, solve
from ._operator import Operator
from ._results import Fit, Solution, Sweep
from ._special import mittag_leffler

__all__ = [
    "AccuracyWarning",
    "Fit",
    "InputError",
    "Mesh",
    "MissingLibraryError",
    "Model",
    "Operator",
    "ProblemWarning",
    "Solution",
    "SolverError",
    "Sweep",
    "mittag_leffler",
    "solve",
]
