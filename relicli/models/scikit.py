"""Any scikit-learn regressor as a model."""

import warnings
from functools import cache, cached_property
from typing import Any

import numpy as np
from pydantic import ConfigDict

from relicli.models.base import Fit, Regressor, Training
from relicli.support.arrays import Rng
from relicli.support.errors import InputError, suggest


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
        return bool(self._unseeded(self._configured())) and self._seed_matters

    @cached_property
    def _seed_matters(self) -> bool:
        """Ridge and others have a random_state that most settings never use, so try two on made-up rows."""
        rows = np.random.default_rng(0).integers(1, 6, (80, 4)).astype(float)
        train = Training(rows[:60, 1:], rows[:60, 0])
        try:
            first, second = (self.fit(train, np.random.default_rng(seed)).predict(rows[:, 1:]) for seed in (1, 2))
            return not np.array_equal(first, second)
        except Exception:  # it may need other data; repeats then do no harm
            return True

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
