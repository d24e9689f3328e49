"""The failures of each period, from a column of counts or of running totals."""

from typing import NamedTuple

import numpy as np

from relicli.importing.history import check_counts, refuse_first
from relicli.importing.roles import Roles
from relicli.reading.columns import Columns
from relicli.support.advice import Advice, Message, Option
from relicli.support.arrays import Array

BALANCE_RATIO = 5  # a first total this many times any later rise holds earlier failures
BALANCE_PERIODS = 4  # the fewest periods for that test; fewer do not show how large a usual rise is
RISING_PERIODS = 8  # counts that never fall over at least this many periods may be a running total
RISING_VALUES = 5  # the fewest distinct values for that warning


class Increments(NamedTuple):
    values: Array  # for each row of the table
    is_balance: Array  # the row is an opening balance: the total of the failures before the record


def from_counts(table: Columns, roles: Roles, values: Array, by_unit: list[Array]) -> Increments:
    """`by_unit` has each unit's rows, in order of time."""
    values = np.nan_to_num(values)
    _check_whole(table, roles.value, values, by_unit)
    if all(_only_rises(values[rows]) for rows in by_unit):
        table.findings.warn(f"'{roles.value}' never falls. If it is a running total, set ", Advice(kind="totals"), ".")
    return Increments(values, np.zeros(len(values), dtype=bool))


def from_totals(table: Columns, roles: Roles, totals: Array, by_unit: list[Array], has_start: bool) -> Increments:
    """A missing total that is read as zero is a period without failures."""
    _check_whole(table, roles.value, np.nan_to_num(totals), by_unit)
    values = np.zeros(len(totals))
    is_balance = np.zeros(len(totals), dtype=bool)
    repair = Message(roles.if_several_units, "Correct it, or set ", Option("kind"), " to counts.")
    for rows in by_unit:
        filled = rows[~np.isnan(totals[rows])]
        values[filled] = np.diff(totals[filled], prepend=0.0)
        refuse_first(table, roles.value, rows, values[rows] < 0, "running totals never fall", repair)
        if not has_start and len(rows) >= BALANCE_PERIODS:
            is_balance[rows[0]] = values[rows[0]] > BALANCE_RATIO * max(values[rows[1:]].max(), 1)
    if not is_balance.any():
        return Increments(values, is_balance)
    row = is_balance.argmax()
    taken = "the failures before the record" if table.purpose.drops_partial_periods else "one period's failures"
    table.findings.warn(
        f"{table.where(row)}: the first total, {values[row]:.10g}, dwarfs every later rise, and was taken as {taken}. "
        "Set ",
        Option("start"),
        " to the second period if it is an opening balance, or to the first if it is not.",
    )
    if not table.purpose.drops_partial_periods:
        return Increments(values, np.zeros_like(is_balance))
    table.findings.left_out.append(f"an opening balance of {values[is_balance].sum():,.0f}")
    return Increments(values, is_balance)


def _check_whole(table: Columns, column: str, values: Array, by_unit: list[Array]) -> None:
    repair = Message("Correct it, or set ", Option("kind"), " to series.")
    check_counts(table, column, values, np.concatenate(by_unit), repair)


def _only_rises(counts: Array) -> bool:
    return len(counts) >= RISING_PERIODS and bool((np.diff(counts) >= 0).all()) and len(set(counts)) >= RISING_VALUES
