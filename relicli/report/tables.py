"""Data frames as text for other programs and for papers. Users' text stays text in each format."""

import re
from typing import Any

from relicli.results.csv_text import to_csv
from relicli.support.wording import number

Tabular = Any  # a data frame, or columns by name, which spares `reli forecast` the import of pandas

SUFFIXES = {"markdown": "md", "csv": "csv", "latex": "tex"}
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


def cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return re.sub(r"\.?0+e", "e", number(value))  # 1.9e-5, as 0.19 is no 0.1900
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", number(value))


def _columns(table: Tabular) -> list[list[Any]]:
    return [table[name].tolist() if hasattr(table[name], "tolist") else table[name] for name in table]


def cells(table: Tabular) -> list[list[str]]:
    return [[cell(value) for value in row] for row in zip(*_columns(table))]


def numeric_columns(table: Tabular) -> list[bool]:
    return [not any(isinstance(value, str | bool) for value in column) for column in _columns(table)]


def markdown_text(text: str) -> str:
    """An underscore inside a word is no emphasis, so it stays as it is."""
    text = re.sub(r"([\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def render(table: Tabular, form: str) -> str:
    if form == "csv":
        return to_csv({str(name): table[name] for name in table})
    rows = [[cell(name) for name in table], *cells(table)]
    right = numeric_columns(table)
    if form == "markdown":
        lines = [[markdown_text(text) for text in row] for row in rows]
        lines.insert(1, ["---:" if is_number else "---" for is_number in right])
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)
    header, *body = (" & ".join("".join(_LATEX.get(c, c) for c in text) for text in row) + r" \\" for row in rows)
    alignment = "".join("r" if is_number else "l" for is_number in right)
    return "\n".join(
        [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", header, r"\hline", *body, r"\hline", "\\end{tabular}\n"]
    )
