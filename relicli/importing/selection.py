"""Which rows are read, which unit each belongs to, and what describes each unit."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from textwrap import shorten

import numpy as np

from relicli.importing.options import RecordOptions
from relicli.reading.columns import Columns, cell_text
from relicli.reading.numbers import is_missing
from relicli.reading.words import label_key
from relicli.records.calendar import DAY
from relicli.support.arrays import Array
from relicli.support.errors import InputError, listing, shown, suggest
from relicli.support.wording import counted

VARYING_SHARE = 0.25  # of the units with several rows; a site also varies for the few that were moved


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
        """From each of these rows' values to the next one of its unit."""
        rows = rows[np.argsort(self.codes[rows], kind="stable")]
        return np.diff(values[rows])[np.diff(self.codes[rows]) == 0]

    def least(self, values: Array, rows: Array) -> Array:
        """Each unit's least value in these rows; NaN if it has none."""
        found = np.full(len(self), np.nan)
        np.fmin.at(found, self.codes[rows], values[rows])
        return found

    def greatest(self, values: Array, rows: Array) -> Array:
        return -self.least(-values, rows)


def as_typed(text: str) -> str:
    """A name or value in advice, quoted where a shell or a spec needs that."""
    return text if re.fullmatch(r"[\w.,/+-]+(!?=[\w.,/+-]*)?", text) else shlex.quote(text)


def either(values: Iterable[str]) -> str:
    names = [shorten(value, 40, placeholder="...") or "blank" for value in values]
    return " or ".join(names) if len(names) <= 2 else listing(names, 5)


def matching(table: Columns, column: str, given: str | float | list[str | float], key: str) -> list[str]:
    """The column's values that the user's "A,B" stands for. One that the column lacks gets a warning."""
    known = {label_key(name): name for name in table.labels(column).names}
    if isinstance(given, list):
        asked = [cell_text(each) for each in given]
    else:
        asked = [cell_text(given)] if label_key(cell_text(given)) in known else cell_text(given).split(",")
    found = [known[label_key(each)] for each in asked if label_key(each) in known]
    for each in asked:
        if label_key(each) not in known:
            table.findings.warnings.append(
                f"dataset.{key} names {shown(each.strip())}, but no row has that in '{column}'. "
                f"{suggest(each, filter(None, known.values()))}"
            )
    return found


def select_rows(table: Columns, options: RecordOptions) -> tuple[Columns, list[str]]:
    """The rows that `where` keeps, and the columns that it names."""
    conditions = [options.where] if isinstance(options.where, str) else options.where or []
    kept, columns = np.ones(len(table), dtype=bool), []
    for condition in conditions:
        parts = re.fullmatch(r"(.+?)(!=|==?)(.*)", condition, re.DOTALL)
        if parts is None:
            raise InputError(f"dataset.where must be COLUMN=A,B or COLUMN!=A, but is {shown(condition)}. Correct it.")
        column = table.find(parts[1].strip())
        labels, values = table.labels(column), matching(table, column, parts[3], "where")
        fits = labels.rows_of(values) != (parts[2] == "!=")
        if not (kept & fits).any():
            choices = listing(labels.names[code] or "blank" for code in np.unique(labels.codes[kept]))
            raise InputError(
                f"{table.name}: no row has {shown(condition)}; '{column}' holds {choices}. Correct dataset.where."
            )
        if (dropped := kept & ~fits).any():
            found = either(labels.names[code] for code in np.unique(labels.codes[dropped]))
            table.findings.left_out.append(f"{counted(dropped.sum(), 'row')} where {column} is {found}")
        else:
            table.findings.notes.append(f"dataset.where {condition} leaves no row out.")
        kept &= fits
        columns.append(column)
    return (table if kept.all() else table.take(np.flatnonzero(kept))), columns


def find_units(table: Columns, options: RecordOptions) -> tuple[Columns, Units]:
    """The table comes back without the rows that name no unit, if those may be skipped."""
    if not options.unit:
        return table, Units([""], np.zeros(len(table), dtype=int))
    column = table.find(options.unit)
    blank = table.labels(column).rows_of([""])
    if blank.any():
        if options.missing != "skip" or blank.all():
            repair = "Check dataset.unit." if blank.all() else "Fill it in, or set dataset.missing to skip."
            raise InputError(
                f"{table.where(blank.argmax())}: every row needs a unit, but '{column}' is empty. {repair}"
            )
        table.findings.left_out.append(f"{counted(blank.sum(), 'row')} with no {column}")
        table = table.take(np.flatnonzero(~blank))
    labels = table.labels(column)
    if labels.respelled:
        same = listing((f"'{other}' as '{name}'" for other, name in labels.respelled.items()), 3)
        table.findings.notes.append(f"Names that differ only in letter case, blanks or width are one unit: {same}.")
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
        table.findings.notes.append(f"Units with no row left count as having no failure: {listing(idle, 5)}.")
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
        values, levels = _feature_values(table, column)
        filled = np.flatnonzero(~np.isnan(values))
        varies = everyone.least(values, filled)[order] < everyone.greatest(values, filled)[order]
        if varies.any():
            table.findings.warnings.append(
                f"A feature describes a unit, but '{column}' varies within {counted(varies.sum(), 'unit')}, such as "
                f"{names[varies.argmax()]}. Each unit's first value was used; or leave it out of dataset.features."
            )
        first = np.full(len(everyone), np.nan)
        codes, places = np.unique(labels.codes[filled], return_index=True)
        first[codes] = values[filled[places]]
        features[column] = first[order]
        if levels is not None:
            texts = ["" if np.isnan(code) else levels[int(code)] for code in first[order]]
            features[column] = np.array(texts, dtype=object)
    return features


def _feature_values(table: Columns, column: str) -> tuple[Array, list[str] | None]:
    """Numbers, with NaN for none. For text they are places in the list that comes with them."""
    if table.type_of(column) == "date":
        table.findings.notes.append(f"The dates in '{column}' were read as years.")
        return 1970 + table.dates(column).shown / (365.25 * DAY), None
    if table.type_of(column) != "text":
        return table.numbers(column), None
    labels = table.labels(column)
    blank = labels.rows_of([name for name in labels.names if is_missing(name) and name.lower() != "none"])
    return np.where(blank, np.nan, labels.codes), labels.names
