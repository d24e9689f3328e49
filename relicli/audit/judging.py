"""A study's claims with their evidence and verdicts, from its result folders."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from relicli.audit import rules
from relicli.audit.evidence import Evidence, weigh
from relicli.audit.readings import Reading, column_of, find, other_readings, our_reading
from relicli.audit.study import Claim, Study, load_study
from relicli.results.reading import Results

MANY_RUNS = 100  # what the audit makes where runs are cheap; with fewer, it says that it bootstraps them


def judge(name: str, folders: Mapping[str, Results]) -> pd.DataFrame:
    """A row for each claim. `folders` has the results of each of the study's experiments."""
    study = load_study(name)
    return pd.DataFrame([{"study": name, **judge_claim(claim, study, folders)} for claim in study.claims])


def judge_claim(claim: Claim, study: Study, folders: Mapping[str, Results]) -> dict[str, Any]:
    reading = our_reading(claim, study, folders)
    ours = _weigh(claim, reading) if reading else None
    others = other_readings(claim, study, folders, reading) if reading else []
    weighed = [(other, evidence) for other in others if (evidence := _weigh(claim, other))]
    verdict = rules.decide(claim, ours, _explaining(claim, weighed))
    sample = reading.samples[0] if reading else None
    shown = ours or Evidence(np.nan, runs=0)
    lower, upper = shown.interval if shown.interval and shown.runs > 1 else (None, None)
    is_picked = sample is not None and claim.statistic in ("best", "of_best_run")

    notes = [verdict.note]
    if ours is None:
        notes.append("Not measured: its runs failed, or their files are missing.")
    if sample and sample.tuned_on_test:
        notes.append("Tuned on the test points.")
    if claim.column == "seconds":
        notes.append("Wall times, which mean little if the machine's load changed meanwhile.")
    if claim.worst_published is not None:
        notes.append("The interval allows for a run as bad as the worst published.")
    return {
        "source": claim.source,
        "claim": claim.claim,
        "published": claim.published,
        "measured": shown.measured,
        "median": float(np.median(column_of(sample, claim.column))) if sample and is_picked else None,
        **{method: _baseline(claim, folders[claim.config], method) for method in ("naive", "drift", "mean")},
        "rule": rules.in_words(claim),
        "agrees": ours is not None and rules.agrees(claim, ours),
        "verdict": verdict.word,
        "config": claim.config,
        "statistic": f"{claim.statistic} of {claim.column}",
        "synthetic": bool(sample and sample.synthetic),
        "note": " ".join(note for note in notes if note),
        "reason": verdict.reason,
        "kind": claim.kind,
        "lower": lower,
        "upper": upper,
        "share": shown.share,
        "runs": shown.runs,
        "bootstrapped": 1 < shown.runs < MANY_RUNS,
        "paper_runs": claim.paper_runs,
        "other_readings": len(weighed),
        "other_readings_agree": sum(rules.agrees(claim, evidence) for _, evidence in weighed),
    }


def _weigh(claim: Claim, reading: Reading) -> Evidence | None:
    values, *rivals = reading.values(claim)
    if not all(len(each) and np.isfinite(each).all() for each in (values, *rivals)):
        return None
    return weigh(claim, values, rivals, reading.is_paired)


def _explaining(claim: Claim, weighed: list[tuple[Reading, Evidence]]) -> dict[str, list[str]]:
    """For each open setting, the readings of it that could give what was published."""
    found: dict[str, list[str]] = defaultdict(list)
    last_step: dict[str, tuple[Reading, Evidence]] = {}
    for reading, evidence in weighed:
        if rules.could_give(claim, evidence):
            found[reading.setting].append(reading.name)
        elif reading.scale in last_step:
            before, earlier = last_step[reading.scale]
            if not rules.could_give(claim, earlier) and rules.lies_between(claim, [earlier, evidence]):
                found[reading.setting].append(f"a value between {before.name} and {reading.name}")
        if reading.scale:
            last_step[reading.scale] = (reading, evidence)
    return found


def _baseline(claim: Claim, results: Results, method: str) -> float | None:
    """The test error that the claim is about, or else the config's own, for a baseline on the same points."""
    sample = find(results, claim.dataset, method)
    column = claim.column if claim.column.startswith(("test_", "validation_")) else results.metric
    return float(np.median(column_of(sample, column))) if sample else None
