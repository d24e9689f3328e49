"""A claim's evidence under each interpretation of its paper.

An interpretation makes one choice for every setting that the paper leaves unstated. The settings are varied
together, in a full factorial design, since two choices may give a result that neither gives alone.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from relicli.analysis.samples import Sample
from relicli.audit import rules, runs
from relicli.audit.evidence import Evidence, weigh
from relicli.audit.study import Claim, SettingValue, Study

Interpretation = Mapping[str, SettingValue]  # setting -> its choice; a setting that is left out has its default
Design = dict[str, list[SettingValue]]  # setting -> the choices that were run
MEASURE = "measure"  # the setting that changes which column is read, and not which runs


class ClaimEvidence:
    """One claim, weighed under any interpretation on demand."""

    def __init__(self, claim: Claim, study: Study, folders: runs.Folders) -> None:
        self.claim = claim
        self._study = study
        self._folders = folders
        self._experiment = study.experiments[claim.config]
        self._weighed: dict[tuple[SettingValue, ...], Evidence | None] = {}
        # The claim's method and then its rivals, under the default interpretation.
        self.samples = [self._pooled(sample) for sample in runs.as_bundled(claim, folders) or []]
        self._variants = [self._variants_of(sample) for sample in self.samples]

    @cached_property
    def design(self) -> Design:
        """The settings that bear on this claim."""
        designs = [self._design_of(variants) for variants in self._variants]
        if self.claim.other_measures:
            designs.append({MEASURE: [self._study.settings[MEASURE].default, *self.claim.other_measures]})
        return shared_design(designs)

    @property
    def default(self) -> Evidence | None:
        return self.under({})

    def choices(self, interpretation: Interpretation) -> dict[str, SettingValue]:
        """The part of an interpretation that bears on this claim."""
        return {name: interpretation.get(name, self._study.settings[name].default) for name in self.design}

    def under(self, interpretation: Interpretation) -> Evidence | None:
        """The evidence under an interpretation, or None where runs are missing or failed."""
        choices = self.choices(interpretation)
        key = tuple(choices.values())
        if key not in self._weighed:
            self._weighed[key] = self._weigh(choices)
        return self._weighed[key]

    def gives(self, interpretation: Interpretation) -> bool:
        """Whether the interpretation reproduces the claim, or it and a neighbouring one bracket the figure."""
        evidence = self.under(interpretation)
        if evidence is None:
            return False
        return rules.agrees(self.claim, evidence) or self.lies_beside(interpretation)

    def fits(self, interpretation: Interpretation) -> bool:
        """Whether the interpretation gives the claim, or misses it by no more than the noise of our own runs."""
        evidence = self.under(interpretation)
        if evidence is None:
            return False
        our_own = replace(evidence, interval=evidence.own_interval)
        return rules.could_give(self.claim, our_own) or self.lies_beside(interpretation)

    def allows(self, interpretation: Interpretation) -> bool:
        """The weakest support: the claim is within sampling error once the paper's worst run is added to ours."""
        evidence = self.under(interpretation)
        return evidence is not None and rules.is_within_noise(self.claim, evidence)

    def lies_beside(self, interpretation: Interpretation) -> bool:
        """Whether the results at this value of a continuous setting and an adjacent one bracket the figure."""
        choices = self.choices(interpretation)
        here = self.under(choices)
        for name, steps in self.design.items():
            if here is None or not self._study.settings[name].continuous:
                continue
            place = steps.index(choices[name])
            for step in steps[max(place - 1, 0) : place + 2]:
                there = self.under({**choices, name: step})
                if there is not None and rules.lies_between(self.claim, here, there):
                    return True
        return False

    def _weigh(self, choices: Interpretation) -> Evidence | None:
        found = [self._sample_under(choices, *each) for each in zip(self.samples, self._variants)]
        samples = [sample for sample in found if sample is not None]
        if not samples or len(samples) < len(found):
            return None
        column = self.claim.other_measures.get(str(choices.get(MEASURE)), self.claim.column)
        values = runs.values_of(self.claim, samples, column)
        if not all(len(each) and np.isfinite(each).all() for each in values):
            return None
        many_runs = runs.column_of(self.many_runs, column) if self.many_runs else None
        return weigh(self.claim, values[0], values[1:], runs.are_paired(samples), many_runs)

    @cached_property
    def many_runs(self) -> Sample | None:
        """The runs that show how often a search ends as badly as the paper's worst."""
        folder = self._experiment.failure_rate_from
        if folder is None or self.claim.worst_published is None:
            return None
        return runs.find(self._folders[folder], self.claim.dataset, self.claim.method)

    def _sample_under(self, choices: Interpretation, default: Sample, variants: list[Sample]) -> Sample | None:
        """A method's runs under these choices. If they are all defaults, the larger default sample is used."""
        swept_names = _swept(variants[0]) if variants else {}
        wanted = {name: choices[name] for name in swept_names}
        if not departures(wanted, self._study):
            return default
        return next((variant for variant in variants if _swept(variant) == wanted), None)

    def _pooled(self, sample: Sample) -> Sample:
        """The same method's runs in the experiment's larger `pool`, if it has any; otherwise the sample itself."""
        pool = self._experiment.pool
        more = runs.variants_of(sample, self._folders[pool]) if pool else []
        return more[0] if more else sample

    def _variants_of(self, sample: Sample) -> list[Sample]:
        folders = [self._folders[name] for name in self._experiment.interpretations]
        return [variant for results in folders for variant in runs.variants_of(sample, results)]

    def _design_of(self, variants: list[Sample]) -> Design:
        design: Design = {}
        for variant in variants:
            for name, choice in _swept(variant).items():
                setting = self._study.settings[name]
                choices = design.setdefault(name, [setting.default])
                if choice not in choices:
                    choices.append(choice)
                if setting.continuous:
                    choices.sort()
        return design


def _swept(sample: Sample) -> dict[str, SettingValue]:
    swept = sample.settings.get("swept") or {}
    return {key.rpartition(".")[2]: choice for key, choice in swept.items()}


def shared_design(designs: Iterable[Design]) -> Design:
    """Every setting of any design, with the choices that all the designs which vary it have run."""
    shared: Design = {}
    for design in designs:
        for name, choices in design.items():
            shared[name] = [choice for choice in shared.get(name, choices) if choice in choices]
    return shared


def interpretations_of(claims: Sequence[ClaimEvidence], study: Study) -> list[Interpretation]:
    """Every combination that was run for all these claims. The default is first, and those nearest to it follow."""
    design = shared_design(claim.design for claim in claims)
    combinations: list[Interpretation] = [dict(zip(design, choices)) for choices in product(*design.values())]
    return sorted(combinations, key=lambda each: len(departures(each, study)))


def departures(interpretation: Interpretation, study: Study) -> dict[str, SettingValue]:
    """The choices that are not the default."""
    return {name: choice for name, choice in interpretation.items() if choice != study.settings[name].default}


def describe(interpretation: Interpretation, study: Study) -> str:
    settings = study.settings.items()
    return "; ".join(setting.in_words(interpretation[name]) for name, setting in settings if name in interpretation)


def undecided_by(example: Interpretation, finding: str, study: Study) -> rules.Verdict:
    """The verdict where other interpretations could give what was published. `example` is one of them."""
    changed = departures(example, study)
    *others, last = (setting.title for name, setting in study.settings.items() if name in changed)
    reason = f"{', '.join(others)} and {last} together" if others else last
    return rules.Verdict("undecided", reason, f"{finding} The nearest to the default has {describe(changed, study)}.")
