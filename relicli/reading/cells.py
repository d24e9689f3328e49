"""A text as rows of cells, before anything is known of its header."""

import re
from dataclasses import dataclass, field

from relicli.reading.separators import Row, find_separator, split_rows
from relicli.support import limits

_CHUNK = 1 << 20  # characters


@dataclass
class Cells:
    name: str
    rows: list[Row]  # blank rows are left out
    separator: str | None = None
    merged: dict[int, list[range]] = field(default_factory=dict)  # by column, the lines that each merged cell spans


def text_cells(text: str, name: str, decimal: str | None) -> Cells:
    lines = text.count("\n")
    limits.check_table(name, lines, sum(map(text.count, ",;\t|")))
    if '="' in text:  # exports write ="0012" so that a spreadsheet keeps the zeros; drop the equals sign
        text = re.sub(r'(?<![^\n,;\t|])=(?=")', "", text)
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else find_separator(text, decimal)
    if separator == " " and text.count(" ") + lines > limits.CELLS:  # blanks may also pad the cells, so count those
        words = sum(len(text[start : start + _CHUNK].split()) for start in range(0, len(text), _CHUNK))
        limits.check_table(name, lines, words)
    return Cells(name, split_rows(text, separator, name), separator)
