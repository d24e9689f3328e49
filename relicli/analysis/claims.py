"""The papers' claims, which are data in studies/*.yaml, measured on result folders and judged by their rules."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
import yaml
from pydantic import model_validator

from relicli.analysis import significance
from relicli.analysis.descriptive import top_five
from relicli.analysis.samples import Sample, samples_of
from relicli.results.reading import Results
from relicli.support.arrays import Array
from relicli.support.registry import Strict
from relicli.support.wording import number

STUDIES = ("asga", "zhao", "pai", "lins", "wang")
PLAIN: dict[str, Any] = {"mean": np.mean, "median": np.median, "best": np.min, "deviation": np.std}


class Rule(Strict):
    """What it takes to agree. One of these is set."""

    within: float | None = None  # a share of the published value
    plus_minus: float | None = None
    same_side: float | None = None  # of this level of significance as the published p-value
    below: float | None = None
    above: float | None = None

    def holds(self, published: Any, measured: float) -> bool:
        if self.below is not None or self.above is not None:
            return measured < self.below if self.below is not None else measured > float(self.above or 0)
        if self.same_side is not None:
            return not np.isnan(measured) and (measured < self.same_side) == (published < self.same_side)
        return bool(abs(measured - published) <= (self.plus_minus or 0) + (self.within or 0) * abs(published))

    def __str__(self) -> str:
        ((name, value),) = self.model_dump(exclude_none=True).items()
        words = {
            "within": f"within {100 * value:g}%",
            "plus_minus": f"within {value:g}",
            "same_side": f"same side of {value:g}",
        }
        return words.get(name, f"{name} {value:g}")


class Claim(Strict):
    source: str
    claim: str
    published: float | str
    config: str
    method: str  # one that ends in * is the variant of a sweep with the lowest median objective
    dataset: str | None = None
    column: str
    statistic: Literal[
        "mean", "median", "best", "deviation", "count", "of_best_run", "grid_place", "p_less", "p_greater",
        "mean_ratio", "deviation_ratio", "rank",
    ]  # fmt: skip
    of: float | str | None = None  # count: runs above this number or equal to this word. grid_place: from 1
    versus: list[str] = []  # noqa: RUF012 (pydantic copies it)
    versus_config: str | None = None
    rule: Rule
    stand_in: bool = False
    why: str = ""  # shown if it differs


class Study(Strict):
    title: str
    quick: dict[str, dict[str, Any]]  # each config of the study -> what --quick sets in it
    claims: list[Claim]

    @model_validator(mode="before")
    @classmethod
    def _from_tables(cls, given: dict[str, Any]) -> dict[str, Any]:
        """In the file, the claims of a table take its keys as their defaults."""
        claims = [
            {**{k: v for k, v in table.items() if k != "claims"}, **claim}
            for table in given["tables"]
            for claim in table["claims"]
        ]
        return {"title": given["title"], "quick": given["configs"], "claims": claims}

    @model_validator(mode="after")
    def _configs_are_run(self) -> Self:
        if unknown := {name for c in self.claims for name in (c.config, c.versus_config) if name} - set(self.quick):
            raise ValueError(f"claims need configs that the study does not run: {sorted(unknown)}")
        return self


@cache
def load_study(name: str) -> Study:
    return Study.model_validate(yaml.safe_load((Path(__file__).parent / "studies" / f"{name}.yaml").read_text("utf-8")))


def _sample(results: Results, dataset: str | None, method: str) -> Sample | None:
    found = [s for s in samples_of(results, results.metric) if dataset in (None, s.dataset) and len(s.values)]
    if not method.endswith("*"):
        return next((s for s in found if s.method == method), None)
    variants = [s for s in found if s.method.startswith(method[:-1])]
    return min(variants, key=lambda s: float(np.median(_values(s, "objective"))), default=None)


def _values(sample: Sample, column: str) -> Array:
    return sample.results.runs[column].to_numpy()[sample.rows]


def _measure(claim: Claim, sample: Sample, rivals: list[Sample]) -> float:
    values, statistic = _values(sample, claim.column), claim.statistic
    others = [_values(rival, claim.column) for rival in rivals]
    if statistic in PLAIN:
        return float(PLAIN[statistic](values))
    if statistic == "count":
        return float(np.sum(values == claim.of if isinstance(claim.of, str) else values > claim.of))
    if statistic == "of_best_run":
        return float(values[sample.values.argmin()])
    if statistic == "grid_place":
        best = top_five(sample)
        return np.nan if best is None else float(best["objective"].iloc[int(claim.of or 1) - 1])
    if statistic == "rank":
        return 1.0 + sum(float(np.median(other)) <= np.median(values) for other in others)
    if statistic.endswith("_ratio"):  # against the best of the rivals
        of = PLAIN[statistic.removesuffix("_ratio")]
        lowest = min(float(of(other)) for other in others)
        return float(of(values)) / lowest if lowest else np.nan
    alternative = statistic.removeprefix("p_")
    if len(values) == len(others[0]) and not sample.generated:
        return float(significance.rank_sum(values, others[0], alternative).p_value or 0)
    return float(significance.signed_rank(values - others[0], alternative).p_value or 0)


def _baseline(claim: Claim, results: Results, method: str) -> float | None:
    """The test error that the claim is about, or else the config's own, for a baseline on the same points."""
    sample = _sample(results, claim.dataset, method)
    column = claim.column if claim.column.startswith(("test_", "validation_")) else results.metric
    return float(np.median(_values(sample, column))) if sample else None


def judge(study: str, folders: Mapping[str, Results]) -> pd.DataFrame:
    """A row for each claim. `folders` has the results of each config."""
    rows = []
    for claim in load_study(study).claims:
        results = folders[claim.config]
        sample = _sample(results, claim.dataset, claim.method)
        found = [_sample(folders[claim.versus_config or claim.config], claim.dataset, name) for name in claim.versus]
        rivals = [rival for rival in found if rival]
        measured = _measure(claim, sample, rivals) if sample and len(rivals) == len(found) else np.nan
        agrees = claim.rule.holds(claim.published, measured)
        notes = [
            "Not measured: its runs failed." * bool(np.isnan(measured)),
            "Tuned on the test points." * bool(sample and sample.tuned_on_test),
            claim.why * (not claim.stand_in and not agrees),
        ]
        shows_median = sample and claim.statistic in ("best", "of_best_run")
        rows.append(
            {
                "study": study,
                "source": claim.source,
                "claim": claim.claim,
                "published": claim.published,
                "measured": measured,
                "median": float(np.median(_values(sample, claim.column))) if sample and shows_median else None,
                **{name: _baseline(claim, results, name) for name in ("naive", "drift", "mean")},
                "rule": str(claim.rule),
                "agrees": agrees,
                "verdict": "stand-in" if claim.stand_in else "holds" if agrees else "differs",
                "config": claim.config,
                "statistic": f"{claim.statistic} of {claim.column}",
                "synthetic": bool(sample and sample.synthetic),
                "note": " ".join(note for note in notes if note),
            }
        )
    return pd.DataFrame(rows)


def readable(claims: pd.DataFrame) -> pd.DataFrame:
    """The columns for a person. The median stands beside a best run, and the mean is a table's baseline."""
    measured = [
        number(m) + ("" if pd.isna(median) else f" (median {number(median)})")
        for m, median in zip(claims["measured"], claims["median"])
    ]
    naive = [
        number(n) if pd.notna(n) or pd.isna(mean) else f"{number(mean)} (mean)"
        for n, mean in zip(claims["naive"], claims["mean"])
    ]
    return pd.DataFrame(
        {
            "claim": claims["claim"].tolist(),
            "published": [number(value) for value in claims["published"]],
            "measured": measured,
            "naive": naive,
            "drift": claims["drift"].astype(float).tolist(),
            "verdict": claims["verdict"].tolist(),
        }
    )
