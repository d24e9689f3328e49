"""Which rows are failures. Every row is one, unless a status column marks it otherwise."""

from dataclasses import dataclass

import numpy as np

from relicli.importing import status_rules, vocabulary
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units, either, matching
from relicli.importing.status_rules import StatusColumn, is_code, is_flag
from relicli.reading.columns import Columns
from relicli.support.advice import Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import comma_list, counted


@dataclass(frozen=True)
class Status:
    """A row is a failure, a time survived, or the start of its unit's observation."""

    survived: Array  # for each row, whether it gives a time that the unit reached without failing
    opens: Array  # for each row, whether it starts its unit's observation
    column: str | None = None
    is_stated: bool = False  # the user named the values that mean a failure

    @property
    def failed(self) -> Array:
        return ~(self.survived | self.opens)


def find_status(
    table: Columns, options: RecordOptions, spare: list[str], units: Units, places: Array, is_dated: bool
) -> Status:
    """Each row's status, from the options or the first column that holds one. `places` orders a unit's rows in time."""
    if options.failure is not None:
        return _as_stated(table, options, spare)
    names = [table.find(options.status)] if options.status else spare
    columns = [StatusColumn(table, name, units, places, is_dated, is_named=bool(options.status)) for name in names]
    for column in columns:
        if meaning := status_rules.meaning_of(column):
            labels = table.labels(column.name)
            return Status(labels.rows_of(meaning.survived), labels.rows_of(meaning.opens), column.name)
    if options.status:
        values = either(table.labels(names[0]).names)
        problem = f"{table.name}: '{names[0]}' holds {values}, which does not tell the failures."
        raise InputError(f"{problem} Set ", Option("failure"), " to the values that mean one.")
    for column in columns:
        status_rules.ask_if_status(column)
    nobody = np.zeros(len(table), dtype=bool)
    return Status(nobody, nobody)


def _as_stated(table: Columns, options: RecordOptions, spare: list[str]) -> Status:
    assert options.failure is not None
    likely = [name for name in spare if vocabulary.STATUS.found_in(name) or is_flag(table, name)]
    if options.status is None and len(likely) != 1:
        repair = ("Set ", Option("status"), " to that column.")
        raise InputError(f"{table.name}: ", Option("failure"), " names values of a column. ", *repair)
    column = table.find(options.status) if options.status else likely[0]
    labels = table.labels(column)
    failures = matching(table, column, options.failure, "failure")
    if not failures:
        problem = f"{table.name}: no row has {options.failure} in '{column}'."
        raise InputError(
            f"{problem} Set ", Option("failure"), f" to some of: {comma_list(filter(None, labels.names))}."
        )
    opens = labels.rows_of([name for name in labels.names if vocabulary.STARTED.match(name) and name not in failures])
    return Status(~labels.rows_of(failures) & ~opens, opens, column, is_stated=True)


def closing_rows(table: Columns, status: Status, units: Units, is_late: Array) -> Array:
    """The rows that end their unit's observation. An inspection only shows that the unit ran until then.

    `is_late` marks the rows that no failure of their unit follows.
    """
    if status.column is None:
        return status.survived
    labels = table.labels(status.column)
    names = labels.names_in(status.survived)
    is_one_a_unit = (np.bincount(units.codes[status.survived], minlength=len(units)) == 1).all()
    are_codes = all(is_code(name) or vocabulary.RUNNING.match(name) for name in names)
    if is_late[status.survived].all() and (is_one_a_unit or are_codes):
        return status.survived
    ends = [name for name in names if vocabulary.ENDED.match(name) or vocabulary.CENSORED.match(name)]
    return status.survived & labels.rows_of(ends) & is_late


def tell_status(table: Columns, status: Status, unused: Array) -> None:
    """`unused` marks the rows that are no failures and do not bound the observation either."""

    def described(rows: Array) -> str:
        values = either(table.labels(str(status.column)).names_in(rows))
        return f"{counted(rows.sum(), 'row')} where {status.column} is {values}"

    if unused.any():
        table.findings.left_out.append(described(unused))
    bounding = ~status.failed & ~unused
    if bounding.any():
        table.findings.note(f"Not failures: {described(bounding)}.")
