"""A study: the experiments that it runs, and the published claims that they measure."""

from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

import yaml
from pydantic import Field, model_validator

from relicli.support.registry import Strict

USUAL_STUDIES = ("asga", "zhao", "pai", "lins", "wang")
STUDIES = (*USUAL_STUDIES, "lins_as_run")  # the last takes an hour, so it runs only when named

Statistic = Literal[
    "mean", "median", "best", "count", "of_best_run", "grid_place",  # figures
    "mean_ratio", "deviation_ratio", "rank",  # comparisons with the best of the rivals
    "p_less", "p_greater",  # one-sided Wilcoxon-Mann-Whitney tests
]  # fmt: skip
Kind = Literal["figure", "comparison", "test"]


class Experiment(Strict):
    """One result folder: a bundled config, as it is or with more runs or other readings of the paper."""

    config: str
    overrides: dict[str, Any] = Field(default_factory=dict)
    quick: dict[str, Any] = Field(default_factory=dict)  # what --quick sets on top
    varies: str = ""  # the setting, left open by the paper, whose readings it tries
    continuous: str | None = None  # a swept key that may also lie between its values
    ours: dict[str, Any] = Field(default_factory=dict)  # the swept values that are our own reading
    solved_exactly: str | None = None  # the config that differs from this one only in its solver


class Claim(Strict):
    source: str
    claim: str
    published: float | str
    headline: str | None = None  # its name under `reli run`, in which {claim} stands for `claim`

    # What measures it.
    config: str
    dataset: str | None = None
    method: str  # one that ends in * is the variant of a sweep with the lowest median objective
    versus: list[str] = Field(default_factory=list)
    versus_config: str | None = None
    column: str
    statistic: Statistic
    of: float | str | None = None  # count: runs above this number or equal to this word. grid_place: from 1

    # What it takes to agree.
    tolerance: float = 0.1  # a figure: this share of the published value; a count: this share of the runs
    limit: float = 1  # a ratio is claimed to lie below this
    level: float = 0.05  # of a test

    # What could explain a disagreement.
    paper_runs: int = 1
    worst_published: float | None = None  # the paper's worst run, which a mean of few runs may never meet
    pool: str | None = None  # the experiment with more runs of the same methods
    readings: list[str] = Field(default_factory=list)  # the experiments with other readings
    other_columns: dict[str, str] = Field(default_factory=dict)  # other readings of the measure, with their names
    guessed: str = ""  # a setting that the paper leaves open, and whose readings we cannot cover
    stand_in: bool = False
    why: str = ""  # the cause, shown if it differs

    @property
    def kind(self) -> Kind:
        if self.statistic in ("p_less", "p_greater"):
            return "test"
        return "comparison" if self.versus else "figure"

    @property
    def is_significant(self) -> bool:
        """Of a test. One with no published p-value claims that the method is no worse."""
        return not isinstance(self.published, str) and self.published < self.level

    @property
    def folders(self) -> set[str]:
        return {name for name in (self.config, self.versus_config, self.pool, *self.readings) if name}


class Study(Strict):
    title: str
    note: str = ""
    experiments: dict[str, Experiment]
    claims: list[Claim]

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        """In the file, an experiment is named after its config, and a table's keys are defaults of its claims."""
        content = {key: value for key, value in given.items() if key != "tables"}
        content["experiments"] = {name: {"config": name, **keys} for name, keys in given["experiments"].items()}
        content["claims"] = []
        for table in given["tables"]:
            defaults = {key: value for key, value in table.items() if key != "claims"}
            content["claims"] += [defaults | claim for claim in table["claims"]]
        return content

    @model_validator(mode="after")
    def _experiments_are_run(self) -> Self:
        if unknown := {name for claim in self.claims for name in claim.folders} - set(self.experiments):
            raise ValueError(f"claims need experiments that the study does not run: {sorted(unknown)}")
        return self


@cache
def load_study(name: str) -> Study:
    text = (Path(__file__).parent / "studies" / f"{name}.yaml").read_text("utf-8")
    return Study.model_validate(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
