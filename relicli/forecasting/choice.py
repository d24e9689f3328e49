"""Which model answers: `rate` for failures and `auto` for a plain series, unless another is named."""

from dataclasses import dataclass, replace

from relicli.forecasting.named_model import NamedModel
from relicli.forecasting.observed import Observed
from relicli.forecasting.request import Request
from relicli.models.auto.model import Auto
from relicli.models.base import Regressor
from relicli.models.predictor import Predictor
from relicli.models.rate.model import Rate
from relicli.models.rate.predictor import PlannedExposure, RatePredictor, fleet_as_prior
from relicli.models.rate.regularity import gap_variance
from relicli.models.rate.shares import likeliest_prior_weight
from relicli.records.failures import Failures, Gaps
from relicli.records.histories import FailureTimes, Histories
from relicli.records.record import Counts
from relicli.spec.components import name_of
from relicli.spec.method import Method, resolve
from relicli.support.advice import Advice, Message, Option
from relicli.support.errors import InputError

MOST_BORROWED = 20.0  # the fleet's prior is worth at most this many failures, lest it outweigh a unit's own
LEAST_GAP_VARIANCE = 0.01


@dataclass(frozen=True)
class ModelChoice:
    method: Method
    notes: list[str]
    warnings: list[str]

    @property
    def name(self) -> str:
        return name_of(self.method.settings.model)

    @property
    def is_rate(self) -> bool:
        return isinstance(self.method.model, Rate)

    def fit(self, observed: Observed, planned: PlannedExposure | None = None, most: int | None = None) -> Predictor:
        """A model that fits each unit separately is fitted to the first `most` units only."""
        if self.is_rate:
            in_gaps = isinstance(observed.whole_records[0], Gaps)
            return RatePredictor(observed.fleet, observed.features, in_gaps=in_gaps, planned=planned)
        method = self.method
        if isinstance(method.model, Auto) and len(observed.failure_records) > 1:
            method = replace(method, model=_starting_from_fleet(method.model, observed.fleet))
        return NamedModel(observed.records, method, most)


def choose_model(request: Request, observed: Observed) -> ModelChoice:
    method, units = request.method, len(observed.failure_records)
    notes: list[str] = []
    if method is None:
        method = _default("rate" if units else "auto", request)
    elif isinstance(method.model, Auto) and not method.model.model_fields_set:
        if units > 1:
            method = _default("rate", request)
            notes.append("For a fleet, auto stands for the default model, which is rate.")
        elif units and request.length is not None:
            reason = "auto is made for the next value. For a window, the default model is more accurate: set "
            notes.append(Message(reason, Advice(model="rate"), "."))
    choice = ModelChoice(method, notes, _unused_options(request, method, observed))
    _check(request, observed, choice)
    return choice


def _default(name: str, request: Request) -> Method:
    return resolve("forecast", {"model": name, "level": request.level}, set())


def _check(request: Request, observed: Observed, choice: ModelChoice) -> None:
    record = observed.whole_records[0]
    about_failures: dict[Option | str, bool] = {
        Option("within"): request.length is not None,
        Option("features"): bool(observed.features),
        "rate": choice.is_rate,
    }
    for what, is_set in about_failures.items():
        if is_set and not observed.failure_records:
            problem = f" is about failures, but '{record.column}' was read as a plain series. Set "
            raise InputError(what, problem, Option("kind"), " to counts, gaps or times, or leave it out.")
    if observed.features and (len(observed.whole_records) < 2 or not choice.is_rate):
        rule = " need two or more units and the default model (rate, or auto without parameters)."
        raise InputError(Option("features"), rule, " Leave them out, or the model.")
    if not choice.is_rate:
        if request.source.exposure or request.planned is not None:
            problem = f" needs the default model, rate: {choice.name} counts every period alike. Leave it out, or "
            raise InputError(
                Option("exposure" if request.source.exposure else "planned"), problem, Option("model"), "."
            )
        return
    has_run_on = isinstance(record, Failures) and record.survived > 0
    if len(observed.whole_records) == 1 and len(record) < 2 and not has_run_on:
        problem = f"{record.source}: rate needs 2 values, but there are {len(record)}."
        raise InputError(problem, " Add more of the record, or set ", Option("end"), " if it has run on since.")
    if not observed.fleet.exposure.any():
        problem = f"{record.source}: rate needs some time between the failures, but all are at the start."
        raise InputError(problem, " Check ", Option("kind"), ", or set ", Option("end"), ".")


def _unused_options(request: Request, method: Method, observed: Observed) -> list[str]:
    """Warnings about the options, parameters and period lengths that the chosen model ignores."""
    model, name = method.model, name_of(method.settings.model)
    record = observed.whole_records[0]
    ignored = model.ignored([], record.period)
    if isinstance(model, Auto) and not model.prior_mean and len(observed.failure_records) < 2:
        ignored["prior_weight"] = "there is neither a prior_mean nor a fleet to give one"
    warnings: list[str] = [
        f"The model's {parameter} has no effect, since {reason}."
        for parameter, reason in ignored.items()
        if parameter in model.model_fields_set
    ]
    lengths = record.period_exposure if isinstance(record, Counts) else None
    if lengths and not isinstance(model, Rate) and lengths.amounts.min() < lengths.amounts.max():
        reason = f"The periods differ in length, but {name} counts them alike. To allow for that, set "
        warnings.append(Message(reason, Advice(model="rate"), "."))
    if request.source.period is None:
        return warnings
    if isinstance(model, Rate) and isinstance(record, Failures):
        reason = "it counts periods, and these are failure times. rate finds the season of a dated log by itself"
    elif not (model.has_season or isinstance(model, Regressor)):  # a season sets the number of a regressor's lags
        reason = f"{name} has no season"
    elif getattr(model, "period", None):
        reason = f"{name} has a period of its own"
    else:
        return warnings
    return [*warnings, Message(Option("period"), f" has no effect, since {reason}.")]


def _starting_from_fleet(model: Auto, fleet: Histories) -> Auto:
    """`model` with the fleet's mean as each unit's prior. The more the units differ, the lower the prior's weight."""
    if model.prior_mean or not fleet.failures.any():
        return model
    expected = fleet.exposure * fleet.failures.sum() / max(fleet.exposure.sum(), 1e-300)
    failures = min(likeliest_prior_weight(fleet.failures, expected), MOST_BORROWED)
    if isinstance(fleet, FailureTimes):  # regular gaps estimate a unit's rate better, so the prior counts for less
        failures *= min(max(gap_variance(fleet), LEAST_GAP_VARIANCE), 1)
    prior = fleet_as_prior(fleet, failures)
    return model.with_values({name: value for name, value in prior.items() if name not in model.model_fields_set})
