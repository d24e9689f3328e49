"""Columns that describe a unit, as factors of its rate: a negative binomial regression with shrinkage."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from relicli.forecasting.numerics import log_negative_binomial
from relicli.forecasting.pooled.shares import WEIGHTS
from relicli.support.arrays import Array

WIDE = 4.0  # the prior variance of an effect before shrinkage: it only keeps estimates finite
SCEPTICISM = 2.0  # an effect is shrunk by this over its squared z score, and dropped where that reaches 1
MOST_VALUES = 40  # of a text column; the rarer ones are taken together
SKEWED = 1.0  # a positive column with a longer tail than this acts through its logarithm
REFITS = 4
NEGLIGIBLE = 1e-9


class Contrast(NamedTuple):
    """What one rate ratio compares."""

    label: str
    weights: Array  # of the feature's columns


@dataclass(frozen=True)
class Coding:
    name: str
    columns: Array  # (units, columns), centred
    contrasts: list[Contrast]


class Effects(NamedTuple):
    factors: Array  # of each unit's rate
    ratios: list[dict[str, Any]]


def _of_numbers(name: str, values: Array) -> Coding:
    known = values[~np.isnan(values)]
    distinct = np.unique(known)
    if len(distinct) < 2:
        return Coding(name, np.zeros((len(values), 0)), [])
    if len(distinct) == 2:
        step, label = distinct[1] - distinct[0], f"{distinct[1]:g} against {distinct[0]:g}"
    elif distinct[0] > 0 and np.mean(((known - known.mean()) / known.std()) ** 3) > SKEWED:
        values, step, label = np.log2(values), 1.0, "each doubling"
    else:
        step = 10 ** np.floor(np.log10(2 * known.std()))
        label = f"each {step:g} more"
    scale = 2 * np.nanstd(values)  # which makes the effect comparable with that of a yes or no
    column = np.nan_to_num((values - np.nanmean(values)) / scale)
    return Coding(name, column[:, None], [Contrast(label, np.array([step / scale]))])


def _of_text(name: str, values: Array) -> Coding:
    """Each value is compared with the most common one."""
    names, codes, sizes = np.unique(values.astype(str), return_inverse=True, return_counts=True)
    order = np.argsort(-sizes, kind="stable")
    labels = [names[code] or "(blank)" for code in order[:MOST_VALUES]]
    if len(names) > MOST_VALUES:
        labels.append("(the others)")
    identity = np.eye(len(labels))
    columns = identity[np.minimum(np.argsort(order)[codes], MOST_VALUES)]
    contrasts = [Contrast(f"{label} against {labels[0]}", row - identity[0]) for label, row in zip(labels, identity)]
    return Coding(name, columns - columns.mean(axis=0), contrasts[1:])


class _Regression:
    def __init__(self, columns: Array, failures: Array, expected: Array) -> None:
        self.columns, self.failures, self.expected = columns, failures, expected

    def fit(self, variances: Array, weights: Array) -> tuple[Array, Array]:
        """The effects under normal priors, and the means that they give. Scaling a column sets its penalty."""
        from sklearn.linear_model import PoissonRegressor

        scaled, exposure = self.columns * np.sqrt(variances), weights * self.expected
        model = PoissonRegressor(alpha=1 / exposure.sum(), solver="newton-cholesky", tol=1e-8)
        model.fit(scaled, self.failures / self.expected, sample_weight=exposure)
        return model.coef_ * np.sqrt(variances), self.expected * model.predict(scaled)

    def weights_at(self, means: Array) -> Array:
        """Those that turn the Poisson fit into a negative binomial one: units differ in more than their features."""
        shape = WEIGHTS[log_negative_binomial(self.failures, means, WEIGHTS[:, None]).sum(axis=1).argmax()]
        return np.asarray(shape / (shape + means))

    def information(self, weights: Array) -> Array:
        centred = self.columns - np.average(self.columns, axis=0, weights=weights)
        return np.asarray(centred.T * weights @ centred)


def _shrunk_variances(effects: Array, information: Array, owners: Array) -> Array:
    """A prior variance for each feature, by MacKay's iteration (1992). Features that say the same share the credit."""
    variances = np.full(len(effects), WIDE)
    evidence = (information + np.diag(1 / variances)) @ effects
    for _ in range(100):
        covariance = np.linalg.inv(information + np.diag(1 / variances))
        determined = np.bincount(owners, 1 - np.diag(covariance) / variances)
        each = np.bincount(owners, (covariance @ evidence) ** 2) / (SCEPTICISM * np.maximum(determined, NEGLIGIBLE))
        variances = np.clip(each, NEGLIGIBLE, WIDE)[owners]
    return variances


def effects_of(features: dict[str, Array], failures: Array, expected: Array, level: float) -> Effects:
    """`expected` are each unit's failures at the fleet's rate. The bounds are those of the fit before shrinkage."""
    codings = [(_of_text if values.dtype == object else _of_numbers)(name, values) for name, values in features.items()]
    codings = [coding for coding in codings if coding.contrasts]
    seen = expected > 0
    if not codings or seen.sum() < 2:
        return Effects(np.ones(len(failures)), [])
    columns = np.column_stack([coding.columns for coding in codings])
    owners = np.repeat(np.arange(len(codings)), [coding.columns.shape[1] for coding in codings])
    regression = _Regression(columns[seen], failures[seen], expected[seen])
    wide, means = np.full(len(owners), WIDE), expected[seen]
    for _ in range(REFITS):
        weights = regression.weights_at(means)
        plain, means = regression.fit(wide, weights)
    information = regression.information(weights * means)
    covariance = np.linalg.inv(information + np.diag(1 / wide))
    shrunk, _ = regression.fit(_shrunk_variances(plain, information, owners), weights)

    reach = stdtrit(max(1, seen.sum() - 1 - sum(len(coding.contrasts) for coding in codings)), 0.5 + level / 200)
    ratios = []
    for place, coding in enumerate(codings):
        own = owners == place
        for label, contrast in coding.contrasts:
            middle, used = contrast @ plain[own], contrast @ shrunk[own]
            half = reach * np.sqrt(contrast @ covariance[np.ix_(own, own)] @ contrast)
            logs = {"ratio": used, "lower": min(middle - half, used), "upper": max(middle + half, used)}
            ratios.append({"feature": coding.name, "change": label} | {k: float(np.exp(v)) for k, v in logs.items()})
    factors = np.exp(columns @ shrunk)
    return Effects(factors / factors.mean(), ratios)
