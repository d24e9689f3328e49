"""A study's claims and tables with their verdicts, from its result folders."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from relicli.audit import printed, rules, runs, whole_tables
from relicli.audit.best_fit import BestFit, find_best_fit
from relicli.audit.interpretations import ClaimEvidence, Interpretation, interpretations_of, undecided_by
from relicli.audit.study import Claim, PrintedClaim, PrintedTable, Study, load_study
from relicli.results.reading import Results
from relicli.support.wording import counted

MANY_RUNS = 100  # a claim with fewer runs, but more than one, is marked as bootstrapped from few runs
NOT_RUN = rules.Verdict("not run", note="It needs a library that is not installed.")
NOT_NOISE_TOGETHER = "Noise could explain this row alone, but not its table as a whole."
TABLE_COLUMNS = ["study", "table", "rows", "rows_that_hold", "p_value", "verdict", "reason", "note"]
TABLE_COLUMNS += ["other_interpretations", "other_interpretations_fit"]


@dataclass(frozen=True)
class Audit:
    name: str
    study: Study
    claims: pd.DataFrame  # a ClaimRow for each claim
    tables: pd.DataFrame  # a row for each table that is judged as a whole
    best_fit: BestFit | None


@dataclass(kw_only=True)
class ClaimRow:
    """The columns that `reli reproduce` gives for a claim, in their order."""

    study: str
    source: str
    claim: str
    published: float | str
    measured: float = np.nan
    median: float | None = None  # of all runs, beside a figure of the best run
    naive: float | None = None  # this and the next two are the errors of the baseline methods of those names
    drift: float | None = None
    mean: float | None = None
    rule: str
    agrees: bool
    verdict: str
    config: str = ""  # empty for a claim that is judged from the paper's own table
    statistic: str
    synthetic: bool = False
    note: str
    reason: str
    kind: str
    lower: float | None = None
    upper: float | None = None
    share: float | None = None
    runs: int = 0
    bootstrapped: bool = False
    paper_runs: int = 1
    other_readings: int = 0  # interpretations besides the default
    other_readings_agree: int = 0
    typical: float | None = None
    table: str


def judge(name: str, folders: runs.Folders, study: Study | None = None) -> Audit:
    """`folders` has the results of each of the study's experiments. Without `study`, it is the bundled one."""
    study = study or load_study(name)
    claims = [ClaimEvidence(claim, study, folders) for claim in study.claims]
    verdicts = {each: _verdict(each, study, folders) for each in claims}

    tables = whole_tables.tables_of(claims, study)
    table_rows = []
    for table in tables:
        finding = table.judge([verdicts[each] for each in table.claims])
        holding = sum(verdicts[each].word == "holds" for each in table.claims)
        counts = (len(table.claims), holding)
        others = (finding.others, finding.others_that_fit)
        table_rows.append((name, table.name, *counts, finding.p_value, *finding.verdict, *others))
        if not table.fits({}):
            for each in table.claims:
                if verdicts[each].reason == rules.NOISE:
                    note = f"{verdicts[each].note} {NOT_NOISE_TOGETHER}".strip()
                    verdicts[each] = verdicts[each]._replace(note=note)

    rows = [_printed_row(name, claim, table) for table in study.printed for claim in table.claims]
    rows += [_row(name, each, verdicts[each], study, folders) for each in claims]
    return Audit(
        name,
        study,
        claims=pd.DataFrame([asdict(row) for row in rows]),
        tables=pd.DataFrame(table_rows, columns=TABLE_COLUMNS),
        best_fit=find_best_fit(claims, tables, study),
    )


def _verdict(evidence: ClaimEvidence, study: Study, folders: runs.Folders) -> rules.Verdict:
    if not runs.was_planned(evidence.claim, folders):
        return NOT_RUN
    return rules.decide(evidence.claim, evidence.default, _explanation(evidence, study))


def _other_interpretations(evidence: ClaimEvidence, study: Study) -> list[Interpretation]:
    return [each for each in interpretations_of([evidence], study)[1:] if evidence.under(each)]


def _explanation(evidence: ClaimEvidence, study: Study) -> rules.Verdict | None:
    """The verdict "undecided" if another interpretation could produce the claim; otherwise None.

    Its note gives the strongest support found: an interpretation reproduces the claim, is within noise of it, or merely
    cannot rule it out.
    """
    others = _other_interpretations(evidence, study)
    tried = counted(len(others), "other interpretation")
    if giving := [each for each in others if evidence.gives(each)]:
        nearest = evidence.under(giving[0])
        is_exact = nearest is not None and rules.agrees(evidence.claim, nearest)
        where = "under" if is_exact else "at or between"
        return undecided_by(giving[0], f"It comes out {where} {len(giving)} of {tried}.", study)
    if fitting := [each for each in others if evidence.fits(each)]:
        return undecided_by(
            fitting[0], f"It is within noise under {len(fitting)} of {tried}, though none gives it.", study
        )
    if allowing := [each for each in others if evidence.allows(each)]:
        return undecided_by(
            allowing[0], f"Our runs are too few to rule it out under {len(allowing)} of {tried}.", study
        )
    return None


def _row(name: str, evidence: ClaimEvidence, verdict: rules.Verdict, study: Study, folders: runs.Folders) -> ClaimRow:
    claim = evidence.claim
    results = folders[claim.config]
    others = _other_interpretations(evidence, study)
    row = ClaimRow(
        study=name,
        source=claim.source,
        claim=claim.claim,
        published=claim.published,
        naive=_baseline(claim, results, "naive"),
        drift=_baseline(claim, results, "drift"),
        mean=_baseline(claim, results, "mean"),
        rule=rules.in_words(claim),
        agrees=False,
        verdict=verdict.word,
        config=claim.config,
        statistic=f"{claim.statistic} of {claim.column}",
        synthetic=any(about.get("synthetic") for about in results.manifest["datasets"].values()),
        note=" ".join(filter(None, [verdict.note, *_remarks(evidence)])),
        reason=verdict.reason,
        kind=claim.kind,
        paper_runs=claim.paper_runs,
        other_readings=len(others),
        other_readings_agree=sum(evidence.gives(each) for each in others),
        table=claim.table_name,
    )
    if default := evidence.default:
        row.measured = default.measured
        row.typical = default.typical
        row.agrees = rules.agrees(claim, default) and not claim.is_about_time
        row.share = default.share
        row.runs = default.runs
        row.bootstrapped = 1 < default.runs < MANY_RUNS
        if default.interval and default.runs > 1:
            row.lower, row.upper = default.interval
        if claim.statistic in ("best", "of_best_run"):
            row.median = float(np.median(runs.column_of(evidence.samples[0], claim.column)))
    return row


def _remarks(evidence: ClaimEvidence) -> list[str]:
    """What a reader should know of how the claim was measured."""
    claim = evidence.claim
    remarks = []
    if evidence.samples and evidence.samples[0].tuned_on_test:
        remarks.append("Tuned on the test points.")
    if evidence.many_runs:
        values = runs.column_of(evidence.many_runs, claim.column)
        failures = int(np.sum(values >= claim.failure_threshold))
        remarks.append(
            f"A search ends as badly as the worst published in {failures} of the {len(values)} runs of "
            f"{evidence.many_runs.results.name}; the simulated experiments fail at that rate."
        )
    elif claim.worst_published is not None:
        remarks.append("The interval allows for a run as bad as the worst published.")
    return remarks


def _baseline(claim: Claim, results: Results, method: str) -> float | None:
    """A baseline method's median error: in the claim's column if that is an error, or else in the config's metric."""
    sample = runs.find(results, claim.dataset, method)
    if sample is None:
        return None
    column = claim.column if claim.column.startswith(("test_", "validation_")) else results.metric
    return float(np.median(runs.column_of(sample, column)))


def _printed_row(name: str, claim: PrintedClaim, table: PrintedTable) -> ClaimRow:
    finding = printed.check(claim, table)
    return ClaimRow(
        study=name,
        source=table.source,
        claim=claim.claim,
        published=claim.published,
        measured=finding.measured,
        rule=finding.rule,
        agrees=finding.verdict.word == "holds",
        verdict=finding.verdict.word,
        statistic=f"{claim.check} of the printed errors",
        note=" ".join(filter(None, [finding.verdict.note, claim.remark])),
        reason=finding.verdict.reason,
        kind=finding.kind,
        table=table.source,
    )
