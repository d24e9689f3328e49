"""Life data with an age in each row, and usually a status."""

import numpy as np

from relicli.importing import evidence, history, vocabulary
from relicli.importing.clock import NumberClock
from relicli.importing.lives import rows
from relicli.importing.lives import vocabulary as life_words
from relicli.importing.lives.fates import Fates, find_fates, may_be_status, means_failed, refuse_unknown_status
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.importing.status_rules import is_code
from relicli.reading.columns import Columns
from relicli.reading.findings import Findings
from relicli.records.lives import Lives
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import comma_list, counted


def last_good_column(table: Columns, options: RecordOptions) -> str | None:
    if options.last_good:
        return table.find(options.last_good)
    named = filter(life_words.LAST_GOOD.found_in, rows.spare_columns(table, options))
    return next((name for name in named if table.type_of(name) == "number"), None)


def age_columns(table: Columns, options: RecordOptions, status: str | None) -> list[str]:
    """The columns likeliest to hold the ages: those named as an age, or else as a time, or else any numbers."""
    if options.column:
        name = table.find(options.column)
        return [name] if table.type_of(name) == "number" else []
    taken = (status, rows.count_column(table, options), last_good_column(table, options))
    numbers = [name for name in rows.spare_columns(table, options) if table.type_of(name) == "number"]
    numbers = [name for name in numbers if name not in taken and table.coding(name) is None]
    numbers = [name for name in numbers if not (vocabulary.names_identifier(name) or vocabulary.names_unit(name))]
    numbers = [name for name in numbers if not (may_be_status(table, name) or vocabulary.DETAIL.found_in(name))]
    return list(filter(life_words.AGE.found_in, numbers)) or list(filter(vocabulary.names_time, numbers)) or numbers


def holds_ages(table: Columns, options: RecordOptions, findings: Findings) -> bool:
    """Whether the file shows life data by itself. The first sign that fits decides."""
    if any(_dates_events(table, name) for name in table.cells):
        return False
    fates = find_fates(table, options, rows.spare_columns(table, options))
    if fates is None:
        _warn_of_unknown_status(table, options, findings)
        return False
    columns = age_columns(table, options, fates.column)
    if len(columns) != 1 or _cannot_hold_lives(table, columns[0]):
        return False
    sizes = rows.count_column(table, options)
    survivors = np.nansum(table.numbers(sizes)[~fates.failed]) if sizes else np.sum(~fates.failed)
    if vocabulary.GAPS.found_in(columns[0]) and not life_words.TIME_TO_FAILURE.found_in(columns[0]):
        if survivors > 1 and not options.unit:
            findings.note("If each row is a part that fails once, set ", Advice(kind="lives"), ".")
        return False
    if rows.repeats_a_unit(table, options):
        return False
    if options.unit:
        return bool(survivors and fates.failed.any())
    has_groups = survivors > np.sum(~fates.failed)
    if not has_groups and _lists_inspections(table, options, columns[0], fates):
        findings.note("If each row is a part that fails once, set ", Advice(kind="lives"), ".")
        return False
    return bool(survivors >= 2 and (has_groups or not _groups_into_units(table, columns[0], fates)))


def _warn_of_unknown_status(table: Columns, options: RecordOptions, findings: Findings) -> None:
    """Warns that this may be life data if a status has a word for failure, and one unknown value in several rows."""
    for name in rows.spare_columns(table, options):
        values = evidence.categories(table, name)
        failed = list(filter(means_failed, values))
        if len(values) != 2 or len(failed) != 1 or not may_be_status(table, name):
            continue
        others = len(table) - table.labels(name).rows_of(failed).sum()
        if others > 1 and len(age_columns(table, options, name)) == 1 and not rows.repeats_a_unit(table, options):
            advice = Advice(kind="lives", status=table.reference(name), failure=failed[0])
            findings.warn("If each row is a part that has failed or is still running, set ", advice, ".")


def _dates_events(table: Columns, name: str) -> bool:
    """Whether the column dates events other than entry into service. Hours beside it are then a meter, not ages."""
    return table.type_of(name) == "date" and not life_words.ENTERED.found_in(name)


def _cannot_hold_lives(table: Columns, name: str) -> bool:
    """Whether the column's values have equal steps, or its header names counts or readings."""
    steps = np.diff(evidence.head(table, name))
    is_even = len(steps) > 3 and steps[0] != 0 and np.allclose(steps, steps[0])
    return is_even or vocabulary.names_counts(name) or vocabulary.READING.found_in(name)


def _lists_inspections(table: Columns, options: RecordOptions, age: str, fates: Fates) -> bool:
    """Whether the ages only rise, and the rows besides the user's `failure` say "ok" or "checked", not "running"."""
    if options.failure is None or not evidence.only_rise(np.diff(table.numbers(age))):
        return False
    others = table.labels(fates.column).names_in(~fates.failed)
    survival = (vocabulary.CENSORED, life_words.STILL_IN_SERVICE, life_words.REMOVED)
    return not any(is_code(value) or words.match(value) for value in others for words in survival)


def _groups_into_units(table: Columns, age: str, fates: Fates) -> bool:
    """Whether some column makes a fleet of the rows: each of its values has one row that is no failure, its last."""
    survived = ~fates.failed
    for name in table.cells.keys() - {age, fates.column}:
        if len(set(table.cells[name])) != survived.sum() or survived.all():
            continue
        labels = table.labels(name)
        units = Units(labels.names, labels.codes)
        ages = table.numbers(age)
        ends = units.greatest(ages, np.flatnonzero(survived))
        if (ends >= units.greatest(ages, np.arange(len(table)))).all():
            return True
    return False


def read_ages(table: Columns, options: RecordOptions, units: Units) -> Lives:
    spare = rows.spare_columns(table, options)
    fates = find_fates(table, options, spare)
    columns = age_columns(table, options, fates.column if fates else None)
    if len(columns) != 1:
        problem = (
            f"several columns could hold the parts' ages: {comma_list(columns)}" if columns else "no column holds ages"
        )
        raise InputError(f"{table.name}: {problem}. Set ", Option("column"), " to one of numbers.")
    column = columns[0]
    if fates is None:
        refuse_unknown_status(table, options, [name for name in spare if name != column])
        table.findings.note("No column gives a status, so every part counts as failed.")
        fates = Fates("", np.ones(len(table), dtype=bool), np.zeros(len(table), dtype=bool))
    if options.start is not None:
        raise InputError(Option("start"), " needs the dates on which the parts entered service. Leave it out.")
    ages = table.numbers(column)
    rows.refuse_first(table, ages < 0, "an age is 0 or more", column)
    present = history.present_rows(table, column, np.isnan(ages), options, may_be_zero=False)
    lives = Lives(
        ages,
        column=column,
        counts=rows.group_sizes(table, options),
        failed=fates.failed,
        running=fates.running,
        last_good=_last_good(table, options, ages, fates.failed),
        entry=np.zeros(len(table)),
        names=rows.names_of_rows(table, units, has_groups=rows.count_column(table, options) is not None),
    ).with_rows(present)
    return lives if options.end is None else _cut(table, lives, NumberClock(table, column).instant(options.end, "end"))


def _last_good(table: Columns, options: RecordOptions, ages: Array, failed: Array) -> Array:
    """The age at which each part was last seen working. A failure without such an age is taken as exact."""
    column = last_good_column(table, options)
    if column is None:
        return ages
    if options.last_good is None:
        table.findings.note(f"'{column}' was read as the age at which a failed part was last seen working.")
    last_good = np.where(failed, table.numbers(column), np.nan)
    rows.refuse_first(table, last_good < 0, "an age is 0 or more", column)
    rows.refuse_first(table, last_good > ages, "a part is last seen working before it is found failed", column)
    if unknown := int(np.sum(failed & np.isnan(last_good))):
        table.findings.note(f"{counted(unknown, 'row')} with a failure and no '{column}' counted as exact ages.")
    return np.where(np.isnan(last_good), ages, last_good)


def _cut(table: Columns, lives: Lives, end: float) -> Lives:
    if end <= 0:
        raise InputError(Option("end"), f" is an age above 0, but is {end:g}. Correct it.")
    cut = lives.cut_at(end)
    if later := lives.failures - cut.failures:
        table.findings.left_out.append(f"{counted(later, 'failure')} after an age of {end:g}")
    elif end >= lives.ages.max():
        table.findings.note(Option("end"), " has no effect, since each row gives its own age, and none is greater.")
    return cut
