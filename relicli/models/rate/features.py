"""Columns that describe a unit, as factors of its rate: a negative binomial regression with shrinkage."""

from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np
from scipy.special import stdtrit

from relicli.models.rate.shares import likeliest_prior_weight
from relicli.support.arrays import Array

VAGUE_VARIANCE = 4.0  # the prior variance of an effect before shrinkage: it only keeps estimates finite
SHRINKAGE = 2.0  # an effect is shrunk by this over its squared z score, and dropped where that reaches 1
MOST_VALUES = 40  # of a text column; the rarer ones are taken together
SKEWED = 1.0  # a positive column whose skewness exceeds this acts through its logarithm
REFITS = 4  # rounds of estimating the negative binomial weights and the effects in turn
NEGLIGIBLE = 1e-9


class Contrast(NamedTuple):
    """What one rate ratio compares."""

    label: str
    weights: Array  # of the feature's columns


@dataclass(frozen=True)
class FeatureColumns:
    name: str
    columns: Array  # (units, columns), centred
    contrasts: list[Contrast]


class RateRatio(TypedDict):
    """`ratio` is shrunk toward 1, as the forecast uses it. The bounds are those of the fit before shrinkage."""

    feature: str
    change: str
    ratio: float
    lower: float
    upper: float


class Effect(NamedTuple):
    """The logarithm of one rate ratio."""

    feature: str
    change: str
    shrunk: float
    unshrunk: float
    standard_error: float


@dataclass(frozen=True)
class Effects:
    factors: Array  # of each unit's rate
    effects: tuple[Effect, ...] = ()
    freedom: int = 1  # degrees of freedom of the t intervals

    def rate_ratios(self, level: float) -> list[RateRatio]:
        reach = stdtrit(self.freedom, 0.5 + level / 200)
        return [
            RateRatio(
                feature=effect.feature,
                change=effect.change,
                ratio=float(np.exp(effect.shrunk)),
                lower=float(np.exp(min(effect.unshrunk - reach * effect.standard_error, effect.shrunk))),
                upper=float(np.exp(max(effect.unshrunk + reach * effect.standard_error, effect.shrunk))),
            )
            for effect in self.effects
        ]


def _of_numbers(name: str, values: Array) -> FeatureColumns:
    known = values[~np.isnan(values)]
    distinct = np.unique(known)
    if len(distinct) < 2:
        return FeatureColumns(name, np.zeros((len(values), 0)), [])
    if len(distinct) == 2:
        step = distinct[1] - distinct[0]
        label = f"{distinct[1]:g} against {distinct[0]:g}"
    elif distinct[0] > 0 and np.mean(((known - known.mean()) / known.std()) ** 3) > SKEWED:
        values = np.log2(values)
        step = 1.0
        label = "each doubling"
    else:
        step = 10 ** np.floor(np.log10(2 * known.std()))
        label = f"each {step:g} more"
    scale = 2 * np.nanstd(values)  # which makes the effect comparable with that of a yes or no
    column = np.nan_to_num((values - np.nanmean(values)) / scale)
    return FeatureColumns(name, column[:, None], [Contrast(label, np.array([step / scale]))])


def _of_text(name: str, values: Array) -> FeatureColumns:
    """Each value is compared with the most common one."""
    names, codes, sizes = np.unique(values.astype(str), return_inverse=True, return_counts=True)
    order = np.argsort(-sizes, kind="stable")
    labels = [names[code] or "(blank)" for code in order[:MOST_VALUES]]
    if len(names) > MOST_VALUES:
        labels.append("(the others)")
    identity = np.eye(len(labels))
    columns = identity[np.minimum(np.argsort(order)[codes], MOST_VALUES)]
    contrasts = [Contrast(f"{label} against {labels[0]}", row - identity[0]) for label, row in zip(labels, identity)]
    return FeatureColumns(name, columns - columns.mean(axis=0), contrasts[1:])


class _Regression:
    def __init__(self, columns: Array, failures: Array, expected: Array) -> None:
        self.columns = columns
        self.failures = failures
        self.expected = expected

    def fit(self, variances: Array, weights: Array) -> tuple[Array, Array]:
        """The effects under normal priors, and the means that they give. Scaling a column sets its penalty."""
        from sklearn.linear_model import PoissonRegressor

        scaled = self.columns * np.sqrt(variances)
        exposure = weights * self.expected
        model = PoissonRegressor(alpha=1 / exposure.sum(), solver="newton-cholesky", tol=1e-8)
        model.fit(scaled, self.failures / self.expected, sample_weight=exposure)
        return model.coef_ * np.sqrt(variances), self.expected * model.predict(scaled)

    def weights_at(self, means: Array) -> Array:
        """The weights that turn the Poisson fit into a negative binomial one, for differences beyond the features."""
        shape = likeliest_prior_weight(self.failures, means)
        return np.asarray(shape / (shape + means))

    def information(self, weights: Array) -> Array:
        centred = self.columns - np.average(self.columns, axis=0, weights=weights)
        return np.asarray(centred.T * weights @ centred)


def _shrunk_variances(effects: Array, information: Array, owners: Array) -> Array:
    """A prior variance for each feature, by MacKay's iteration (1992). Correlated features share one effect.

    `owners` gives the index of each column's feature.
    """
    variances = np.full(len(effects), VAGUE_VARIANCE)
    evidence = (information + np.diag(1 / variances)) @ effects
    for _ in range(100):
        covariance = np.linalg.inv(information + np.diag(1 / variances))
        determined = np.bincount(owners, 1 - np.diag(covariance) / variances)
        each = np.bincount(owners, (covariance @ evidence) ** 2) / (SHRINKAGE * np.maximum(determined, NEGLIGIBLE))
        variances = np.clip(each, NEGLIGIBLE, VAGUE_VARIANCE)[owners]
    return variances


def fit_effects(features: dict[str, Array], failures: Array, expected: Array) -> Effects:
    """`expected` are each unit's failures at the fleet's rate."""
    encoded = [(_of_text if values.dtype == object else _of_numbers)(name, values) for name, values in features.items()]
    encoded = [feature for feature in encoded if feature.contrasts]
    observed = expected > 0
    if not encoded or observed.sum() < 2:
        return Effects(np.ones(len(failures)))
    columns = np.column_stack([feature.columns for feature in encoded])
    owners = np.repeat(np.arange(len(encoded)), [feature.columns.shape[1] for feature in encoded])
    regression = _Regression(columns[observed], failures[observed], expected[observed])
    vague = np.full(len(owners), VAGUE_VARIANCE)
    means = expected[observed]
    for _ in range(REFITS):
        weights = regression.weights_at(means)
        unshrunk, means = regression.fit(vague, weights)
    information = regression.information(weights * means)
    covariance = np.linalg.inv(information + np.diag(1 / vague))
    shrunk, _ = regression.fit(_shrunk_variances(unshrunk, information, owners), weights)

    effects = []
    for place, feature in enumerate(encoded):
        own = owners == place
        for label, contrast in feature.contrasts:
            error = np.sqrt(contrast @ covariance[np.ix_(own, own)] @ contrast)
            effects.append(Effect(feature.name, label, contrast @ shrunk[own], contrast @ unshrunk[own], error))
    factors = np.exp(columns @ shrunk)
    return Effects(factors / factors.mean(), tuple(effects), max(1, observed.sum() - 1 - len(effects)))
