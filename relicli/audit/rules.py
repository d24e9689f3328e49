"""The rules, one for each kind of claim. benchmarks/verdicts.py measures how often they err."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from relicli.audit.evidence import Evidence
from relicli.audit.study import Claim

CERTAIN = 0.95  # of the resamples of all our runs must bear a comparison out; a tie would do so in half
TYPICAL = 0.5  # more than this share of experiments must come out on a test's side
RARE = 0.05  # an outcome that fewer experiments give is not put down to noise

UNEXPLAINED = "Unexplained."
NAMED = 4  # readings of one setting, in a note


class Verdict(NamedTuple):
    word: Literal["holds", "differs", "undecided", "stand-in"]
    reason: str = ""  # of an undecided one: noise, or the setting
    note: str = ""


def agrees(claim: Claim, evidence: Evidence) -> bool:
    if claim.kind == "figure":
        scale = claim.paper_runs if claim.statistic == "count" else abs(float(claim.published))
        return abs(evidence.measured - float(claim.published)) <= claim.tolerance * scale
    if evidence.certainty is not None:
        return evidence.certainty >= CERTAIN
    return evidence.share is not None and evidence.share > TYPICAL


def is_within_noise(claim: Claim, evidence: Evidence) -> bool:
    if evidence.interval is not None:
        low, high = evidence.interval
        return low <= float(claim.published) <= high
    return evidence.share is not None and evidence.share >= RARE


def could_give(claim: Claim, evidence: Evidence) -> bool:
    return agrees(claim, evidence) or is_within_noise(claim, evidence)


def lies_between(claim: Claim, steps: Sequence[Evidence]) -> bool:
    """A figure that a continuous setting passes on its way from one value to the next."""
    figures = [step.measured for step in steps]
    return claim.kind == "figure" and min(figures) <= float(claim.published) <= max(figures)


def decide(claim: Claim, ours: Evidence | None, explaining: Mapping[str, list[str]]) -> Verdict:
    """`explaining` has, for each open setting, the other readings of it that could give what was published."""
    if claim.stand_in:
        return Verdict("stand-in")
    if ours is None:
        return Verdict("undecided", "not measured")
    if agrees(claim, ours):
        return Verdict("holds")
    if is_within_noise(claim, ours):
        is_reversed = ours.certainty is not None and ours.certainty <= 1 - CERTAIN
        note = "All our runs together say no, but an experiment of the paper's size can say yes."
        return Verdict("undecided", "noise", note if is_reversed else "")
    if explaining:
        readings = "; ".join(_first_few(names) for names in explaining.values())
        return Verdict("undecided", ", or ".join(explaining), f"Not ruled out with {readings}.")
    if claim.guessed:
        return Verdict("undecided", claim.guessed)
    return Verdict("differs", note=claim.why or UNEXPLAINED)


def _first_few(names: list[str]) -> str:
    few = "; ".join(names[:NAMED])
    return few if len(names) <= NAMED else f"{few}; and {len(names) - NAMED} more"


def in_words(claim: Claim) -> str:
    if claim.kind == "test":
        return f"p {'below' if claim.is_significant else 'above'} {claim.level:g}"
    if claim.kind == "comparison":
        return "first" if claim.statistic == "rank" else f"below {claim.limit:g}"
    if claim.statistic == "count":
        return f"within {claim.tolerance * claim.paper_runs:g}"
    return f"within {claim.tolerance:.0%}"
