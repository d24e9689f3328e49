"""The result of `reli check` as text, for the terminal and for the job summary of GitHub Actions."""

import pandas as pd

from relicli.analysis.regression import OK, TOO_FEW, Check
from relicli.report.tables import cell, markdown_text, render
from relicli.support.wording import and_list, counted, first_lines

MOST_ROWS = 200  # GitHub drops a summary above 1 MiB


def failure(exact: bool) -> str:
    return "Different from" if exact else "Worse than"


def verdict(found: Check, baseline: str, tolerance: float, exact: bool) -> str:
    """The outcome, and what it rests on."""
    rows = found.judged[found.judged["reason"] != TOO_FEW]
    if rows.empty:
        return f"No verdict on {baseline}: there are too few runs to judge anything but failed runs."
    results = len(rows.drop_duplicates(["dataset", "method"]))
    scope = counted(found.checked, "result")
    if results < found.checked:
        scope = f"{results:,} of the {scope}"
    if found.ok:
        outcome = f"Nothing {'changed' if exact else 'got worse'} in {scope} of {baseline}."
    else:
        outcome = f"{counted(len(found.regressions), 'regression')} in {scope} of {baseline}."
    if exact:
        return f"{outcome} Judged: every run's parameters and errors, to the last digit."
    columns = and_list([*rows["column"].unique(), "failed runs"])
    return f"{outcome} Judged: {columns}, with a tolerance of {100 * tolerance:g}%."


def shown(rows: pd.DataFrame, most: int) -> tuple[pd.DataFrame, list[str]]:
    """The table and its notes. A dataset that all rows share is named once."""
    table = rows.head(most).rename(columns={"reason": "verdict"})
    notes = ["The numbers are medians over the runs."]
    if rows["dataset"].nunique() == 1:
        table = table.drop(columns="dataset")
        notes = [f"On {rows['dataset'].iloc[0]}; the numbers are medians over the runs."]
    if len(rows) > most:
        notes.append(f"... and {len(rows) - most:,} more rows.")
    return table, notes


def markdown(found: Check, baseline: str, tolerance: float, exact: bool) -> str:
    worst_first = found.judged.sort_values("reason", key=lambda reason: reason.isin([OK, TOO_FEW]), kind="stable")
    table, notes = shown(worst_first, MOST_ROWS)
    warnings = first_lines([f"Warning: {warning}" for warning in found.warnings], MOST_ROWS, "the log")
    above = [verdict(found, baseline, tolerance, exact), *warnings]
    below = notes
    parts = [
        f"### reli check: {'passed' if found.ok else 'failed'}",
        *(markdown_text(cell(line)) for line in above),
        render(table, "markdown").rstrip(),
        *(markdown_text(cell(line)) for line in below),
    ]
    return "\n" + "\n\n".join(parts) + "\n"
