"""Which rows are read, which unit each belongs to, and what describes each unit."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relicli.importing.options import RecordOptions
from relicli.reading.columns import Columns, cell_text
from relicli.reading.numbers import is_missing
from relicli.reading.words import label_key
from relicli.records.calendar import DAY
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError, shown, suggest
from relicli.support.wording import comma_list, counted, or_list

# A column describes units, not events, if it varies within at most this share of the units that have several rows.
# The share is above zero because a few units may have moved to another site.
VARYING_SHARE = 0.25


@dataclass(frozen=True)
class Units:
    names: list[str]  # [""] for a file without units
    codes: Array  # each row's place in `names`
    column: str | None = None

    def __len__(self) -> int:
        return len(self.names)

    def split(self, rows: Array) -> list[Array]:
        """These rows unit by unit, in their order."""
        rows = rows[np.argsort(self.codes[rows], kind="stable")]
        return np.split(rows, np.searchsorted(self.codes[rows], np.arange(1, len(self))))

    def steps(self, values: Array, rows: Array) -> Array:
        """The differences between the values of successive rows within each unit, among these rows."""
        rows = rows[np.argsort(self.codes[rows], kind="stable")]
        return np.diff(values[rows])[np.diff(self.codes[rows]) == 0]

    def least(self, values: Array, rows: Array) -> Array:
        """Each unit's least value in these rows; NaN if it has none."""
        found = np.full(len(self), np.nan)
        np.fmin.at(found, self.codes[rows], values[rows])
        return found

    def greatest(self, values: Array, rows: Array) -> Array:
        return -self.least(-values, rows)


class Condition(NamedTuple):
    """One item of `where`."""

    text: str
    column: str
    values: str
    keeps: bool  # the rows with these values; otherwise it leaves them out


def either(values: Iterable[str]) -> str:
    return or_list([short_name(value) for value in values])


def short_name(value: str, width: int = 40) -> str:
    text = " ".join(value.split()) or "blank"
    return text if len(text) <= width else f"{text[: width - 3]}..."


def matching(table: Columns, column: str, given: str | float | list[str | float], key: str) -> list[str]:
    """The column's values that the user's "A,B" stands for. One that the column lacks gets a warning."""
    known = {label_key(name): name for name in table.labels(column).names}
    asked = list(map(cell_text, given)) if isinstance(given, list) else _split_values(cell_text(given), known)
    for value in asked:
        if label_key(value) not in known:
            hint = suggest(value, filter(None, known.values()))
            table.findings.warn(
                Option(key), f" names {shown(value.strip())}, but no row has that in '{column}'. {hint}"
            )
    return [known[label_key(value)] for value in asked if label_key(value) in known]


def _split_values(text: str, known: Container[str]) -> list[str]:
    """Splits at commas, except those inside a value that the column has."""
    pieces = text.split(",")
    values = []
    while pieces:
        lengths = range(len(pieces), 1, -1)
        length = next((length for length in lengths if label_key(",".join(pieces[:length])) in known), 1)
        values.append(",".join(pieces[:length]))
        pieces = pieces[length:]
    return values


def conditions_of(table: Columns, options: RecordOptions) -> list[Condition]:
    conditions = []
    for text in [options.where] if isinstance(options.where, str) else options.where or []:
        parts = re.fullmatch(r"(.+?)(!=|==?)(.*)", text, re.DOTALL)
        if parts is None:
            raise InputError(Option("where"), f" must be COLUMN=A,B or COLUMN!=A, but is {shown(text)}. Correct it.")
        conditions.append(Condition(text, table.find(parts[1].strip()), parts[3], keeps=parts[2] != "!="))
    return conditions


def where_advice(
    table: Columns, options: RecordOptions, column: str, values: list[str], *, keeps: bool, removes: int
) -> Advice:
    """The whole of `where` with one more condition, since in a spec or in Python it replaces what was given."""
    listed = ",".join(" ".join(value.split()) for value in values)
    sign = "!=" if not keeps else "==" if listed.startswith("=") else "="
    condition = f"{table.reference(column)}{sign}{listed}"
    earlier = [each.text for each in conditions_of(table, options) if not (keeps and each.column == column)]
    is_certain = options.merge is None  # a row that is left out may have been merged with one that stays
    return Advice(where=[*earlier, condition] if earlier else condition, removes=removes if is_certain else None)


def select_rows(table: Columns, options: RecordOptions) -> tuple[Columns, list[str]]:
    """The rows that `where` keeps, and the columns that it names."""
    conditions = conditions_of(table, options)
    kept = np.ones(len(table), dtype=bool)
    for condition in conditions:
        column = condition.column
        labels = table.labels(column)
        fits = labels.rows_of(matching(table, column, condition.values, "where")) == condition.keeps
        if not (kept & fits).any():
            choices = comma_list(name or "blank" for name in labels.names_in(kept))
            problem = f"{table.name}: no row has {shown(condition.text)}; '{column}' holds {choices}."
            raise InputError(f"{problem} Correct ", Option("where"), ".")
        dropped = kept & ~fits
        if dropped.any():
            values = either(labels.names_in(dropped))
            table.findings.left_out.append(f"{counted(dropped.sum(), 'row')} where {column} is {values}")
        else:
            table.findings.note(Option("where"), f" {condition.text} leaves no row out.")
        kept &= fits
    selected = table if kept.all() else table.take(np.flatnonzero(kept))
    return selected, [condition.column for condition in conditions]


def find_units(table: Columns, options: RecordOptions) -> tuple[Columns, Units]:
    """The table comes back without the rows that name no unit, if those may be skipped."""
    if not options.unit:
        return table, Units([""], np.zeros(len(table), dtype=int))
    column = table.find(options.unit)
    blank = table.labels(column).rows_of([""])
    if blank.any():
        problem = f"{table.where(blank.argmax())}: every row needs a unit, but '{column}' is empty"
        if blank.all():
            raise InputError(f"{problem}. Check ", Option("unit"), ".")
        if options.missing != "skip":
            problem += f" in {blank.sum():,} of the {len(table):,}. Fill it in"
            if 2 * blank.sum() > len(table):  # so many are no slip, and a forecast from the rest would mislead
                raise InputError(f"{problem}, or check ", Option("unit"), ".")
            raise InputError(f"{problem}, or leave those rows out: set ", Advice(missing="skip"), ".")
        table.findings.left_out.append(f"{counted(blank.sum(), 'row')} with no {column}")
        table = table.take(np.flatnonzero(~blank))
    labels = table.labels(column)
    if labels.respelled:
        same = comma_list((f"'{other}' as '{name}'" for other, name in labels.respelled.items()), 3)
        table.findings.note(f"Names that differ only in letter case, blanks or width are one unit: {same}.")
    return table, Units(labels.names, labels.codes, column)


def with_idle_units(table: Columns, units: Units, filtered: list[str]) -> Units:
    """Adds the units that lost all their rows to `where`, and so have no failure.

    That holds only for conditions on what happened, such as the type of work. One on a site leaves its units out.
    """
    whole = table.whole
    if whole is None or units.column is None:
        return units
    everyone = whole.labels(units.column)
    is_wanted = np.ones(len(everyone.names), dtype=bool)
    for column in filtered:
        labels = whole.labels(column)
        pairs = np.unique(everyone.codes * len(labels.names) + labels.codes)
        varies = np.bincount(pairs // len(labels.names)) > 1
        if varies.sum() <= VARYING_SHARE * (np.bincount(everyone.codes) > 1).sum():
            is_wanted[everyone.codes[~np.isin(labels.codes, labels.codes[np.isin(whole.lines, table.lines)])]] = False
    known = {"", *map(label_key, units.names)}
    idle = [name for name, wanted in zip(everyone.names, is_wanted) if wanted and label_key(name) not in known]
    if idle:
        table.findings.note(f"Units with no row left count as having no failure: {comma_list(idle, 5)}.")
    return Units([*units.names, *idle], units.codes, units.column)


def unit_features(table: Columns, unit: str, names: list[str], wanted: list[str]) -> dict[str, Array]:
    """One value of each wanted column for each of the named units."""
    table = table.whole or table
    labels = table.labels(unit)
    everyone = Units(labels.names, labels.codes)
    code_of = {label_key(name): code for code, name in enumerate(labels.names)}
    order = np.array([code_of[label_key(name)] for name in names])
    features = {}
    for column in map(table.find, wanted):
        values, categories = _feature_values(table, column)
        filled = np.flatnonzero(~np.isnan(values))
        varies = everyone.least(values, filled)[order] < everyone.greatest(values, filled)[order]
        if varies.any():
            table.findings.warn(
                f"A feature describes a unit, but '{column}' varies within {counted(varies.sum(), 'unit')}, such as "
                f"{names[varies.argmax()]}. Each unit's first value was used; or leave it out of ",
                Option("features"),
                ".",
            )
        first = np.full(len(everyone), np.nan)
        codes, places = np.unique(labels.codes[filled], return_index=True)
        first[codes] = values[filled[places]]
        features[column] = first[order]
        if categories is not None:
            texts = ["" if np.isnan(code) else categories[int(code)] for code in first[order]]
            features[column] = np.array(texts, dtype=object)
    return features


def _feature_values(table: Columns, column: str) -> tuple[Array, list[str] | None]:
    """Numbers, with NaN for none. For text they are places in the list that comes with them."""
    if table.type_of(column) == "date":
        table.findings.note(f"The dates in '{column}' were read as years.")
        return 1970 + table.dates(column).shown / (365.25 * DAY), None
    if table.type_of(column) != "text":
        return table.numbers(column), None
    labels = table.labels(column)
    blank = labels.rows_of([name for name in labels.names if is_missing(name) and name.lower() != "none"])
    return np.where(blank, np.nan, labels.codes), labels.names
