"""One dataset's methods in order of error, and two tests of the best one's lead over each other method.

The first asks whether the lead is larger than the variation between seeds. The second asks whether it would hold on
other test points.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from relicli.analysis import pairs, significance
from relicli.analysis.pair_tests import PairTest, findings_of, lacks_runs
from relicli.analysis.ranks import BETTER, UNDECIDED, WORSE
from relicli.analysis.samples import Sample, ranked
from relicli.support.wording import rounded

MOST_RUNS_READ = 1000  # reading the predictions of more would hold up the end of a run by seconds

LeadVerdict = Literal["yes", "not shown", "reversed", "tie", "cannot tell"]


class Lead(NamedTuple):
    """The verdict on whether the best method's lead over one rival is more than chance."""

    rival: str
    outcome: LeadVerdict
    p_holm: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class Standings:
    samples: list[Sample]
    column: str

    @cached_property
    def ranked(self) -> list[Sample]:
        return ranked(self.samples)

    @cached_property
    def on_runs(self) -> list[PairTest]:
        return findings_of(self.samples, self.column)

    @cached_property
    def on_points(self) -> list[PairTest]:
        """Each repeat on generated data has new points, so there the runs answer both questions."""
        if self.samples[0].generated:
            return self.on_runs
        return [] if self._has_too_many_runs else findings_of(self.samples, self.column, on_points=True)

    @property
    def _has_too_many_runs(self) -> bool:
        return not self.samples[0].generated and sum(len(sample.values) for sample in self.samples) > MOST_RUNS_READ

    @cached_property
    def over_seeds(self) -> list[Lead]:
        """For each rival, whether the best method's lead exceeds the variation between seeds."""
        return self._leads(self.on_runs)

    @cached_property
    def elsewhere(self) -> list[Lead]:
        """For each rival, whether the best method's lead would hold on other test points."""
        if self._has_too_many_runs:
            reason = "for so many runs, ask reli compare --diebold-mariano"
            return [Lead(rival.method, "cannot tell", reason=reason) for rival in self.ranked[1:]]
        return self._leads(self.on_points)

    def _leads(self, findings: list[PairTest]) -> list[Lead]:
        by_pair = {frozenset((finding.a.method, finding.b.method)): finding for finding in findings}
        best = self.ranked[0]
        return [_lead(best, rival, by_pair.get(frozenset((best.method, rival.method)))) for rival in self.ranked[1:]]

    def against(self, control: str, is_named: bool, on_points: bool) -> dict[str, str]:
        """Whether the control is better or worse than each other method here, by the test points or by the seeds.

        A control that was named beforehand is corrected for its own pairs alone.
        """
        verdicts = {sample.method: UNDECIDED for sample in self.ranked if sample.method != control}
        findings = self.on_points if on_points else self.on_runs
        own = [finding for finding in findings if control in (finding.a.method, finding.b.method)]
        p_values = [finding.p_holm for finding in own]
        if is_named:
            p_values = significance.holm([finding.test.p_value for finding in own], unseen=len(verdicts) - len(own))
        for (a, b, test, _, _), p_value in zip(own, p_values):
            if p_value is not None and p_value < significance.ALPHA and test.effect:
                lower = a if test.effect < 0 else b
                verdicts[b.method if a.method == control else a.method] = BETTER if lower.method == control else WORSE
        return verdicts

    @property
    def has_test_of_points(self) -> bool:
        """Whether the predictions were there to be read, and few enough."""
        return any(finding.test.withheld != pairs.NO_PREDICTIONS for finding in self.on_points)

    def table(self) -> pd.DataFrame:
        best = self.ranked[0]
        table = pd.DataFrame(
            {
                "method": [label_of(sample) for sample in self.ranked],
                "runs": [len(sample.values) for sample in self.ranked],
                "median": [sample.median for sample in self.ranked],
                "IQR": [_interquartile_range(sample) for sample in self.ranked],
            }
        )
        if len(self.ranked) > 1:
            table["x best"] = [rounded(s.median / best.median, 4) if best.median else np.nan for s in self.ranked]
            for title, leads in (("p seeds", self.over_seeds), ("p points", self.elsewhere)):
                table[title] = [np.nan, *(rounded(lead.p_holm, 2) for lead in leads)]
        return table.dropna(axis="columns", how="all")

    def legend(self) -> str:
        """What the table's columns mean, and which tests gave its p-values."""
        parts = ["IQR spans the middle half of the runs."] if any(len(s.values) > 1 for s in self.ranked) else []
        tests = []
        for title, findings in (("new seeds", self.on_runs), ("new data", self.on_points)):
            with_best = (f.test for f in findings if self.ranked[0].method in (f.a.method, f.b.method))
            if names := sorted({test.name for test in with_best if test.p_value is not None and test.effect}):
                tests.append(f"with {title} by {' or '.join(names)}")
        if tests:
            parts.append(f"p tests whether the best would still lead, with Holm's correction: {'; '.join(tests)}.")
        return " ".join(parts)


def label_of(sample: Sample) -> str:
    return f"{sample.method} (on test)" if sample.tuned_on_test else sample.method


def _interquartile_range(sample: Sample) -> float:
    return rounded(np.ptp(np.quantile(sample.values, [0.25, 0.75])), 3) if len(sample.values) > 1 else np.nan


def _lead(best: Sample, rival: Sample, finding: PairTest | None) -> Lead:
    if finding is None:
        return Lead(rival.method, "cannot tell", reason="they were tested on different points")
    if finding.lower:
        return Lead(rival.method, "yes" if finding.lower is best else "reversed", finding.p_holm)
    if best.median == rival.median:
        return Lead(rival.method, "tie", finding.p_holm)
    if finding.test.withheld == pairs.NO_NOISE:
        return Lead(rival.method, "yes", reason="the results are the same with any seed")
    if finding.p_holm is None:
        return Lead(rival.method, "cannot tell", reason=finding.test.withheld)
    if lacks_runs(finding):
        return Lead(rival.method, "cannot tell", finding.p_holm, "there are too few runs; add repeats")
    return Lead(rival.method, "not shown", finding.p_holm)
