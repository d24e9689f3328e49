"""Epsilon support vector regression as a model."""

from importlib import import_module
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from relicli.models.base import BatchPredictor, Fit, Regressor, Tally, Training
from relicli.models.svr import smo_search
from relicli.models.svr.batch import always_given, as_candidates, on_folds
from relicli.models.svr.selection import USUAL_WIDTH, select
from relicli.models.svr.solution import Folds, Kernel, Solution
from relicli.models.svr.solvers import chosen_solver, compile_solver, solve
from relicli.support import limits
from relicli.support.arrays import Array, Rng, Table, spread, squared_distances
from relicli.support.errors import SettingError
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
        default=USUAL_WIDTH,
        gt=0,
        le=1,
        description="Kernel width of analytic selection, as a share of the inputs' range",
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
        """Converts sigma to gamma if `name` is "gamma", and otherwise gamma to sigma."""
        return 0.5 / value**2 if name == "gamma" else (2 * value) ** -0.5

    def compile(self) -> None:
        if self._usual_solver() != "libsvm":
            compile_solver(self._usual_solver())

    def prepare(self) -> None:
        self.compile()
        if self._usual_solver() == "libsvm":
            import_module("sklearn.svm")

    def space(self, train: Training) -> dict[str, Dimension]:
        size = spread(train.targets)
        gamma = self._neutral_gamma(train.inputs)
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
            unused["gamma"] = "sigma is used in its place"
        if self.gamma is not None:
            unused["sigma"] = "gamma is fixed"
        return unused

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        ignored = super().ignored(searched, period)
        if not searched:
            ignored["needs_support"] = "nothing is searched"
        if self.heuristic == "rminer" and "heuristic" not in searched:
            ignored["analytic_width"] = "the rminer heuristic has its own width"
        if self.kernel != "rbf" and "kernel" not in searched:
            ignored["analytic_width"] = f"the {self.kernel} kernel has no width"
        return ignored

    def check(self, train: Training) -> None:
        if self.solver == "smo" and len(train.targets) > smo_search.MOST_POINTS:
            raise SettingError(
                ("model", "solver"),
                f"solver smo may train on {smo_search.MOST_POINTS:,} points, but has {len(train.targets):,}. "
                "Use solver: libsvm, which gives the same answer.",
            )
        if len(train.targets) > limits.SVR_POINTS:
            raise SettingError(
                "split",
                f"svr may train on {limits.SVR_POINTS:,} points, but has {len(train.targets):,}. Lower split.train.",
            )

    def prior(self, train: Training) -> dict[str, Any]:
        point = select(train.inputs, train.targets, self.heuristic, self.analytic_width)
        if self.kernel != "rbf":
            point["gamma"] = self._neutral_gamma(train.inputs)
        return {**dict(self), **point, "sigma": self.respelled(point["gamma"], "sigma")}

    def fit(self, train: Training, rng: Rng) -> Fit:
        C, epsilon, gamma = self._settings(train)
        solution = solve(train.inputs, train.targets, C, epsilon, self._kernel(gamma), self.solver)
        support = int(np.count_nonzero(solution.beta))
        parameters = {"C": C, "epsilon": epsilon, "gamma": gamma, "support_vectors": support}
        if self.kernel == "linear":
            del parameters["gamma"]
        elif self.kernel == "rbf":
            parameters["sigma"] = self.sigma or self.respelled(gamma, "sigma")
        return Fit(
            solution.predict,
            lambda inputs: _why_flat(solution, train.targets, inputs),
            parameters=parameters,
            tables={"support_vectors": _support_table(solution, train.targets, C)},
            capped=solution.capped,
        )

    def batch_predictor(self, data: Training, folds: Folds, space: Space, tally: Tally) -> BatchPredictor:
        def fit_fold(fold: tuple[Array, Array], rows: Array, defaults: Array) -> tuple[Array, Array]:
            return on_folds(data, [fold], self._kernel(1.0), self.solver, tally)(as_candidates(rows, space, defaults))

        if self._left_to_heuristic(always_given(space)):
            # The heuristic gives each fold its own defaults. A fold's solver is rebuilt on every call, since the
            # solvers of all folds together may not fit in memory.
            own = [np.array(self._settings(Training(data.inputs[rows], data.targets[rows]))) for rows, _ in folds]

            def fit_all(rows: Array) -> tuple[Array, Array]:
                predictions, supported = zip(*(fit_fold(fold, rows, values) for fold, values in zip(folds, own)))
                return np.hstack(predictions), np.all(supported, axis=0)
        else:
            together = on_folds(data, folds, self._kernel(1.0), self.solver, tally)
            given = np.array([self.C, self.epsilon, self._given_gamma() or 1.0], dtype=float)

            def fit_all(rows: Array) -> tuple[Array, Array]:
                return together(as_candidates(rows, space, given))

        def predict(rows: Array) -> Array:
            predictions, supported = fit_all(rows)
            if self.needs_support and not supported.all():
                tally.failed(NO_SUPPORT)
                predictions[~supported] = np.nan
            return predictions

        return predict

    def _left_to_heuristic(self, searched: list[str]) -> bool:
        """Whether a parameter that the kernel uses is neither set nor searched."""
        decided = {name for name in self.batch_parameters if name in searched or getattr(self, name) is not None}
        has_width = self.kernel == "linear" or bool(decided & {"gamma", "sigma"})
        return not (has_width and decided >= {"C", "epsilon"})

    def _given_gamma(self) -> float | None:
        return self.gamma if self.sigma is None else self.respelled(self.sigma, "gamma")

    def _settings(self, train: Training) -> tuple[float, float, float]:
        given = {"C": self.C, "epsilon": self.epsilon, "gamma": self._given_gamma()}
        prior = self.prior(train) if None in given.values() else {}
        C, epsilon, gamma = (float(prior[name] if value is None else value) for name, value in given.items())
        return C, epsilon, gamma

    def _usual_solver(self) -> str:
        """The solver that is used on all but large data."""
        return chosen_solver(self.solver, self._kernel(1.0), points=2)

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
    """A warning with the cause, if the forecast is constant although the targets are not."""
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
