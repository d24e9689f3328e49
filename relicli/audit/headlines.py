"""The few lines under `reli run` that set a paper's published figures beside ours."""

import json

import numpy as np

from relicli.audit import runs
from relicli.audit.evidence import comes_out, measure
from relicli.audit.study import STUDIES, Claim, load_study
from relicli.results.manifest import to_json
from relicli.results.reading import Results
from relicli.spec.load import load_spec
from relicli.support import bundled
from relicli.support.wording import number

MOST_HEADLINES = 5  # so that a run's summary stays on one screen


def beside_the_paper(results: Results) -> list[str]:
    """Lines of 80 columns. There are none unless a paper's config ran as bundled."""
    if not _is_as_bundled(results):
        return []
    for name in STUDIES:
        study = load_study(name)
        twins = {each.solved_exactly: config for config, each in study.experiments.items() if each.solved_exactly}
        config = twins.get(results.name, results.name)
        claims = [claim for claim in study.claims if claim.config == config and claim.headline]
        if not claims:
            continue
        if config != results.name:
            footer = f"Ours is solved exactly. With the paper's solver: {config}"
        elif claims[0].stand_in:
            footer = "Our data is a synthetic stand-in, so it says nothing of the paper's figures."
        else:
            footer = f"One experiment is noisy. For verdicts: reli reproduce {name}"
        rows = [("Beside the paper", "published", "ours")]
        rows += [_headline(claim, results) for claim in claims[:MOST_HEADLINES]]
        width = max(len(label) for label, _, _ in rows)
        lines = [f"{label:<{width}}  {published:>9}  {ours:>9}" for label, published, ours in rows]
        return [*lines, footer]
    return []


def _is_as_bundled(results: Results) -> bool:
    path = bundled.configs().get(results.name)
    return path is not None and results.manifest["spec"] == json.loads(to_json(load_spec(path).document.content))


def _headline(claim: Claim, results: Results) -> tuple[str, str, str]:
    label = str(claim.headline).format(claim=claim.claim)
    samples = runs.as_bundled(claim, {claim.config: results})
    if samples is None:
        return label, number(claim.published), "failed"
    values, *rivals = runs.values_of(claim, samples, claim.column)
    ours = measure(claim, values, rivals)
    if isinstance(claim.published, str):
        return label, claim.published, "yes" if comes_out(claim, np.array(ours)) else "no"
    return label, number(claim.published), number(ours)
