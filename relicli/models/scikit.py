"""Any scikit-learn regressor as a model."""

import warnings
from functools import cache
from numbers import Integral, Real
from typing import Any

import numpy as np
from pydantic import ConfigDict

from relicli.models.base import Fit, Regressor, Training
from relicli.support.arrays import Rng
from relicli.support.errors import InputError, suggest

# Settings of the trial fits on made-up data, which show whether an estimator's result depends on its seed.
TRIAL_ROWS = 60
TRIAL_SEEDS = (1, 2, 3)
FEWEST_TRIAL_INPUTS = 3
STRONG_SIGNAL = 1e6
MANY_ROWS = 10_000  # beyond this, some estimators start to sample their rows

_seed_matters: dict[tuple[Any, ...], bool] = {}  # the units of a fleet share one trial


@cache
def _regressors() -> dict[str, Any]:
    from sklearn.utils import all_estimators

    return dict(all_estimators(type_filter="regressor"))


def looks_like_class(name: str) -> bool:
    return name.startswith("sklearn.") or name[:1].isupper()


def regressor_class(name: str) -> Any:
    """Only from scikit-learn's own list: a spec must not be able to import or call anything else."""
    short = name.rpartition(".")[2] if name.startswith("sklearn.") else name
    if short not in _regressors():
        raise InputError(f"scikit-learn has no regressor named '{name}'. {suggest(short, _regressors())}")
    return _regressors()[short]


class Scikit(Regressor):
    """A scikit-learn regressor. Extra fields are its parameters."""

    model_config = ConfigDict(extra="allow")

    wrapped: Any

    def parameter_names(self) -> list[str]:
        return list(self.wrapped.get_params())

    def require(self) -> None:
        """scikit-learn checks parameters only in fit, which would make a typo a failed run."""
        estimator = self._configured()
        if hasattr(estimator, "_parameter_constraints") and hasattr(estimator, "_validate_params"):
            try:
                estimator._validate_params()
            except ValueError as error:
                raise InputError(f"{error} Correct it.") from error

    def is_random(self) -> bool:
        return bool(self._unseeded(self._configured()))

    def is_random_on(self, train: Training) -> bool:
        """Ridge and others have a random_state that most settings never use, so seeds are tried on made-up rows."""
        if not self.is_random():
            return False
        rows = len(train.inputs)
        width = max(train.inputs.shape[1], FEWEST_TRIAL_INPUTS)
        estimator = self._configured()
        key = (type(estimator), repr(estimator.get_params()), width, rows > MANY_ROWS)
        if key not in _seed_matters:
            _seed_matters[key] = self._seeds_differ(rows if rows > MANY_ROWS else TRIAL_ROWS, width)
        return _seed_matters[key]

    def _seeds_differ(self, rows: int, width: int) -> bool:
        """Whether fits to made-up rows differ by seed.

        The rows hold small whole numbers, to give the ties that trees break at random. They are tried with pure
        noise as the target, and with a signal so strong that no penalty shrinks the fit to a constant.
        """
        table = np.random.default_rng(0).integers(1, 6, (rows + TRIAL_ROWS, width + 1)).astype(float)
        noise = table[:rows, 0]
        inputs = table[:, 1:]
        try:
            for targets in (noise, noise + STRONG_SIGNAL * inputs[:rows].sum(axis=1)):
                fits = (self.fit(Training(inputs[:rows], targets), np.random.default_rng(s)) for s in TRIAL_SEEDS)
                first = next(fits).predict(inputs)
                if any(not np.array_equal(first, other.predict(inputs)) for other in fits):
                    return True
        except Exception:  # it may need other data; repeats then do no harm
            return True
        return False

    def is_whole(self, parameter: str, ends: list[Any]) -> bool:
        """Decided by the estimator's constraints or, if they allow both types or are absent, by the range's ends."""
        parameters = self.wrapped.get_params()
        path, _, name = parameter.rpartition("__")
        owner = parameters[path] if path else self.wrapped
        constraints = getattr(owner, "_parameter_constraints", {}).get(name, [])
        types = [getattr(constraint, "type", constraint) for constraint in constraints]
        numeric = {issubclass(kind, Integral) for kind in types if isinstance(kind, type) and issubclass(kind, Real)}
        if len(numeric) == 1:
            return numeric.pop()
        if not numeric and isinstance(parameters[parameter], float):
            return False
        return all(end == int(end) for end in ends)

    def prior(self, train: Training) -> dict[str, Any]:
        settings = self._configured().get_params()
        return {name: value for name, value in settings.items() if isinstance(value, int | float)}

    def fit(self, train: Training, rng: Rng) -> Fit:
        estimator = self._configured()
        estimator.set_params(**dict.fromkeys(self._unseeded(estimator), int(rng.integers(2**31))))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            estimator.fit(train.inputs, train.targets)
        return Fit(
            lambda inputs: estimator.predict(inputs).ravel(),
            capped=any(w.category.__name__ == "ConvergenceWarning" for w in caught),
        )

    def _configured(self) -> Any:
        from sklearn.base import clone

        return clone(self.wrapped).set_params(**(self.model_extra or {}))

    @staticmethod
    def _unseeded(estimator: Any) -> list[str]:
        return [k for k, v in estimator.get_params().items() if k.endswith("random_state") and v is None]
