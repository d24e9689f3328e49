"""Whether the data suits a method: what would make every run fail is found before any starts."""

from relicli.evaluation.metrics import why_undefined
from relicli.evaluation.problem import Problem
from relicli.models.base import Regressor
from relicli.support import limits
from relicli.support.errors import InputError, SettingError
from relicli.tuners.space import Space


class TooShortAtOrigin(SettingError):
    """The split has enough observations, but too few are known at the first origin. Other methods still run."""


def check(problem: Problem) -> None:
    _check_kind(problem)
    _check_length(problem)
    try:
        problem.model.check(problem.training(problem.longest))
    except InputError as error:
        key = error.key if isinstance(error, SettingError) else "model"
        raise SettingError(key, f"{problem.dataset.source}: {error}") from error
    if problem.method.tuner and problem.dimensions:
        _check_search(problem)
        problem.method.tuner.check(Space(problem.dimensions))


def _check_kind(problem: Problem) -> None:
    dataset = problem.dataset
    settings = problem.settings
    if problem.is_table:
        if not problem.model.takes_tables:
            raise SettingError(
                "model",
                f"{problem.name} forecasts a series, but {dataset.source} is a table. "
                "Choose a model for tables, such as svr or mean.",
            )
        for key, is_set in [
            ("difference", settings.difference),
            ("forecast", settings.forecast != "one_step"),
            ("history", settings.history),
            ("space.lags", "lags" in problem.method.space),
        ]:
            if is_set:
                raise SettingError(key, f"{key} applies to a series, but {dataset.source} is a table. Leave it out.")
    if settings.log and (dataset.values <= 0).any():
        place = int((dataset.values <= 0).argmax())
        raise SettingError(
            "log",
            f"log needs values above 0, but value {place + 1} of {dataset.source} is {dataset.values[place]:g}. "
            "Leave log out.",
        )


def _require(problem: Problem, needed: int, known: int, key: str, subject: str, repair: str) -> None:
    """Raises a SettingError if `known`, or the `history` setting, is less than the `needed` observations."""
    history = problem.settings.history
    if history is not None and history < needed:
        raise SettingError("history", f"{subject} needs {needed} observations, but history is {history}. Raise it.")
    if known >= needed:
        return
    dataset = problem.dataset
    lead = problem.knowledge.lead
    rule = f"{subject} needs {needed} training observations, but {dataset.source} gives {known} of its {len(dataset)}"
    if lead == 1:
        raise SettingError(key, f"{rule}. {repair}")
    refusal = TooShortAtOrigin if known + lead - 1 >= needed else SettingError
    raise refusal(key, f"{rule}, as forecasts are made {lead} steps ahead. Lower horizon, or add data.")


def _check_length(problem: Problem) -> None:
    lags = problem.transform(problem.longest).lags
    subject = f"{problem.name} with {lags} lags" if lags > 1 else problem.name
    if reason := problem.model.why_min_points(problem.dataset.period):
        subject = f"{subject} {reason}"
    repair = "Add data, hold out less, or choose a simpler model."
    _require(problem, problem.needed(), problem.search_known, "split", subject, repair)
    if lags * len(problem.dataset) > limits.WINDOW_CELLS:
        raise SettingError(
            "lags", f"rows times lags may reach {limits.WINDOW_CELLS:,}, but lags is {lags:,}. Lower it."
        )


def _check_search(problem: Problem) -> None:
    key = "validation.scheme"
    scheme = problem.scheme
    known = problem.search_known
    if scheme == "holdout" and not problem.split.validation:
        raise SettingError(
            key, "holdout needs a validation part, but the split has none. Add split.validation, or use rolling."
        )
    if scheme in ("kfold", "loo") and not isinstance(problem.model, Regressor):
        raise SettingError(
            key, f"{problem.name} needs an unbroken series, but {scheme} leaves periods out. Use rolling."
        )
    subject = f"tuning {problem.name} by {scheme}"
    repair = "Add data, or leave the tuner out."
    learning = problem.knowledge.holdout.start if scheme == "holdout" else known
    _require(problem, problem.needed_to_tune(), learning, key, subject, repair)
    count = known if scheme == "loo" else min(problem.settings.validation.folds, known)
    if count * known > limits.WINDOW_CELLS:
        message = f"rows times folds may reach {limits.WINDOW_CELLS:,}, but there are {count:,} folds. Use fewer."
        raise SettingError(key, message)
    values = problem.dataset.values
    metric = problem.settings.metric
    if reason := why_undefined(metric, values[problem.held], values[:known], problem.season):
        raise SettingError(
            "metric",
            f"a tuner cannot minimise {metric} on {problem.dataset.source}: it is undefined, since {reason}. "
            "Use rmse or mae.",
        )
