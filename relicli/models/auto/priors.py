"""The prior weights of `auto`'s experts: for gaps, for counts, and for any other series."""

from dataclasses import dataclass, field, replace

# Discount factors of exponential smoothing, 1 - alpha: 1 gives the plain mean, and 0 the last value.
DISCOUNTS = (1.0, 0.98, 0.95, 0.9, 0.8, 0.65, 0.4, 0.0)


@dataclass(frozen=True)
class ExpertPriors:
    """Each table gives a prior weight to its keys."""

    positive: bool  # means stay above zero, and seasons and errors act as factors
    recency_exponent: float  # the exponent on the likelihood of the last few values, in an expert's weight
    shares: dict[str, float]  # by family of experts
    level: dict[float, float]  # by discount
    slow: dict[float, float]  # by the discount of the level that a transient term decays to
    fast: dict[float, float]  # by the discount of the level that tracks the transient term
    strength: dict[float, float]  # by the share of that fast level in the next value
    power: dict[float, float] = field(default_factory=dict)  # by p, for a mean proportional to (index)^p
    decay: dict[float, float] = field(default_factory=dict)  # by r, for a mean proportional to exp(-r index)


# Failure data is mostly noise around a rate that drifts.
GAPS = ExpertPriors(
    positive=True,
    recency_exponent=0.3,
    shares={"level": 0.3, "reverting": 0.55, "trend": 0.12, "growth": 0.03, "autoregression": 0.05},
    level=dict(zip(DISCOUNTS, (1.5, 1.5, 2.0, 2.5, 2.0, 0.8, 0.25, 0.1))),
    slow={1.0: 0.5, 0.98: 0.5, 0.95: 1.0, 0.9: 1.0, 0.8: 1.5},
    fast={0.65: 1.3, 0.4: 1.0, 0.0: 0.8},
    strength={0.35: 1.0},
    power={-0.5: 0.3, 0.5: 0.5, 1.0: 0.2},
)
# A count carries more information on the rate than a gap does. Faults get fixed, so falling counts are likelier.
COUNTS = replace(
    GAPS,
    recency_exponent=1.0,
    shares=GAPS.shares | {"growth": 0.06, "decay": 0.3},
    power={-1.0: 0.2, -0.5: 0.5, 0.5: 0.2, 1.0: 0.1},
    decay={0.02: 1.0, 0.05: 1.0, 0.1: 0.5},
)
# Any other series may well be a random walk, or autoregressive to any degree.
SIGNED = ExpertPriors(
    positive=False,
    recency_exponent=0.0,
    shares={"level": 0.45, "reverting": 0.35, "trend": 0.2, "autoregression": 0.05},
    level=dict(zip(DISCOUNTS, (1.0, 0.5, 0.5, 1.0, 1.0, 1.0, 2.0, 5.0))),
    slow={1.0: 1.0, 0.98: 1.0, 0.95: 1.0},
    fast={0.8: 1.0, 0.65: 1.0, 0.4: 1.4, 0.0: 1.7},
    strength={0.3: 0.3, 0.55: 0.3, 0.8: 0.4},
)
