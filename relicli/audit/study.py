"""A study: the experiments that it runs, and the published claims that they measure."""

from collections import Counter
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
ClaimKind = Literal["figure", "comparison", "test"]
SettingValue = str | float  # one value of an unstated setting


class UnstatedSetting(Strict):
    """Something that the paper does not say. Its name is the last part of the key that an experiment sweeps."""

    title: str
    default: SettingValue  # what the bundled configs take, fixed before any result was seen
    wording: str | dict[str, str]  # of each choice; a single text has {} for the value
    continuous: bool = False  # values between the swept ones are plausible too

    def in_words(self, choice: SettingValue) -> str:
        if isinstance(self.wording, str):
            return self.wording.format(choice)
        return self.wording[str(choice)]


class Experiment(Strict):
    """One result folder: a bundled config, as it is or with overrides."""

    config: str
    overrides: dict[str, Any] = Field(default_factory=dict)
    quick: dict[str, Any] = Field(default_factory=dict)  # what --quick sets on top
    pool: str | None = None  # the experiment with more runs of the same methods, which stand in for these
    interpretations: list[str] = Field(default_factory=list)  # the experiments that sweep the unstated settings
    failure_rate_from: str | None = None  # an experiment with enough runs to show how often a search fails
    solved_exactly: str | None = None  # the config that differs from this one only in its solver

    @property
    def companions(self) -> set[str]:
        return {name for name in (self.pool, self.failure_rate_from, *self.interpretations) if name}


class Claim(Strict):
    source: str
    claim: str
    published: float | str  # a figure or a p-value; "yes" or "no" for a conclusion
    headline: str | None = None  # its name under `reli run`, in which {claim} stands for `claim`
    table: str | None = None  # the rows that are judged as a whole; by default those of one source

    # What measures it.
    config: str
    dataset: str | None = None
    method: str  # one that ends in * is the variant of a sweep with the lowest median objective
    versus: list[str] = Field(default_factory=list)
    versus_config: str | None = None
    column: str
    other_measures: dict[str, str] = Field(default_factory=dict)  # choice of the setting `measure` -> its column
    statistic: Statistic
    of: float | str | None = None  # count: runs above this number or equal to this word. grid_place: from 1

    # What it takes to agree.
    tolerance: float = 0.1  # a figure: this share of the published value; a count: this share of the runs
    limit: float = 1  # a ratio is claimed to lie below this
    level: float = 0.05  # the significance level of a test

    # What could explain a disagreement.
    paper_runs: int = 1
    worst_published: float | None = None  # the paper's worst run, which a mean of few runs may never meet
    guessed: str = ""  # an unstated setting of the method or the data, whose choices we cannot cover
    rivals_guessed: str = ""  # the same, of the rivals alone
    quoted: bool = False  # the paper takes this figure from another, whose settings we do not know
    disclaimed: str = ""  # where the paper itself says that it could not reproduce the figure
    stand_in: bool = False
    why: str = ""  # the cause, shown if it differs

    @property
    def kind(self) -> ClaimKind:
        if self.statistic in ("p_less", "p_greater"):
            return "test"
        return "comparison" if self.versus else "figure"

    @property
    def is_about_time(self) -> bool:
        return self.column == "seconds"

    @property
    def failure_threshold(self) -> float:
        """A run has failed if it is about as bad as the paper's worst, or worse."""
        assert self.worst_published is not None
        return (1 - self.tolerance) * self.worst_published

    @property
    def table_name(self) -> str:
        return self.table or self.source

    @property
    def measurement(self) -> tuple[Any, ...]:
        """Two claims with the same measurement are one claim, printed twice."""
        runs = (self.config, self.dataset, self.method, self.versus_config, *self.versus)
        return (*runs, self.column, self.statistic, self.of)


class PrintedClaim(Strict):
    """A claim that the paper's own table of test errors settles, without its training data."""

    claim: str
    published: float | str
    method: str
    check: Literal["total", "signed_rank", "constant"]
    versus: str | None = None  # for signed_rank
    tolerance: float = 0.01  # for total: this share of the published value, which allows for rounding
    remark: str = ""


class PrintedTable(Strict):
    source: str
    metric: Literal["rmse", "mae"]
    actual: list[float]
    absolute_errors: dict[str, list[float]]  # method -> its error at each test point
    claims: list[PrintedClaim]


class FiveLines(Strict):
    """What a reader should know first. Written from the reference results."""

    claims: str
    holds: str
    does_not_hold: str
    cannot_be_told: str
    why: str


class Study(Strict):
    title: str
    paper: str = ""  # the citation
    summary: FiveLines | None = None
    note: str = ""
    settings: dict[str, UnstatedSetting] = Field(default_factory=dict)
    no_best_fit: str = ""  # why no interpretation is named, in a study that varies none
    experiments: dict[str, Experiment]
    claims: list[Claim]
    printed: list[PrintedTable] = Field(default_factory=list)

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
        needed = {name for claim in self.claims for name in (claim.config, claim.versus_config) if name}
        for experiment in self.experiments.values():
            needed |= experiment.companions
        if unknown := needed - set(self.experiments):
            raise ValueError(f"claims need experiments that the study does not run: {sorted(unknown)}")
        return self

    @model_validator(mode="after")
    def _no_claim_is_repeated(self) -> Self:
        counts = Counter(claim.measurement for claim in self.claims)
        if repeated := [f"{each.source}: {each.claim}" for each in self.claims if counts[each.measurement] > 1]:
            raise ValueError(f"these claims repeat one another, and would be counted twice: {repeated}")
        return self


@cache
def load_study(name: str) -> Study:
    text = (Path(__file__).parent / "studies" / f"{name}.yaml").read_text("utf-8")
    return Study.model_validate(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
