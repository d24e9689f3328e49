"""Which rows are failures. Only a status column can say that a row is none."""

from dataclasses import dataclass

import numpy as np

from relicli.reading.columns import Columns
from relicli.reading.numbers import is_missing
from relicli.records import evidence
from relicli.records import vocabulary as says
from relicli.records.options import RecordOptions
from relicli.records.selection import Units, as_typed, either, matching
from relicli.support.arrays import Array
from relicli.support.errors import InputError, listing
from relicli.support.wording import counted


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
    return 0 < len(names) <= 2 and all(_is_yes_or_no(name) or name in ("2", "2.0", "-1") for name in names)


def _is_yes_or_no(name: str) -> bool:
    return not name.startswith("-") and (says.YES.match(name) or says.NO.match(name))


def find_status(table: Columns, options: RecordOptions, spare: list[str], units: Units, places: Array) -> Status:
    """`places` orders a unit's rows in time."""
    nobody = np.zeros(len(table), dtype=bool)
    if options.failure is not None:
        return _as_stated(table, options, spare)
    judge = _Judge(table, units, places, is_named=options.status is not None)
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


def tell_status(table: Columns, status: Status) -> None:
    for rows, meaning in ((status.opens, "the start of observation"), (status.survived, "time survived")):
        if status.column and rows.any():
            labels = table.labels(status.column)
            values = either(labels.names[code] for code in np.unique(labels.codes[rows]))
            table.findings.notes.append(
                f"Not counted as failures: {counted(rows.sum(), 'row')} where {status.column} is {values} ({meaning})."
            )


@dataclass
class _Judge:
    """Weighs a column's header, its values, and where in each unit's record those stand."""

    table: Columns
    units: Units
    places: Array
    is_named: bool  # the user named the column, though not its values

    def read(self, column: str) -> _Reading | None:
        names = evidence.levels(self.table, column)
        filled = [name for name in names if name]
        if not filled:
            return None
        if all(map(_is_yes_or_no, filled)) and (len(names) > 1 or is_flag(self.table, column)):
            return self._yes_or_no(column, names)
        if self.table.type_of(column) == "number":
            return self._codes(column, names)
        return self._words(column, names)

    def _at_edge(self, column: str, names: list[str], sign: int = 1) -> bool:
        """Whether no other row of its unit comes after a row with one of these values; or before it, with -1."""
        marked, places = self.table.labels(column).rows_of(names), sign * self.places
        latest_other = self.units.greatest(places, np.flatnonzero(~marked))
        return not (places[marked] < latest_other[self.units.codes[marked]]).any()

    def _ask(self, column: str, failures: list[str], reason: str) -> str:
        return (
            f"{reason} Set dataset.status to {as_typed(column)} and dataset.failure to the values that mean a "
            f"failure, such as {as_typed(','.join(failures))}."
        )

    def _yes_or_no(self, column: str, names: list[str]) -> _Reading | None:
        yes = [name for name in names if says.YES.match(name)]
        no = [name for name in names if name not in yes]
        if says.SAYS_SURVIVED.match(column):
            return _Reading(yes, [])
        if says.SAYS_FAILED.match(column) or (says.names_counts(column) and yes):
            return _Reading(no, [])
        if not yes or not no:
            return None
        # "cens" is 1 for a failure in some books, and for a survivor in others.
        is_status = self.is_named or says.STATUS.found_in(column)
        if is_status and "cens" not in column.lower() and self._at_edge(column, no):
            return _Reading(no, [])
        if is_status and not self.table.findings.may_stop and "cens" not in column.lower():
            reason = f"'{column}' was read as {either(yes)} for a failure and {either(no)} for time survived."
            self.table.findings.warnings.append(self._ask(column, yes, reason))
            return _Reading(no, [])
        return self._codes(column, names)

    def _codes(self, column: str, names: list[str]) -> _Reading | None:
        """Values such as 1 and 2, whose meaning neither they nor the header tell."""
        if not 1 < len(names) <= 3 or self.is_named:
            return None
        closing = [name for name in names if self._at_edge(column, [name])]
        failures = [name for name in names if name and name not in closing] or names[:1]
        reason = f"'{column}' holds {either(names)}, and may say which rows are failures."
        if says.STATUS.found_in(column):
            doubt = self._ask(column, failures, f"{self.table.name}: {reason}")
            self.table.findings.stop_or_warn(doubt, "Every row was counted.")
        elif closing and all(map(_is_yes_or_no, names)) and self._marks_one_row_each(column, closing):
            self.table.findings.warnings.append(self._ask(column, failures, f"Every row was counted, but {reason}"))
        return None

    def _marks_one_row_each(self, column: str, names: list[str]) -> bool:
        marked = self.table.labels(column).rows_of(names)
        return len(self.table) > 3 and bool(
            (np.bincount(self.units.codes[marked], minlength=len(self.units)) == 1).all()
        )

    def _words(self, column: str, names: list[str]) -> _Reading | None:
        is_status = self.is_named or says.STATUS.found_in(column)
        failed = [name for name in names if says.FAILED.match(name)]
        opens = [name for name in names if says.STARTED.match(name)]
        plain = [name for name in names if says.CENSORED.match(name)]
        ended = [name for name in names if says.ENDED.match(name)]
        running = [name for name in names if says.RUNNING.match(name)] if failed else []
        survived = [*plain, *ended, *running]
        others = [name for name in names if name not in (*failed, *opens, *survived) and not is_missing(name)]
        failures = [*failed, *others]
        is_prose = says.PROSE.found_in(column) and not is_status
        if not is_status and not failed and (others or is_prose):  # the suspension is a part of a vehicle
            ended = [name for name in ended if name.lower() != "suspension"]
            survived = [*plain, *ended]
        if not survived and not opens:
            if is_status and failed and others and not self.is_named:
                reason = f"Every row was counted as a failure, also where {column} is {either(others)}."
                self.table.findings.warnings.append(self._ask(column, failed, reason))
            return None
        in_place = self._at_edge(column, ended) and self._at_edge(column, opens, -1)
        if not others and (in_place or not opens or failed):
            return _Reading(survived, opens)
        is_workflow = any(map(says.WORKFLOW.match, others))
        if in_place and not is_prose and not is_workflow and not running:
            return _Reading(survived, opens)
        if not is_status and not in_place and not failed:
            return None
        doubtful = f"Rows where {column} is {either([*survived, *opens])} may be failures or not"
        if in_place and (not is_prose or not self.table.findings.may_stop):
            self.table.findings.warnings.append(self._ask(column, failures, f"{doubtful}; they were not counted."))
            return _Reading(survived, opens)
        if not self.is_named:
            self.table.findings.warnings.append(self._ask(column, failures or names, f"{doubtful}; they were counted."))
        return None
