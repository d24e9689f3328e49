"""The headings that a reader sees. CSV and JSON keep the columns' own names, which programs rely on."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

HEADINGS = {
    "a": "method A",
    "b": "method B",
    "median_a": "median of A",
    "median_b": "median of B",
    "p_value": "p",
    "p_holm": "p (Holm)",
    "mean_rank": "mean rank",
    "std": "std. dev.",
    "x best": "error / best",
    "p seeds": "p (new seeds)",
    "p points": "p (new data)",
    "beyond seeds": "leads with new seeds",
    "holds": "leads on new data",
}


def with_headings(table: "pd.DataFrame") -> "pd.DataFrame":
    return table.rename(columns=HEADINGS)
