"""The verdict on one published claim, given the evidence of our runs.

A claim "differs" only if neither sampling error nor a setting that the paper leaves unstated can explain the
disagreement. benchmarks/verdicts.py measures how often these rules err.
"""

from typing import Literal, NamedTuple

from relicli.audit.evidence import Evidence
from relicli.audit.study import Claim

RARE = 0.05  # a published outcome is put down to noise if at least this share of simulated experiments gives it
NOISE = "noise"
UNEXPLAINED = "Unexplained."


class Verdict(NamedTuple):
    word: Literal["holds", "differs", "undecided", "stand-in", "not run"]
    reason: str = ""  # why it is undecided
    note: str = ""


def allowance(claim: Claim) -> float:
    """The largest absolute difference between our figure and the published one that counts as agreement."""
    scale = claim.paper_runs if claim.statistic == "count" else abs(float(claim.published))
    return claim.tolerance * scale


def agrees(claim: Claim, evidence: Evidence) -> bool:
    """Whether our runs reproduce the claim.

    A figure must lie within the allowance. A comparison or a test must come out as published in most simulated
    experiments of the paper's size, and a comparison must also be significant on all our runs.
    """
    if claim.kind == "figure":
        return abs(evidence.typical - float(claim.published)) <= allowance(claim)
    if claim.kind == "comparison":
        return evidence.is_established
    return evidence.share is not None and evidence.share > 0.5


def is_within_noise(claim: Claim, evidence: Evidence) -> bool:
    """Whether sampling error alone could give the published result, in an experiment of the paper's size."""
    if evidence.interval is not None:
        low, high = evidence.interval
        return low <= float(claim.published) <= high
    return evidence.share is not None and evidence.share >= RARE


def could_give(claim: Claim, evidence: Evidence) -> bool:
    """Whether the settings behind this evidence could have produced the published result."""
    return agrees(claim, evidence) or is_within_noise(claim, evidence)


def lies_between(claim: Claim, one: Evidence, other: Evidence) -> bool:
    """Whether the results at two neighbouring values of a continuous setting bracket the published figure.

    If they do, some value in between, which we did not run, would presumably reproduce it.
    """
    if claim.kind != "figure":
        return False
    low, high = sorted([one.typical, other.typical])
    return low <= float(claim.published) <= high


def unjudged(claim: Claim) -> Verdict | None:
    """The verdict on a claim that no run of ours can settle; None for any other claim."""
    if claim.stand_in:
        return Verdict("stand-in")
    if claim.is_about_time:
        return Verdict("undecided", "run time", "It depends on the program and on the machine's load.")
    if claim.disclaimed:
        return Verdict("undecided", "the paper disclaims it", claim.disclaimed)
    return None


def guess_that_could_explain(claim: Claim) -> str:
    """A setting that we had to guess, and that could account for a disagreement; empty if there is none.

    Guessed settings of the rival methods do not count for a claim to rank first: a rival that wins refutes that
    claim, whatever its settings were.
    """
    if claim.quoted:
        return "the model's settings, since the paper only quotes the figure"
    guesses = [claim.guessed]
    if claim.statistic != "rank":
        guesses.append(claim.rivals_guessed)
    return ", and ".join(filter(None, guesses))


def decide(claim: Claim, default: Evidence | None, explanation: Verdict | None = None) -> Verdict:
    """The verdict of the first rule that applies.

    An interpretation is one choice for each setting that the paper leaves unstated. `default` is the evidence under
    the interpretation of the bundled configs, or None if those runs are missing.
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
    """The criterion of agreement as a phrase for the report, such as "within 10%" or "p below 0.05"."""
    if claim.kind == "test":
        return _test_in_words(claim)
    if claim.kind == "comparison":
        return "first" if claim.statistic == "rank" else f"below {claim.limit:g}"
    if claim.statistic == "count":
        return f"within {allowance(claim):g}"
    return f"within {claim.tolerance:.0%}"


def _test_in_words(claim: Claim) -> str:
    """Our one-sided p-value must fall in the same region as the published one.

    The regions are: significant, not significant, and significant in the opposite direction. Where the paper gives
    a conclusion instead of a p-value, the claim is that the method is not significantly worse.
    """
    if isinstance(claim.published, str):
        return f"p above {claim.level:g}"
    if claim.published < claim.level:
        return f"p below {claim.level:g}"
    if claim.published > 1 - claim.level:
        return f"p above {1 - claim.level:g}"
    return f"p from {claim.level:g} to {1 - claim.level:g}"
