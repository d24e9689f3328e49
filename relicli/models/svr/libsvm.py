"""LIBSVM itself, through scikit-learn."""

import warnings

import numpy as np

from relicli.models.svr.solution import Kernel, Solution
from relicli.support.arrays import Array

STEPS_A_POINT = 10_000  # the iteration cap, per training point
TOO_LARGE = (
    "the kernel values are too large for LIBSVM, which takes capped fits too. "
    "Use scale: standard, or lower gamma or degree."
)


def solve_with_libsvm(inputs: Array, targets: Array, C: float, epsilon: float, kernel: Kernel) -> Solution:
    """At LIBSVM's default tolerance of 0.001, as the papers ran it."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import SVR

    machine = SVR(
        kernel="poly" if kernel.name == "polynomial" else kernel.name,
        C=C,
        epsilon=epsilon,
        gamma=kernel.gamma,
        degree=kernel.degree,
        coef0=kernel.coef0,
        max_iter=STEPS_A_POINT * len(targets),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # counted in `capped` instead
        try:
            machine.fit(inputs, targets)
        except ValueError as error:
            if "not finite" not in str(error):
                raise
            raise OverflowError(TOO_LARGE) from error
    beta = np.zeros(len(targets))
    beta[machine.support_] = machine.dual_coef_[0]
    return Solution(kernel, inputs, beta, float(machine.intercept_[0]), capped=machine.fit_status_ != 0)
