"""Which rows are failures. Only a status column can say that a row is none."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relicli.importing import evidence
from relicli.importing import vocabulary as says
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units, as_typed, either, matching
from relicli.reading.columns import Columns
from relicli.reading.numbers import is_missing
from relicli.support.arrays import Array
from relicli.support.errors import InputError, listing
from relicli.support.wording import counted

EXAMPLES = 6  # values that a piece of advice lists


@dataclass(frozen=True)
class Status:
    """A row is a failure, a time survived, or the start of its unit's observation."""

    survived: Array
    opens: Array
    column: str | None = None
    is_stated: bool = False  # by the user

    @property
    def failed(self) -> Array:
        return ~(self.survived | self.opens)


@dataclass(frozen=True)
class _Reading:
    """One column's values, sorted by their meaning."""

    survived: list[str]
    opens: list[str]


def is_flag(table: Columns, column: str) -> bool:
    """Two values at most, as 0 and 1, under a header that speaks of failing or surviving."""
    if not any(kind(column) for kind in (says.SAYS_FAILED.match, says.SAYS_SURVIVED.match, says.STATUS.found_in)):
        return False
    names = [name for name in evidence.levels(table, column) if name]
    return 0 < len(names) <= 2 and all(map(_is_code, names))


def _is_code(name: str) -> bool:
    return _is_yes_or_no(name) or name in ("2", "2.0", "-1")


def _is_yes_or_no(name: str) -> bool:
    return not name.startswith("-") and (says.YES.match(name) or says.NO.match(name))


def find_status(
    table: Columns, options: RecordOptions, spare: list[str], units: Units, places: Array, is_dated: bool
) -> Status:
    """`places` orders a unit's rows in time."""
    nobody = np.zeros(len(table), dtype=bool)
    if options.failure is not None:
        return _as_stated(table, options, spare)
    judge = _Judge(table, units, places, is_dated, is_named=options.status is not None)
    for column in [table.find(options.status)] if options.status else spare:
        if reading := judge.read(column):
            labels = table.labels(column)
            return Status(labels.rows_of(reading.survived), labels.rows_of(reading.opens), column)
    if options.status:
        column = table.find(options.status)
        raise InputError(
            f"{table.name}: '{column}' holds {either(table.labels(column).names)}, which does not tell the failures. "
            "Set dataset.failure to the values that mean one."
        )
    return Status(nobody, nobody)


def _as_stated(table: Columns, options: RecordOptions, spare: list[str]) -> Status:
    assert options.failure is not None
    likely = [name for name in spare if says.STATUS.found_in(name) or is_flag(table, name)]
    if options.status is None and len(likely) != 1:
        raise InputError(f"{table.name}: dataset.failure names values of a column. Set dataset.status to that column.")
    column = table.find(options.status) if options.status else likely[0]
    labels, failures = table.labels(column), matching(table, column, options.failure, "failure")
    if not failures:
        raise InputError(
            f"{table.name}: no row has {options.failure} in '{column}'. "
            f"Set dataset.failure to some of: {listing(filter(None, labels.names))}."
        )
    opens = labels.rows_of([name for name in labels.names if says.STARTED.match(name) and name not in failures])
    return Status(~labels.rows_of(failures) & ~opens, opens, column, is_stated=True)


def closing_rows(table: Columns, status: Status, units: Units, is_late: Array) -> Array:
    """The rows that end their unit's observation. An inspection only shows that the unit ran until then.

    `is_late` marks the rows that no failure of their unit follows.
    """
    if status.column is None:
        return status.survived
    labels = table.labels(status.column)
    per_unit = np.bincount(units.codes[status.survived], minlength=len(units))
    are_codes = labels.rows_of([name for name in labels.names if _is_code(name) or says.RUNNING.match(name)])
    if is_late[status.survived].all() and ((per_unit == 1).all() or are_codes[status.survived].all()):
        return status.survived
    said_so = labels.rows_of([name for name in labels.names if says.ENDED.match(name) or says.CENSORED.match(name)])
    return status.survived & said_so & is_late


def tell_status(table: Columns, status: Status, unused: Array) -> None:
    """`unused` marks the rows that are no failures and do not bound the observation either."""

    def described(rows: Array) -> str:
        labels = table.labels(str(status.column))
        values = either(labels.names[code] for code in np.unique(labels.codes[rows]))
        return f"{counted(rows.sum(), 'row')} where {status.column} is {values}"

    if unused.any():
        table.findings.left_out.append(described(unused))
    if (bounding := ~status.failed & ~unused).any():
        table.findings.notes.append(f"Not failures: {described(bounding)}.")


@dataclass
class _Judge:
    """Weighs a column's header, its values, and where in each unit's record those stand."""

    table: Columns
    units: Units
    places: Array
    is_dated: bool  # beside dates, a "status" is mostly that of a work order
    is_named: bool  # the user named the column, though not its values

    def read(self, column: str) -> _Reading | None:
        names = evidence.levels(self.table, column)
        filled = [name for name in names if name]
        if not filled:
            return None
        if all(map(_is_yes_or_no, filled)) and (len(names) > 1 or is_flag(self.table, column)):
            reading = self._yes_or_no(column, names)
        elif self.table.type_of(column) == "text":
            reading = self._words(column, names)
        else:
            reading = None
        if reading is None and not self.is_named:
            self._doubt(column, names)
        return reading

    def _is_status(self, column: str) -> bool:
        return self.is_named or says.STATUS.found_in(column)

    def _yes_or_no(self, column: str, names: list[str]) -> _Reading | None:
        yes = [name for name in names if says.YES.match(name)]
        no = [name for name in names if name not in yes]
        if says.SAYS_SURVIVED.match(column):
            return _Reading(yes, [])
        if says.SAYS_FAILED.match(column) or (says.names_counts(column) and yes):
            return _Reading(no, [])
        # "cens" is 1 for a failure in some books, and for a survivor in others.
        if not (yes and no and self._is_status(column)) or "cens" in column.lower():
            return None
        if self._at_edge(column, no) or not (self.is_dated or self._at_edge(column, yes)):
            return _Reading(no, [])
        if self.table.purpose.stops_if_ambiguous:
            return None
        self._warn(column, yes, f"'{column}' was read as {either(yes)} for a failure, {either(no)} for time survived.")
        return _Reading(no, [])

    def _words(self, column: str, names: list[str]) -> _Reading | None:
        words = _sort_words(column, names, self._is_status(column))
        reading = _Reading(words.survived, words.opens)
        if not words.survived and not words.opens:
            return None
        in_place = self._at_edge(column, words.ended) and self._at_edge(column, words.opens, -1)
        is_coded = all(len(name) == 1 for name in words.failed) and words.running and not self._is_status(column)
        if is_coded and not self._at_edge(column, words.running):  # F and S may be two models
            return None
        if not words.others:
            return reading if in_place or words.failed or not words.opens else None
        if not in_place or words.running:
            return None
        is_prose = says.PROSE.found_in(column) and not self._is_status(column)
        if is_prose and self.table.purpose.stops_if_ambiguous:
            return None
        if is_prose or any(map(says.WORKFLOW.match, words.others)):
            marked = either([*words.survived, *words.opens])
            reason = f"Rows where {column} is {marked} were not counted, though they may be failures."
            self._warn(column, [*words.failed, *words.others], reason)
        elif words.failed:
            self._warn(column, words.failed, f"Rows where {column} is {either(words.others)} counted as failures too.")
        return reading

    def _doubt(self, column: str, names: list[str]) -> None:
        """Tells of a column that may be a status, though neither its header nor its values settle that."""
        is_status = self._is_status(column)
        reason = f"'{column}' holds {either(names)}, and may say which rows are failures."
        is_code = 1 < len(names) <= 3 and all(_is_code(name) for name in names if name)
        closing = [name for name in names if self._closes_each_unit(column, name)] if len(names) == 2 else []
        failures = [name for name in names if name and name not in closing]
        if is_code and is_status:
            doubt = self._advice(column, failures if closing else failures[:1], f"{self.table.name}: {reason}")
            self.table.findings.stop_or_warn(doubt, "Every row was counted.")
            return
        words = _sort_words(column, names, is_status)
        if is_status and words.failed and len(words.failed) < len(names):
            failures = words.failed
        elif (words.ended or words.opens) and (is_status or self._at_edge(column, words.ended or words.opens)):
            failures = [*words.failed, *words.others] or words.opens
        elif len(names) != 2 or any(map(says.WORKFLOW.match, names)):
            return
        else:
            marks_an_end = bool(closing) and (bool(words.failed) or (is_code and not self.is_dated))
            may_be_life_data = not self.is_dated and (is_status or bool(words.failed and words.running))
            if not (marks_an_end or may_be_life_data):
                return
            failures = words.failed or failures
        self._warn(column, failures, f"Every row was counted, but {reason}")

    def _at_edge(self, column: str, names: list[str], sign: int = 1) -> bool:
        """Whether no other row of its unit comes after a row with one of these values; or before it, with -1."""
        marked, places = self.table.labels(column).rows_of(names), sign * self.places
        latest_other = self.units.greatest(places, np.flatnonzero(~marked))
        return not (places[marked] < latest_other[self.units.codes[marked]]).any()

    def _closes_each_unit(self, column: str, name: str) -> bool:
        marked = np.bincount(self.units.codes[self.table.labels(column).rows_of([name])], minlength=len(self.units))
        return len(self.table) > 3 and bool((marked == 1).all()) and self._at_edge(column, [name])

    def _advice(self, column: str, failures: list[str], reason: str) -> str:
        return (
            f"{reason} Set dataset.status to {as_typed(column)} and dataset.failure to the values that mean a "
            f"failure, such as {as_typed(','.join(failures[:EXAMPLES]))}."
        )

    def _warn(self, column: str, failures: list[str], reason: str) -> None:
        self.table.findings.warnings.append(self._advice(column, failures, reason))


class _Words(NamedTuple):
    failed: list[str]
    opens: list[str]
    censored: list[str]  # say nothing else, wherever they stand
    ended: list[str]  # such as "suspended", which a work order may also be
    running: list[str]  # such as "S" and "ok", which mean something only beside a word for failure
    others: list[str]

    @property
    def survived(self) -> list[str]:
        return [*self.censored, *self.ended, *self.running]


def _sort_words(column: str, names: list[str], is_status: bool) -> _Words:
    failed, opens, censored, ended, running = (
        [name for name in names if kind.match(name.partition("(")[0])]
        for kind in (says.FAILED, says.STARTED, says.CENSORED, says.ENDED, says.RUNNING)
    )
    running = running if failed else []
    known = {*failed, *opens, *censored, *ended, *running}
    others = [name for name in names if name not in known and not is_missing(name)]
    if not is_status and (others or says.PROSE.found_in(column)):
        # Among categories, F and "suspension" are two more.
        ordinary = [name for name in known if len(name) == 1 or name.lower() == "suspension"]
        failed, ended, running = ([name for name in each if name not in ordinary] for each in (failed, ended, running))
        others += sorted(ordinary)
    return _Words(failed, opens, censored, ended, running, others)
