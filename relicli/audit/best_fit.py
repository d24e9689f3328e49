"""The one interpretation that fits most of a paper's figures.

It is chosen with those figures in view, so it does not show what the authors did. No verdict depends on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from relicli.audit import rules
from relicli.audit.interpretations import ClaimEvidence, Interpretation, describe, interpretations_of
from relicli.audit.study import SettingValue, Study
from relicli.audit.whole_tables import WholeTable


@dataclass(frozen=True)
class Miss:
    source: str
    claim: str
    published: float | str
    typical: float | None  # under the best-fitting interpretation


@dataclass(frozen=True)
class BestFit:
    """The best interpretation and its counts. It fits a claim if it reproduces it, or misses only by sampling error.

    Conclusions are the claims that are comparisons or tests.
    """

    choices: dict[str, SettingValue]
    description: str
    tried: int  # interpretations
    tied: int  # others that fit as many figures and conclusions
    figures: int
    figures_fitted: int
    figures_fitted_by_default: int
    conclusions: int
    conclusions_fitted: int
    conclusions_fitted_by_default: int
    misses: list[Miss]
    tables_missed: list[str]  # those that stay unlikely as a whole


def find_best_fit(every_claim: Sequence[ClaimEvidence], tables: Sequence[WholeTable], study: Study) -> BestFit | None:
    """The interpretation that fits the most figures, or None if no claim is informative about the settings.

    Ties are broken by the conclusions fitted, then the whole tables fitted, then the claims reproduced without allowing
    for noise, and last by nearness to the default.
    """
    claims = [each for each in every_claim if _is_informative(each)]
    if not claims:
        return None
    figures = [each for each in claims if each.claim.kind == "figure"]
    conclusions = [each for each in claims if each.claim.kind != "figure"]
    tables = [table for table in tables if all(each in claims for each in table.claims)]

    def fitted(interpretation: Interpretation) -> tuple[int, int]:
        return (
            sum(each.fits(interpretation) for each in figures),
            sum(each.fits(interpretation) for each in conclusions),
        )

    def tie_break(interpretation: Interpretation) -> tuple[int, int]:
        return sum(table.fits(interpretation) for table in tables), sum(each.gives(interpretation) for each in claims)

    candidates = interpretations_of(claims, study)
    counts = [fitted(interpretation) for interpretation in candidates]
    most = max(counts)
    leaders = [interpretation for interpretation, count in zip(candidates, counts) if count == most]
    best = max(leaders, key=tie_break)
    by_default = fitted({})
    return BestFit(
        choices=dict(best),
        description=describe(best, study),
        tried=len(candidates),
        tied=len(leaders) - 1,
        figures=len(figures),
        figures_fitted=most[0],
        figures_fitted_by_default=by_default[0],
        conclusions=len(conclusions),
        conclusions_fitted=most[1],
        conclusions_fitted_by_default=by_default[1],
        misses=[_miss(each, best) for each in claims if not each.fits(best)],
        tables_missed=[table.name for table in tables if not table.fits(best)],
    )


def _is_informative(evidence: ClaimEvidence) -> bool:
    """A claim is evidence about the settings if they were varied for it, and nothing else about it was guessed."""
    claim = evidence.claim
    return bool(evidence.design) and not rules.unjudged(claim) and not rules.guess_that_could_explain(claim)


def _miss(evidence: ClaimEvidence, interpretation: Interpretation) -> Miss:
    claim = evidence.claim
    found = evidence.under(interpretation)
    return Miss(claim.source, claim.claim, claim.published, found.typical if found else None)
