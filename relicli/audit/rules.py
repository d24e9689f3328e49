"""The verdict on one claim. benchmarks/verdicts.py measures how often these rules err."""

from typing import Literal, NamedTuple

from relicli.audit.evidence import Evidence
from relicli.audit.study import Claim

RARE = 0.05  # an outcome that a smaller share of experiments gives is not put down to noise
NOISE = "noise"
UNEXPLAINED = "Unexplained."


class Verdict(NamedTuple):
    word: Literal["holds", "differs", "undecided", "stand-in", "not run"]
    reason: str = ""  # why it is undecided
    note: str = ""


def allowance(claim: Claim) -> float:
    """How far from a published figure ours may lie."""
    scale = claim.paper_runs if claim.statistic == "count" else abs(float(claim.published))
    return claim.tolerance * scale


def agrees(claim: Claim, evidence: Evidence) -> bool:
    if claim.kind == "figure":
        return abs(evidence.typical - float(claim.published)) <= allowance(claim)
    if claim.kind == "comparison":
        return evidence.is_established
    return evidence.share is not None and evidence.share > 0.5


def is_within_noise(claim: Claim, evidence: Evidence) -> bool:
    if evidence.interval is not None:
        low, high = evidence.interval
        return low <= float(claim.published) <= high
    return evidence.share is not None and evidence.share >= RARE


def could_give(claim: Claim, evidence: Evidence) -> bool:
    return agrees(claim, evidence) or is_within_noise(claim, evidence)


def lies_between(claim: Claim, one: Evidence, other: Evidence) -> bool:
    """Whether a continuous setting passes the published figure on its way from one value to the next."""
    if claim.kind != "figure":
        return False
    low, high = sorted([one.typical, other.typical])
    return low <= float(claim.published) <= high


def unjudged(claim: Claim) -> Verdict | None:
    """The verdict on a claim that no run of ours can settle."""
    if claim.stand_in:
        return Verdict("stand-in")
    if claim.is_about_time:
        return Verdict("undecided", "run time", "It depends on the program and on the machine's load.")
    if claim.disclaimed:
        return Verdict("undecided", "the paper disclaims it", claim.disclaimed)
    return None


def guess_that_could_explain(claim: Claim) -> str:
    """A setting that we had to guess, and that could account for a disagreement; empty if there is none.

    A guess about the rivals cannot save a claim to be the best: one rival that wins, at any settings, refutes it.
    """
    if claim.quoted:
        return "the model's settings, since the paper only quotes the figure"
    guesses = [claim.guessed]
    if claim.statistic != "rank":
        guesses.append(claim.rivals_guessed)
    return ", and ".join(filter(None, guesses))


def decide(claim: Claim, default: Evidence | None, explanation: Verdict | None = None) -> Verdict:
    """`default` is the evidence under the default interpretation.

    `explanation` is the verdict to give if another interpretation could produce what was published.
    """
    if verdict := unjudged(claim):
        return verdict
    if default is None:
        return Verdict("undecided", "not measured", "Its runs failed, or their files are missing.")
    if agrees(claim, default):
        return Verdict("holds")
    if is_within_noise(claim, default):
        note = "All our runs together say no, but an experiment of the paper's size can say yes."
        return Verdict("undecided", NOISE, note if default.is_refuted else "")
    if explanation:
        return explanation
    if guess := guess_that_could_explain(claim):
        return Verdict("undecided", guess)
    return Verdict("differs", note=claim.why or UNEXPLAINED)


def in_words(claim: Claim) -> str:
    """What it takes to agree."""
    if claim.kind == "test":
        return _test_in_words(claim)
    if claim.kind == "comparison":
        return "first" if claim.statistic == "rank" else f"below {claim.limit:g}"
    if claim.statistic == "count":
        return f"within {allowance(claim):g}"
    return f"within {claim.tolerance:.0%}"


def _test_in_words(claim: Claim) -> str:
    if isinstance(claim.published, str):
        return f"p above {claim.level:g}"
    if claim.published < claim.level:
        return f"p below {claim.level:g}"
    if claim.published > 1 - claim.level:
        return f"p above {1 - claim.level:g}"
    return f"p from {claim.level:g} to {1 - claim.level:g}"
