"""An audit in words and tables, for the terminal and as a Markdown page."""

import math
from dataclasses import asdict

import pandas as pd

from relicli.audit.best_fit import BestFit
from relicli.audit.judging import Audit
from relicli.audit.study import Study
from relicli.audit.whole_tables import SIGNIFICANCE
from relicli.report.tables import markdown_text, render
from relicli.support.wording import counted, number

KEY = (
    "'by chance' is what an experiment of the paper's size gives: a figure's 99% interval, or the share of such "
    "experiments in which the claim comes out. 'typical' is their median, shown where a few runs pull the mean away."
)
WHOLE_TABLES = "The tables as a whole"
WHOLE_TABLES_KEY = (
    "p is the chance, under the default interpretation, that so many rows miss or that they lean so far to one side. "
    f"Below {SIGNIFICANCE:g}, noise does not explain the table."
)
BEST_FIT = "The interpretation that fits best"
HINDSIGHT = "It was chosen with the paper's figures in view, so it does not show what the authors did."
LINE_LABELS = {
    "claims": "It claims",
    "holds": "What holds",
    "does_not_hold": "What does not",
    "cannot_be_told": "What cannot be told",
    "why": "Why",
}


def five_lines(study: Study) -> list[tuple[str, str]]:
    """Each line's label and text."""
    if study.summary is None:
        return []
    return [(LINE_LABELS[name], text) for name, text in study.summary]


def five_lines_in_markdown(study: Study) -> str:
    return "\n".join(f"- **{label}:** {markdown_text(text)}" for label, text in five_lines(study))


def tally(claims: pd.DataFrame) -> str:
    counts = claims["verdict"].value_counts()
    words = {"holds": "hold", "differs": "differ", "undecided": "undecided", "stand-in": "on a stand-in"}
    if "not run" in counts:
        words["not run"] = "not run"
    parts = [f"{counts.get(verdict, 0)} {word}" for verdict, word in words.items()]
    return f"{counted(len(claims), 'claim')}: {', '.join(parts)}."


def heading(source: str, claims: pd.DataFrame) -> str:
    return f"{source} (synthetic data)" if claims["synthetic"].all() else source


def readable(claims: pd.DataFrame) -> pd.DataFrame:
    """The columns that fit a terminal."""
    rows = [
        {
            "claim": row["claim"],
            "published": number(row["published"]),
            "measured": "not judged" if _is_about_time(row) else _measured(row),
            "by chance": "-" if _is_about_time(row) else _by_chance(row),
            "naive": _naive(row),
            "verdict": row["verdict"],
        }
        for _, row in claims.iterrows()
    ]
    return pd.DataFrame(rows)


def _is_about_time(row: pd.Series) -> bool:
    return bool(row["statistic"].endswith(" of seconds"))


def _measured(row: pd.Series) -> str:
    """The median stands beside a best run, and the typical experiment beside a mean that is far from it."""
    measured = number(row["measured"])
    if pd.notna(row["median"]):
        return f"{measured} (median {number(row['median'])})"
    if pd.notna(row["typical"]) and not math.isclose(row["typical"], row["measured"], rel_tol=0.05):
        return f"{measured} (typical {number(row['typical'])})"
    return measured


def _by_chance(row: pd.Series) -> str:
    if pd.notna(row["share"]):
        return f"{row['share']:.0%}"
    if pd.notna(row["lower"]):
        return f"{number(row['lower'], 3)} to {number(row['upper'], 3)}"
    return "-"


def _naive(row: pd.Series) -> str:
    """The naive forecast's error. A table of features has no last value, so the training mean's error is shown."""
    if pd.isna(row["naive"]) and pd.notna(row["mean"]):
        return f"{number(row['mean'])} (mean)"
    return number(row["naive"])


def footnotes(rows: pd.DataFrame, label: str = "claim") -> list[str]:
    """Each note once, naming its rows by the column `label` unless it is about all of them."""
    names: dict[str, list[str]] = {}
    for _, row in rows.iterrows():
        texts = [f"Undecided: {row['reason']}. {row['note']}".strip() if row["reason"] else row["note"]]
        if row.get("bootstrapped"):
            texts.append(f"Bootstrapped from only {row['runs']} runs.")
        for text in filter(None, texts):
            names.setdefault(text, []).append(row[label])
    return [text if len(named) == len(rows) else f"{'; '.join(named)}: {text}" for text, named in names.items()]


def readable_tables(tables: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {
            "table": row["table"],
            "rows that hold": f"{row['rows_that_hold']} of {row['rows']}",
            "p": number(row["p_value"], 2),
            "verdict": row["verdict"],
        }
        for _, row in tables.iterrows()
    ]
    return pd.DataFrame(rows)


def table_footnotes(tables: pd.DataFrame) -> list[str]:
    """The notes under the whole tables. The reason "noise" is left out, since the p-value already shows it."""
    return [*footnotes(tables.assign(reason=tables["reason"].replace("noise", "")), "table"), WHOLE_TABLES_KEY]


def best_fit_in_words(audit: Audit) -> list[str]:
    """A paragraph, and then what the interpretation still misses, one item each."""
    fit = audit.best_fit
    if fit is None:
        return [audit.study.no_best_fit] if audit.study.no_best_fit else []
    misses = [
        f"{miss.source}, {miss.claim}: published {number(miss.published)}, typical {number(miss.typical)}."
        for miss in fit.misses
    ]
    misses += [f"{table}: the table as a whole." for table in fit.tables_missed]
    ending = "It still misses:" if misses else "It misses none of them."
    return [f"{_fit_in_numbers(fit)} {HINDSIGHT} {ending}", *misses]


def _fit_in_numbers(fit: BestFit) -> str:
    ties = f" Others that fit as many: {fit.tied:,}." if fit.tied else ""
    return (
        f"The best of {fit.tried:,} has {fit.description}. Allowing for noise, it fits {fit.figures_fitted} of the "
        f"{fit.figures} figures and {fit.conclusions_fitted} of the {fit.conclusions} conclusions for which the "
        f"settings were varied; the default fits {fit.figures_fitted_by_default} and "
        f"{fit.conclusions_fitted_by_default}.{ties}"
    )


def as_data(audit: Audit) -> dict[str, object]:
    """What the JSON of `reli reproduce` says of a study besides its claims and tables."""
    study = audit.study
    return {
        "study": audit.name,
        "paper": study.paper,
        "summary": study.summary and study.summary.model_dump(),
        "best_fit": audit.best_fit and {**asdict(audit.best_fit), "caveat": HINDSIGHT},
    }


def markdown(audit: Audit) -> str:
    study = audit.study
    parts = [f"## {study.title}", five_lines_in_markdown(study), markdown_text(study.paper)]
    parts.append(" ".join(filter(None, [tally(audit.claims), markdown_text(study.note), KEY])))
    if best_fit := best_fit_in_words(audit):
        parts += [f"### {BEST_FIT}", markdown_text(best_fit[0]), _bullets(best_fit[1:])]
    if len(audit.tables):
        table = render(readable_tables(audit.tables), "markdown").rstrip()
        parts += [f"### {WHOLE_TABLES}", table, _bullets(table_footnotes(audit.tables))]
    for source, rows in audit.claims.groupby("source", sort=False):
        configs = ", ".join(f"`{config}`" for config in rows["config"].unique() if config)
        parts.append(f"### {heading(str(source), rows)}")
        parts.append(f"The experiment of {configs}." if configs else "From the paper's own table; nothing is run.")
        parts.append(render(_in_full(rows), "markdown").rstrip())
        parts.append(_bullets(footnotes(rows)))
    return "\n\n".join(filter(None, parts)) + "\n"


def _bullets(items: list[str]) -> str:
    return "\n".join(f"- {markdown_text(item)}" for item in items)


def _in_full(claims: pd.DataFrame) -> pd.DataFrame:
    table = readable(claims)
    verdicts = table.pop("verdict")
    if claims["config"].any():
        table["drift"] = claims["drift"].astype(float).tolist()
        table["runs, ours / paper's"] = [f"{ours} / {its}" for ours, its in zip(claims["runs"], claims["paper_runs"])]
    else:
        table = table.drop(columns=["by chance", "naive"])
    if claims["other_readings"].any():
        counts = zip(claims["other_readings_agree"], claims["other_readings"])
        table["other interpretations that give it"] = [
            f"{agree} of {tried}" if tried else "-" for agree, tried in counts
        ]
    return table.assign(rule=claims["rule"].tolist(), verdict=verdicts)
