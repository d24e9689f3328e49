"""Epsilon support vector regression as a model."""

from importlib import import_module
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from relicli.models.base import BatchPredictor, Fit, Regressor, Tally, Training
from relicli.models.svr.libsvm import solve_with_libsvm
from relicli.models.svr.selection import select
from relicli.models.svr.smo_search import SmoSearch
from relicli.models.svr.solvers import ExactSearch, Kernel, Solution, compile_solver, is_exact, solve
from relicli.support import limits
from relicli.support.arrays import Array, Rng, Table, spread, squared_distances
from relicli.support.errors import SettingError, cause_of
from relicli.tuners.space import Dimension, Range, Space

NO_SUPPORT = "it has no support vector, and model.needs_support is set"


class Svr(Regressor):
    """Support vector regression, with an exact solver."""

    batch_parameters = ("C", "epsilon", "gamma", "sigma")
    spellings: ClassVar[tuple[tuple[str, ...], ...]] = (("gamma", "sigma"),)

    C: float | None = Field(default=None, gt=0, description="Penalty on errors; unset, from the heuristic")
    epsilon: float | None = Field(default=None, ge=0, description="Half-width of the tube; unset, from the heuristic")
    gamma: float | None = Field(default=None, gt=0, description="Kernel coefficient; unset, from the heuristic")
    sigma: float | None = Field(default=None, gt=0, description="RBF width, in place of gamma = 1 / (2 sigma^2)")
    kernel: Literal["rbf", "linear", "polynomial", "sigmoid"] = Field(default="rbf", description="The kernel")
    degree: int = Field(default=3, ge=1, le=20, description="Of the polynomial kernel")
    coef0: float = Field(default=0.0, description="Constant in the polynomial and sigmoid kernels")
    heuristic: Literal["cherkassky", "as_printed", "rminer"] = Field(
        default="cherkassky", description="The rule of analytic selection"
    )
    analytic_width: float = Field(
        default=0.3, gt=0, le=1, description="Kernel width of analytic selection, as a share of the inputs' range"
    )
    solver: Literal["auto", "exact", "smo", "libsvm"] = Field(
        default="auto",
        description="auto is exact, but LIBSVM for indefinite kernels and large data; smo is LIBSVM's answer, sooner",
    )
    needs_support: bool = Field(default=False, description="A search does not score fits with no support vector")

    @field_validator("kernel", mode="before")
    @classmethod
    def _as_scikit_learn_spells_it(cls, value: Any) -> Any:
        return "polynomial" if value == "poly" else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.gamma is not None and self.sigma is not None:
            raise ValueError("takes gamma or sigma, but has both")
        if self.solver == "exact" and not self._kernel(1.0).definite:
            raise ValueError(f"needs solver libsvm or auto, since this {self.kernel} kernel is indefinite")
        return self

    @classmethod
    def respelled(cls, value: float, name: str) -> float:
        """A width as gamma, or a gamma as sigma."""
        return 0.5 / value**2 if name == "gamma" else (2 * value) ** -0.5

    def compile(self) -> None:
        if self.solver == "smo":
            compile_solver("smo")
        elif is_exact(self.solver, self._kernel(1.0), 2):
            compile_solver()

    def prepare(self) -> None:
        self.compile()
        if self.solver != "smo" and not is_exact(self.solver, self._kernel(1.0), 2):
            import_module("sklearn.svm")

    def space(self, train: Training) -> dict[str, Dimension]:
        size, gamma = spread(train.targets), self._neutral_gamma(train.inputs)
        space: dict[str, Dimension] = {
            "C": Range(1e-2 * size, 1e3 * size, log=True),
            "epsilon": Range(1e-3 * size, 2 * size, log=True),
        }
        if self.sigma is None:
            space["gamma"] = Range(1e-3 * gamma, (1e2 if self.kernel == "rbf" else 10) * gamma, log=True)
        return space

    def unused(self, searched: list[str]) -> dict[str, str]:
        unused = {}
        if "kernel" not in searched:
            names = {
                "rbf": ["degree", "coef0"],
                "linear": ["degree", "coef0", "gamma", "sigma"],
                "polynomial": ["sigma"],
                "sigmoid": ["degree", "sigma"],
            }[self.kernel]
            unused = dict.fromkeys(names, f"the {self.kernel} kernel does not use it")
        if "sigma" in searched or self.sigma is not None:
            unused["gamma"] = "sigma stands in its place"
        if self.gamma is not None:
            unused["sigma"] = "gamma is fixed"
        return unused

    def check(self, train: Training) -> None:
        if len(train.targets) > limits.SVR_POINTS:
            raise SettingError(
                "split",
                f"svr may train on {limits.SVR_POINTS:,} points, but has {len(train.targets):,}. Lower split.train.",
            )

    def prior(self, train: Training) -> dict[str, Any]:
        point = select(train.inputs, train.targets, self.heuristic, self.analytic_width)
        if self.kernel != "rbf":
            point["gamma"] = self._neutral_gamma(train.inputs)
        return {**dict(self), **point, "sigma": (2 * point["gamma"]) ** -0.5}

    def fit(self, train: Training, rng: Rng) -> Fit:
        C, epsilon, gamma = self._settings(train)
        solution = solve(train.inputs, train.targets, C, epsilon, self._kernel(gamma), self.solver)
        support = int(np.count_nonzero(solution.beta))
        parameters = {"C": C, "epsilon": epsilon, "gamma": gamma, "support_vectors": support}
        if self.kernel == "linear":
            del parameters["gamma"]
        elif self.kernel == "rbf":
            parameters["sigma"] = self.sigma or (2 * gamma) ** -0.5
        return Fit(
            solution.predict,
            lambda inputs: _why_flat(solution, train.targets, inputs),
            parameters=parameters,
            tables={"support_vectors": _support_table(solution, train.targets, C)},
            capped=solution.capped,
        )

    def batch_predictor(
        self, data: Training, folds: list[tuple[Array, Array]], space: Space, tally: Tally
    ) -> BatchPredictor:
        trained = np.unique(np.concatenate([train for train, _ in folds]))
        fixed = np.array(self._settings(Training(data.inputs[trained], data.targets[trained])))
        slots = {"C": 0, "epsilon": 1, "gamma": 2, "sigma": 2}
        sources = [axis for axis, name in enumerate(space.names) if name in slots]
        targets = [slots[space.names[axis]] for axis in sources]
        in_order, widths = space.names == ["C", "epsilon", "gamma"], "sigma" in space.names
        exact = is_exact(self.solver, self._kernel(1.0), len(trained))
        search = ExactSearch(data.inputs, data.targets, self._kernel(1.0), folds) if exact else None
        smo = SmoSearch(data.inputs, data.targets, self._kernel(1.0), folds) if self.solver == "smo" else None
        held = sum(len(rows) for _, rows in folds)

        def by_libsvm(C: float, epsilon: float, gamma: float) -> tuple[Array, bool]:
            try:
                fits = [
                    solve_with_libsvm(data.inputs[rows], data.targets[rows], C, epsilon, self._kernel(gamma))
                    for rows, _ in folds
                ]
            except OverflowError as error:
                tally.failed(cause_of(error))
                return np.full(held, np.nan), True
            tally.capped += 0 if exact else sum(fit.capped for fit in fits)
            predicted = [fit.predict(data.inputs[rows]) for fit, (_, rows) in zip(fits, folds)]
            return np.concatenate(predicted), all(fit.beta.any() for fit in fits)

        def predict(rows: Array) -> Array:
            candidates = rows
            if not in_order:
                candidates = np.tile(fixed, (len(rows), 1))
                candidates[:, targets] = rows[:, sources]
                if widths:
                    candidates[:, 2] = 0.5 / candidates[:, 2] ** 2
            if search:
                predictions, supported = search.predict(candidates)
            elif smo:
                before = smo.capped
                predictions, supported = smo.predict(candidates)
                tally.capped += smo.capped - before
            else:
                predictions, supported = np.full((len(rows), held), np.nan), np.ones(len(rows), dtype=bool)
            if np.isnan(predictions.sum()):
                for row in np.flatnonzero(np.isnan(predictions).any(axis=1)):
                    tally.capped += exact
                    predictions[row], supported[row] = by_libsvm(*candidates[row])
            if self.needs_support and not supported.all():
                tally.failed(NO_SUPPORT)
                predictions[~supported] = np.nan
            return predictions

        return predict

    def _settings(self, train: Training) -> tuple[float, float, float]:
        gamma = 0.5 / self.sigma**2 if self.sigma else self.gamma
        given = {"C": self.C, "epsilon": self.epsilon, "gamma": gamma}
        prior = self.prior(train) if None in given.values() else {}
        C, epsilon, gamma = (float(prior[name] if value is None else value) for name, value in given.items())
        return C, epsilon, gamma

    def _kernel(self, gamma: float) -> Kernel:
        return Kernel(self.kernel, gamma, self.degree, self.coef0)

    def _neutral_gamma(self, inputs: Array) -> float:
        """The gamma at which a typical distance, or dot product, is about 1."""
        size = inputs.var(axis=0).sum() if self.kernel == "rbf" else np.mean(inputs**2) * inputs.shape[1]
        return 1 / float(size) if size > 1e-150 else 1.0


def _support_table(solution: Solution, targets: Array, C: float) -> Table:
    rows = np.flatnonzero(solution.beta)
    beta = solution.beta[rows]
    return {
        "row": rows,
        **{f"x{i + 1}": column for i, column in enumerate(solution.inputs[rows].T)},
        "y": targets[rows],
        "alpha": np.maximum(beta, 0),
        "alpha_star": np.maximum(-beta, 0),
        "type": np.where(np.abs(beta) >= C * (1 - 1e-9), "bounded", "free"),
    }


def _why_flat(solution: Solution, targets: Array, inputs: Array) -> list[str]:
    support = solution.inputs[solution.beta != 0]
    if np.ptp(targets) <= 1e-9 * np.abs(targets).max():
        return []
    if len(support) == 0:
        return [
            "The forecast is flat: epsilon is wider than the training targets vary, so there is no support "
            "vector. Lower epsilon, or use scale: standard."
        ]
    kernel = solution.kernel
    if kernel.name == "rbf" and kernel.gamma * squared_distances(inputs[:1000], support).min() > 10:
        return [
            "The forecast is flat: at this gamma every test input is out of reach of the support vectors. "
            "Lower gamma, or use scale: standard or difference: 1."
        ]
    return []
