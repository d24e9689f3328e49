"""What `auto` believes before it sees a record: its experts' prior weights, for each sort of data."""

from dataclasses import dataclass, field, replace

# A discount is how much of the past is kept at each step.
DISCOUNTS = (1.0, 0.98, 0.95, 0.9, 0.8, 0.65, 0.4, 0.0)


@dataclass(frozen=True)
class Beliefs:
    """Each table gives a prior weight to its keys."""

    positive: bool  # means stay above zero, and seasons and surprises act as factors
    alertness: float  # the power of the last few values' likelihood in an expert's weight
    shares: dict[str, float]  # by family of experts
    level: dict[float, float]  # by discount
    slow: dict[float, float]  # by the discount of the level that a burst fades into
    fast: dict[float, float]  # by the discount of the level that follows the burst
    strength: dict[float, float]  # by the share of that fast level in the next value
    power: dict[float, float] = field(default_factory=dict)  # by the power of the value's number that the mean follows
    decay: dict[float, float] = field(default_factory=dict)  # by the rate at which the mean falls


# Failure data is mostly noise around a rate that wanders.
GAPS = Beliefs(
    positive=True,
    alertness=0.3,
    shares={"level": 0.3, "reverting": 0.55, "trend": 0.12, "growth": 0.03, "autoregression": 0.05},
    level=dict(zip(DISCOUNTS, (1.5, 1.5, 2.0, 2.5, 2.0, 0.8, 0.25, 0.1))),
    slow={1.0: 0.5, 0.98: 0.5, 0.95: 1.0, 0.9: 1.0, 0.8: 1.5},
    fast={0.65: 1.3, 0.4: 1.0, 0.0: 0.8},
    strength={0.35: 1.0},
    power={-0.5: 0.3, 0.5: 0.5, 1.0: 0.2},
)
# A count says more about the rate than a gap does. And faults get fixed: counts fall more often than they rise.
COUNTS = replace(
    GAPS,
    alertness=1.0,
    shares=GAPS.shares | {"growth": 0.06, "decay": 0.3},
    power={-1.0: 0.2, -0.5: 0.5, 0.5: 0.2, 1.0: 0.1},
    decay={0.02: 1.0, 0.05: 1.0, 0.1: 0.5},
)
# Any other series may well be a random walk, or autoregressive to any degree.
SIGNED = Beliefs(
    positive=False,
    alertness=0.0,
    shares={"level": 0.45, "reverting": 0.35, "trend": 0.2, "autoregression": 0.05},
    level=dict(zip(DISCOUNTS, (1.0, 0.5, 0.5, 1.0, 1.0, 1.0, 2.0, 5.0))),
    slow={1.0: 1.0, 0.98: 1.0, 0.95: 1.0},
    fast={0.8: 1.0, 0.65: 1.0, 0.4: 1.4, 0.0: 1.7},
    strength={0.3: 0.3, 0.55: 0.3, 0.8: 0.4},
)
