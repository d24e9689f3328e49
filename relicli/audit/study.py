"""The schema of studies/*.yaml. A study audits one paper: it lists the paper's claims, and experiments to test them.

An interpretation of a paper is one choice for each setting that the paper leaves unstated.
"""

from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

import yaml
from pydantic import Field, model_validator

from relicli.support.registry import Strict

USUAL_STUDIES = ("asga", "zhao", "pai", "lins", "wang")
STUDIES = (*USUAL_STUDIES, "lins_as_run")  # the last takes longer than the rest together, so it runs only when named

Statistic = Literal[
    # Figures, from one column of the method's runs.
    "mean", "median", "best",
    "count",  # of the runs that meet `Claim.of`, scaled to the paper's number of runs
    "of_best_run",  # the column's value in the run with the lowest error
    "grid_place",  # the objective of the grid point whose rank is `Claim.of`
    # Comparisons with the rivals, which are the methods in `Claim.versus`.
    "mean_ratio", "deviation_ratio",  # the mean or standard deviation, divided by the lowest among the rivals
    "rank",  # by median, where 1 is the lowest
    # One-sided Wilcoxon-Mann-Whitney tests against the first rival.
    "p_less", "p_greater",
]  # fmt: skip
ClaimKind = Literal["figure", "comparison", "test"]
SettingValue = str | float  # one value of an unstated setting


class UnstatedSetting(Strict):
    """A setting that the paper does not state, and whose plausible values an experiment sweeps.

    Its name in `Study.settings` is the last part of the swept key.
    """

    title: str
    default: SettingValue  # what the bundled configs take, fixed before any result was seen
    wording: str | dict[str, str]  # a phrase for each choice, or one template with {} for the value
    continuous: bool = False  # values between the swept ones are plausible too

    def in_words(self, choice: SettingValue) -> str:
        if isinstance(self.wording, str):
            return self.wording.format(choice)
        return self.wording[str(choice)]


class Experiment(Strict):
    """One result folder: a bundled config, as it is or with overrides."""

    config: str
    overrides: dict[str, Any] = Field(default_factory=dict)
    quick: dict[str, Any] = Field(default_factory=dict)  # further overrides under --quick
    pool: str | None = None  # an experiment with more runs of the same methods; its runs are judged instead
    interpretations: list[str] = Field(default_factory=list)  # the experiments that sweep the unstated settings
    failure_rate_from: str | None = None  # an experiment with enough runs to show how often a search fails
    solved_exactly: str | None = None  # the same config with an exact solver in place of the paper's

    @property
    def companions(self) -> set[str]:
        """The other experiments that are needed to judge this one's claims."""
        return {name for name in (self.pool, self.failure_rate_from, *self.interpretations) if name}


class Claim(Strict):
    """One published figure, comparison or test, and how to measure it on our runs."""

    source: str  # its place in the paper, such as a table
    claim: str
    published: float | str  # a figure or a p-value; "yes" or "no" for a conclusion
    headline: str | None = None  # its label in the summary that `reli run` prints; may contain {claim}
    table: str | None = None  # claims that share this name are also judged together; the default is `source`

    # What measures it.
    config: str  # the name of the experiment
    dataset: str | None = None
    method: str  # a name that ends in * selects, among a sweep's variants, the one with the lowest median objective
    versus: list[str] = Field(default_factory=list)  # the rivals: the methods that it is compared with
    versus_config: str | None = None  # the rivals' experiment, if it is not `config`
    column: str  # of the table of runs
    # Where the paper leaves open what it measured: the column for each other choice of the setting `measure`.
    other_measures: dict[str, str] = Field(default_factory=dict)
    statistic: Statistic
    # For "count", a run counts if it exceeds this number or equals this word. For "grid_place", the rank, from 1.
    of: float | str | None = None

    # What it takes to agree.
    tolerance: float = 0.1  # a figure: this share of the published value; a count: this share of the runs
    limit: float = 1  # a ratio is claimed to lie below this
    level: float = 0.05  # the significance level of a test

    # What could explain a disagreement.
    paper_runs: int = 1  # the number of runs behind the published result, which sets its sampling error
    worst_published: float | None = None  # the paper's worst run: an outlier that our runs may lack by chance
    guessed: str = ""  # an unstated setting of the method or the data, whose choices we cannot cover
    rivals_guessed: str = ""  # the same, of the rivals alone
    quoted: bool = False  # the paper takes this figure from another, whose settings we do not know
    disclaimed: str = ""  # where the paper itself says that it could not reproduce the figure
    stand_in: bool = False  # our runs use synthetic data in place of the paper's, so they cannot settle the claim
    why: str = ""  # the cause of the disagreement, shown if the verdict is "differs"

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
        """The error from which a run counts as a failed search: the paper's worst, less the tolerance."""
        assert self.worst_published is not None
        return (1 - self.tolerance) * self.worst_published

    @property
    def table_name(self) -> str:
        return self.table or self.source

    @property
    def measurement(self) -> tuple[Any, ...]:
        """A key for finding duplicates: claims with equal keys are one result that the paper prints twice."""
        runs = (self.config, self.dataset, self.method, self.versus_config, *self.versus)
        return (*runs, self.column, self.statistic, self.of)


class PrintedClaim(Strict):
    """A claim that the paper's own table of test errors settles, without its training data."""

    claim: str
    published: float | str
    method: str
    # "total": the errors give the published RMSE or MAE. "signed_rank": they are significantly smaller than those of
    # `versus`. "constant": the method beats the best constant forecast.
    check: Literal["total", "signed_rank", "constant"]
    versus: str | None = None  # for signed_rank
    tolerance: float = 0.01  # for total: this share of the published value, which allows for rounding
    remark: str = ""


class PrintedTable(Strict):
    """A table of the paper that gives the actual value and each method's error at every test point."""

    source: str
    metric: Literal["rmse", "mae"]
    actual: list[float]
    absolute_errors: dict[str, list[float]]  # method -> its error at each test point
    claims: list[PrintedClaim]


class FiveLines(Strict):
    """The summary at the top of a study's report. It is fixed text about the reference results, not computed."""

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
    no_best_fit: str = ""  # shown in place of the best-fitting interpretation, in a study that sweeps no setting
    experiments: dict[str, Experiment]
    claims: list[Claim]
    printed: list[PrintedTable] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Expands the file's shorthand.

        An experiment's `config` defaults to its name. Claims are grouped under `tables`, and each inherits the other
        keys of its group.
        """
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
