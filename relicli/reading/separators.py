"""Finds what separates the cells of a text, by trying each candidate with a CSV parser."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice, pairwise
from typing import Any

from relicli.reading.dates import is_date
from relicli.reading.numbers import is_number
from relicli.support.errors import InputError

Row = tuple[int, list[Any]]  # a line number, and the cells that begin on that line

SEPARATORS = "\t;|,"  # where two fit equally, the first is the less likely to stand inside a value
SAMPLE_ROWS = 300
SAMPLE_CHARACTERS = 200_000
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_FIGURE = re.compile(r"(?<![^\W\d])\d")
_RULE = re.compile(r"[-=+:|]*(---|===)[-=+:|]*|```\w*")


def is_value(text: str) -> bool:
    return is_number(text) or is_date(text)


def find_separator(text: str, decimal: str | None) -> str | None:
    """A character, a space for any run of blanks, or None for a single column."""
    sample = text[:SAMPLE_CHARACTERS]
    lines = [line.strip(" ") for line in _QUOTED.sub("0", sample).split("\n")[:SAMPLE_ROWS] if line.strip()]
    body = [line for line in lines if _FIGURE.search(line) and not line.startswith("#")]
    body = body[len(body) // 3 :]  # past any titles
    fits = {mark: fit for mark in SEPARATORS if mark in sample and (fit := _fit(sample, mark))}
    if "," in fits and body and _commas_are_inside_values(lines, body, decimal):
        del fits[","]
    if fits:
        return max(fits, key=fits.__getitem__)
    return " " if _blanks_separate(lines, body) else None


def _fit(sample: str, separator: str) -> tuple[bool, bool, float] | None:
    """A score by which to rank the separator; None if it does not split most rows.

    In order of priority: whether the rows hold values, whether a header spans them, and the share of rows that have
    the commonest width.
    """
    rows: list[list[str]] = []
    with suppress(csv.Error):
        for row in islice(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True), SAMPLE_ROWS):
            if any(cell.strip() for cell in row):
                rows.append([cell.strip() for cell in row])
    body = [row for row in rows if any(map(_FIGURE.search, row)) and not re.match(r"#( |#|$)", row[0])]
    body = body[len(body) // 3 :]
    split = [row for row in body if len(row) > 1]
    only_pads = separator == "\t" and all(sum(cell != "" for cell in row) == 1 for row in rows)
    if 2 * len(split) <= len(body) or only_pads:
        return None
    width, alike = Counter(map(len, split)).most_common(1)[0]
    has_values = any(is_value(cell) for row in split[:10] for cell in row)
    has_header = any(len(row) >= max(width - 1, 2) and not any(map(is_value, row)) for row in rows[:20])
    return has_values, has_header, round(alike / len(body), 1)


def _blanks_separate(lines: list[str], body: list[str]) -> bool:
    """Whether blanks separate columns, and are not just inside values such as "1 250" and "15 March 2024"."""
    several = [line for line in body if len(line.split()) > 1]
    if 2 * len(several) <= len(body) or 2 * sum(map(is_date, several)) > len(several):
        return False
    header = _line_above_values(lines)
    if header is None:
        return len(several) == len(body) or not all(map(is_value, several))  # "1 120", "2 340": not thousands
    if all(len(line.split()) == len(header.split()) for line in body):
        return True
    is_one_name = len(header.split()) == 1 and not any(is_number(line.split()[0]) for line in several)
    return not is_one_name and not all(map(is_value, several))


def _is_rule(cells: list[str]) -> bool:
    """A line drawn under a header, as databases and ERP lists print it."""
    return bool(_RULE.fullmatch(cells[0] or cells[len(cells) // 2])) and bool(_RULE.fullmatch("".join(cells)))


def _line_above_values(lines: list[str]) -> str | None:
    above = None
    for line in lines:
        if is_value(line.strip()) or all(map(is_value, re.split(r"[ \t,]+", line.strip()))):
            return above
        above = line
    return lines[0] if lines else None


def _commas_are_inside_values(lines: list[str], body: list[str], decimal: str | None) -> bool:
    """Whether the commas belong to the values, as in a single column of 1,5 or of "March 3, 2024"."""
    if all(is_date(line) for line in body):
        return is_date(lines[0]) or lines[0].count(",") != body[0].count(",")  # not under "year,month,failures"
    if not all(is_number(line.strip()) or all(map(is_value, line.split())) for line in body):
        return False
    if decimal == "comma":
        return True
    header = _line_above_values(lines)
    if header is None:
        return not all("," in line for line in body) or all(len(line.split()) > 1 for line in body)
    starts = [line.split(",")[0] for line in body]
    numbered = len(starts) > 2 and all(s.isdigit() for s in starts)
    numbered = numbered and all(int(b) == int(a) + 1 for a, b in pairwise(starts))
    return "," not in header and not numbered


def split_rows(text: str, separator: str | None, name: str) -> list[Row]:
    if separator == " ":
        lines = enumerate(text.split("\n"), 1)
        return [(n, [a or b for a, b in _WORD.findall(line)]) for n, line in lines if line.strip(" \t-=")]
    reader = csv.reader(io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    may_have_rules = any(mark in text for mark in ("---", "===", "```"))
    lines_of_text = text.split("\n") if separator is None else []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if separator is None and row == [""] and lines_of_text[line - 1] == '""':
                cells = ["NA"]  # how a missing value is written where it is the only field
            if any(cells) and not (may_have_rules and _is_rule(cells)):
                rows.append((line, cells))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name}:{line}: is not valid CSV ({error}). Check the quotes there.") from error
    if rows and text.count('"') % 2 and "\n" in rows[-1][1][-1]:
        raise InputError(f"{name}:{rows[-1][0]}: a quote opens here and never closes. Close or remove it.")
    return rows
