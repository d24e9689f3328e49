"""The papers' claims for a person: the tables of `reli reproduce`, and the few lines under `reli run`."""

import json

import numpy as np
import pandas as pd

from relicli.audit.evidence import comes_out, measure
from relicli.audit.readings import as_bundled
from relicli.audit.study import STUDIES, Claim, load_study
from relicli.report.tables import markdown_text, render
from relicli.results.manifest import to_json
from relicli.results.reading import Results
from relicli.spec.load import load_spec
from relicli.support import bundled
from relicli.support.wording import number

HEADLINES = 5  # at most, so that a run's summary stays on one screen
KEY = (
    "'by chance' is what an experiment of the paper's size gives: a figure's 99% interval, or the share of such "
    "experiments in which the claim comes out."
)


def tally(claims: pd.DataFrame) -> str:
    counts = claims["verdict"].value_counts()
    words = {"holds": "hold", "differs": "differ", "undecided": "undecided", "stand-in": "on a stand-in"}
    return ", ".join(f"{counts.get(verdict, 0)} {word}" for verdict, word in words.items()) + "."


def heading(source: str, claims: pd.DataFrame) -> str:
    return f"{source}{' (synthetic data)' if claims['synthetic'].all() else ''}"


def readable(claims: pd.DataFrame) -> pd.DataFrame:
    """The columns that fit a terminal."""
    rows = [
        {
            "claim": row["claim"],
            "published": number(row["published"]),
            "measured": _measured(row),
            "by chance": _by_chance(row),
            "naive": _naive(row),
            "verdict": row["verdict"],
        }
        for _, row in claims.iterrows()
    ]
    return pd.DataFrame(rows)


def _measured(row: pd.Series) -> str:
    """The median stands beside a best run."""
    measured = number(row["measured"])
    return measured if pd.isna(row["median"]) else f"{measured} (median {number(row['median'])})"


def _by_chance(row: pd.Series) -> str:
    if pd.notna(row["share"]):
        return f"{row['share']:.0%}"
    return "-" if pd.isna(row["lower"]) else f"{number(row['lower'], 3)} to {number(row['upper'], 3)}"


def _naive(row: pd.Series) -> str:
    """A table of features has no last value, so the training mean stands there."""
    return f"{number(row['mean'])} (mean)" if pd.isna(row["naive"]) and pd.notna(row["mean"]) else number(row["naive"])


def footnotes(claims: pd.DataFrame) -> list[str]:
    """Each note once, naming its claims unless it is about all of them."""
    names: dict[str, list[str]] = {}
    for _, row in claims.iterrows():
        texts = [f"Undecided: {row['reason']}. {row['note']}".strip() if row["reason"] else row["note"]]
        if row["bootstrapped"]:
            texts.append(f"Bootstrapped from only {row['runs']} runs.")
        for text in filter(None, texts):
            names.setdefault(text, []).append(row["claim"])
    return [text if len(named) == len(claims) else f"{'; '.join(named)}: {text}" for text, named in names.items()]


def markdown(claims: pd.DataFrame) -> str:
    parts = []
    for name, of_study in claims.groupby("study", sort=False):
        study = load_study(str(name))
        parts += [f"## {study.title}", " ".join(filter(None, [tally(of_study), markdown_text(study.note), KEY]))]
        for source, rows in of_study.groupby("source", sort=False):
            configs = ", ".join(f"`{config}`" for config in rows["config"].unique())
            parts += [f"### {heading(str(source), rows)}", f"The experiment of {configs}."]
            parts.append(render(_in_full(rows), "markdown").rstrip())
            if notes := footnotes(rows):
                parts.append("\n".join(f"- {markdown_text(note)}" for note in notes))
    return "\n\n".join(parts) + "\n"


def _in_full(claims: pd.DataFrame) -> pd.DataFrame:
    table = readable(claims)
    verdicts = table.pop("verdict")
    table["drift"] = claims["drift"].astype(float).tolist()
    table["runs, ours / paper's"] = [f"{ours} / {its}" for ours, its in zip(claims["runs"], claims["paper_runs"])]
    if claims["other_readings"].any():
        counts = zip(claims["other_readings_agree"], claims["other_readings"])
        table["other readings that agree"] = [f"{agree} of {tried}" for agree, tried in counts]
    return table.assign(rule=claims["rule"].tolist(), verdict=verdicts)


def beside_the_paper(results: Results) -> list[str]:
    """The published figures beside ours, in lines of 80 columns. None unless a paper's config ran as bundled."""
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
        rows += [_headline(claim, results) for claim in claims[:HEADLINES]]
        width = max(len(label) for label, _, _ in rows)
        return [*(f"{label:<{width}}  {published:>9}  {ours:>9}" for label, published, ours in rows), footer]
    return []


def _is_as_bundled(results: Results) -> bool:
    path = bundled.configs().get(results.name)
    return path is not None and results.manifest["spec"] == json.loads(to_json(load_spec(path).document.content))


def _headline(claim: Claim, results: Results) -> tuple[str, str, str]:
    label = str(claim.headline).format(claim=claim.claim)
    reading = as_bundled(claim, {claim.config: results})
    if reading is None:
        return label, number(claim.published), "failed"
    values, *rivals = reading.values(claim)
    ours = measure(claim, values, rivals)
    if isinstance(claim.published, str):
        return label, claim.published, "yes" if comes_out(claim, np.array(ours)) else "no"
    return label, number(claim.published), number(ours)
