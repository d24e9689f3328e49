"""The choice among the three solvers, and one fit by any of them."""

from functools import cache

import numpy as np

from relicli.models.svr.exact_search import ExactSearch, solve_exactly
from relicli.models.svr.libsvm import solve_with_libsvm
from relicli.models.svr.smo_search import solve_with_smo
from relicli.models.svr.solution import Kernel, Solution
from relicli.support.arrays import Array

__all__ = ["ExactSearch", "Kernel", "Solution", "chosen_solver", "compile_solver", "solve"]

SOLVERS = {"exact": solve_exactly, "smo": solve_with_smo, "libsvm": solve_with_libsvm}
EXACT_UP_TO = 1000  # points; benchmarks/svr_sizes.py measures where LIBSVM takes over


def chosen_solver(solver: str, kernel: Kernel, points: int) -> str:
    """The one of `SOLVERS` that takes this problem."""
    if solver not in ("auto", "exact"):
        return solver
    return "exact" if kernel.definite and (solver == "exact" or points <= EXACT_UP_TO) else "libsvm"


def solve(inputs: Array, targets: Array, C: float, epsilon: float, kernel: Kernel, solver: str) -> Solution:
    return SOLVERS[chosen_solver(solver, kernel, len(targets))](inputs, targets, C, epsilon, kernel)


@cache
def compile_solver(solver: str = "exact") -> None:
    solve(np.eye(2), np.arange(2.0), 1.0, 0.1, Kernel("rbf", 1.0, 1, 0.0), solver)
