"""The keys that have no effect on one method and one dataset, each with the reason."""

from relicli.evaluation.problem import Problem
from relicli.models.base import Regressor
from relicli.spec.document import Key
from relicli.support.plugin_code import is_plugin

Reasons = dict[Key, str]  # why each key has no effect; a reason also covers the keys nested under its key
NO_TUNER = "nothing is tuned"


def idle_keys(problem: Problem, is_random: bool) -> Reasons:
    reasons = _of_lag_windows(problem) | _of_fits(problem) | _of_model(problem) | _of_search(problem)
    # Whether a plug-in draws random numbers shows only when it runs.
    if not is_random and not problem.method.has_plugin:
        reasons |= dict.fromkeys([("repeats",), ("seed",)], "nothing is random, and one run stands for all")
    return reasons


def _of_lag_windows(problem: Problem) -> Reasons:
    reasons: Reasons = {}
    if not isinstance(problem.model, Regressor):
        reasons["lags",] = f"{problem.name} reads the whole series"
        if problem.settings.scale in ("none", "standard"):  # any other scale adds the *_scaled error columns
            reasons["scale",] = f"{problem.name} works in the data's own units"
    if problem.is_table:
        reasons["lags",] = "the rows of a table have no past"
    elif "lags" in problem.method.space and problem.uses_scores:
        reasons["lags",] = "space.lags is searched"
    return reasons


def _of_fits(problem: Problem) -> Reasons:
    reasons: Reasons = {}
    settings = problem.settings
    split = problem.split
    knowledge = problem.knowledge
    between_origins = 1
    if settings.forecast == "recursive":
        between_origins = (settings.stride or settings.horizon) if settings.horizon else split.test
    if settings.forecast != "recursive" or settings.horizon is None:
        reasons["stride",] = "it needs forecast: recursive and a horizon"
    if between_origins >= split.test and knowledge.final == knowledge.before_test:
        reasons["refit",] = "every test point is forecast from one origin"
    if not split.validation:
        reasons["final_fit",] = "the split has no validation part"
    elif settings.refit and ("refit",) not in reasons and problem.scheme != "test":
        reasons["final_fit",] = "refit learns from the validation part anyway"
    return reasons


def _of_model(problem: Problem) -> Reasons:
    model = problem.model
    searched = list(problem.dimensions)
    reasons: Reasons = {}
    for name, reason in model.ignored(searched, problem.dataset.period).items():
        reasons["model", name] = reasons["space", name] = reason
    if is_plugin(model) or problem.settings.metric == "seasonal_mase":  # a plug-in may read the period unannounced
        return reasons
    if not model.has_season:
        reasons["dataset", "period"] = f"{problem.name} has no season"
    elif getattr(model, "period", None):
        reasons["dataset", "period"] = f"{problem.name} has a period of its own"
    return reasons


def _of_search(problem: Problem) -> Reasons:
    tuner = problem.method.tuner
    settings = problem.settings
    if tuner is None or not problem.dimensions:
        reasons: Reasons = dict.fromkeys([("validation",), ("space",), ("metric",)], NO_TUNER)
        return reasons | {("tuner",): f"{problem.name} has nothing left to search"}
    ignored = tuner.ignored(list(problem.dimensions), problem.dataset.period)
    reasons = {("tuner", name): reason for name, reason in ignored.items()}
    for name in settings.space.keys() - problem.method.space.keys():
        reasons["space", name] = f"{problem.name} cannot search it"
    if problem.scheme not in ("kfold", "rolling"):
        reasons["validation", "folds"] = f"the scheme is {problem.scheme}"
    if problem.scheme != "kfold":
        reasons["validation", "shuffle"] = f"the scheme is {problem.scheme}"
        reasons["validation", "seed"] = f"the scheme is {problem.scheme}"
    elif not settings.validation.shuffle:
        reasons["validation", "seed"] = "the folds are not shuffled"
    return reasons
