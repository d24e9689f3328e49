"""The exact solver as a scikit-learn estimator."""

import warnings
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_scalar
from sklearn.utils.validation import check_is_fitted, validate_data

from relicli.models.svr.solvers import Kernel, solve
from relicli.support.arrays import Array


class SVR(RegressorMixin, BaseEstimator):
    """Epsilon-SVR solved to rounding error, with the parameters and attributes of `sklearn.svm.SVR`."""

    _choices: ClassVar = {
        "kernel": ("rbf", "linear", "poly", "polynomial", "sigmoid"),
        "solver": ("auto", "exact", "smo", "libsvm"),
    }

    def __init__(
        self,
        *,
        kernel: str = "rbf",
        C: float = 1.0,
        epsilon: float = 0.1,
        gamma: float | str = "scale",
        degree: int = 3,
        coef0: float = 0.0,
        solver: str = "auto",
    ) -> None:
        self.kernel = kernel
        self.C = C
        self.epsilon = epsilon
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.solver = solver

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        for name, choices in self._choices.items():
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} must be one of {choices}, but is {getattr(self, name)!r}.")
        gamma = self._gamma_for(X)
        check_scalar(self.C, "C", Real, min_val=0, include_boundaries="neither")
        check_scalar(gamma, "gamma", Real, min_val=0, include_boundaries="neither")
        check_scalar(self.epsilon, "epsilon", Real, min_val=0)
        check_scalar(self.degree, "degree", Integral, min_val=1)
        name = "polynomial" if self.kernel == "poly" else self.kernel
        kernel = Kernel(name, float(gamma), self.degree, self.coef0)
        self._solution = solve(X.copy(), y.astype(float), float(self.C), float(self.epsilon), kernel, self.solver)
        if self._solution.capped:
            warnings.warn("The solver stopped at its cap. Scale the data.", ConvergenceWarning, stacklevel=2)
        self.support_ = np.flatnonzero(self._solution.beta)
        self.support_vectors_ = X[self.support_]
        self.dual_coef_ = self._solution.beta[None, self.support_]
        self.intercept_ = np.array([self._solution.intercept])
        return self

    def _gamma_for(self, X: Array) -> float:
        if not isinstance(self.gamma, str):
            return self.gamma
        if self.gamma == "auto":
            return float(1 / X.shape[1])
        if self.gamma == "scale":
            return float(1 / (X.shape[1] * X.var())) if X.var() > 0 else 1.0
        raise ValueError(f"gamma must be a number, 'scale' or 'auto', but is {self.gamma!r}.")

    def predict(self, X: Any) -> Array:
        check_is_fitted(self)
        return self._solution.predict(validate_data(self, X, dtype=np.float64, reset=False))
