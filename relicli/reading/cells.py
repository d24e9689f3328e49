"""A file as rows of cells, before anything is known of its header."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from relicli.reading.findings import Findings
from relicli.reading.options import FileOptions
from relicli.reading.separators import Row, find_separator, split_rows
from relicli.reading.text import decode, read_bytes
from relicli.reading.workbook import is_workbook, read_sheet
from relicli.support import limits
from relicli.support.errors import InputError


@dataclass
class Cells:
    name: str
    rows: list[Row]  # blank rows are left out
    separator: str | None = None
    merged: dict[int, list[range]] = field(default_factory=dict)  # by column, the lines that each merged cell spans


def read_cells(path: Path, options: FileOptions, findings: Findings) -> Cells:
    content = read_bytes(path, limits.DATA_BYTES)
    if is_workbook(content):
        if options.encoding:
            findings.notes.append(f"dataset.encoding has no effect, since {path.name} is a workbook.")
        return Cells(path.name, read_sheet(content, path.name, options.sheet, findings))
    if options.sheet is not None:
        raise InputError(f"{path.name}: is a text file, which has no sheets. Leave dataset.sheet out.")
    text, notes = decode(content, path.name, options.encoding, options.column or "")
    findings.notes += notes
    limits.check_table(path.name, text.count("\n"), sum(map(text.count, ",;\t|")))
    if '="' in text:  # ="0012" keeps a spreadsheet from changing a value
        text = re.sub(r'(?<![^\n,;\t|])=(?=")', "", text)
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else find_separator(text, options.decimal)
    return Cells(path.name, split_rows(text, separator, path.name), separator)
