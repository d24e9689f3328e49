"""What kind of record a column of numbers is, where its header and values make that plain."""

import numpy as np

from relicli.importing import vocabulary as says
from relicli.importing.roles import Roles
from relicli.reading import words
from relicli.reading.columns import Columns
from relicli.reading.date_evidence import YEARS
from relicli.support.arrays import Array
from relicli.support.errors import InputError

MEANINGS = {
    "times": "cumulative failure times",
    "gaps": "times between failures",
    "counts": "failures per period",
    "totals": "a running total of failures",
    "series": "a plain series",
}
# Gaps in random order rise so many times in a row in under 1% of records.
RISES = 4
# Of so many steps between gaps, about half fall. Nearly all do in times that are listed newest first.
STEPS, FALLS = 6, (0.25, 0.9)


def guess_kind(table: Columns, roles: Roles, values: Array, steps: Array, periodic: bool, of_failures: bool) -> str:
    """`steps` lead from each value to the next of its unit. With `of_failures`, each row is known to be an event."""
    name = roles.value
    rising = len(steps) >= 2 and bool((steps >= 0).all() and (steps > 0).any())
    whole = not (values % 1).any()
    is_time, is_count = says.names_time(name), says.names_counts(name)
    is_cumulative = says.CUMULATIVE.found_in(name) or says.METER.found_in(name)

    def unclear(reason: str, choices: str) -> InputError:
        return InputError(f"{table.name}: '{name}' {reason}. Set dataset.kind to {choices}.")

    if words.DATE.found_in(name) and not ((YEARS[0] <= values) & (values <= YEARS[1])).all():
        repair = "Write them as 2024-03-15, or set dataset.kind to times if they count days."
        if len(f"{values.max():.0f}") in (6, 8):
            repair = "Set dataset.dates to the order of their figures: ymd, dmy or mdy."
        raise InputError(
            f"{table.name}: '{name}' is named as dates, but holds numbers such as {values[0]:.10g}. {repair}"
        )
    if (values < 0).any():
        return "series"
    if says.GAPS.found_in(name) and not (periodic and roles.date):
        if rising and len(steps) > RISES:
            table.findings.warnings.append(
                f"'{name}' never falls, but was read as gaps. To settle it, set dataset.kind to times or gaps."
            )
        return "gaps"
    if not of_failures or is_count:
        if says.DETAIL.found_in(name) or says.LEVEL.found_in(name) or "%" in name:
            return "series"
        if rising and whole and not is_time and (periodic or is_count or (roles.date and is_cumulative)):
            is_total = words.TOTAL.found_in(name) and (steps > 0).sum() > RISES
            if (is_cumulative or is_total) and (periodic or roles.date):
                return "totals"
            raise unclear(
                "never falls, so it may be a running total of failures (cumulative counts)",
                "totals, with dataset.per if the dates are uneven; or to counts, times or series",
            )
        if rising and whole and periodic:
            raise unclear("never falls, but stands beside even periods", "times if each row is a failure, or to series")
        if is_count and is_cumulative:
            raise unclear("is named as a running total, but falls", "counts, or correct the values or their order")
        if periodic or (is_count and whole):
            return "counts" if whole and not is_time and not says.GAPS.found_in(name) else "series"
    if (rising and (len(steps) >= RISES or is_time)) or (of_failures and is_time and not (steps < 0).any()):
        return "times"
    if roles.date and not of_failures:
        raise InputError(
            f"{table.name}: '{name}' stands beside uneven dates. If each row is a failure, set dataset.column to "
            f"'{roles.date}'; if not, set dataset.kind to gaps, times or series."
        )
    if is_time and not is_cumulative and len(steps) >= STEPS and FALLS[0] <= np.mean(steps < 0) <= FALLS[1]:
        return "gaps"
    if of_failures:
        raise unclear("may be times between failures or failure times", "gaps or times")
    if whole or is_time or name in table.unnamed:
        raise unclear(
            "may be times between failures, failure times or failures per period", "gaps, times, counts or series"
        )
    return "series"
