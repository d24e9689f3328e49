"""Whether a table holds life data, and if so its parts."""

from dataclasses import replace

import numpy as np

from relicli.importing import over_time, selection
from relicli.importing.lives import ages, nevada, sales
from relicli.importing.options import RecordOptions
from relicli.reading.columns import Columns
from relicli.reading.findings import Findings
from relicli.records.calendar import DAY, as_datetime, as_moment
from relicli.records.fleet import Fleet
from relicli.records.lives import Lives
from relicli.support.advice import Option
from relicli.support.errors import InputError
from relicli.support.wording import counted

FOR_REPAIRABLE_UNITS = ("per", "merge", "restored", "exposure", "features", "period")


def read_lives(table: Columns, options: RecordOptions) -> Fleet | None:
    """None for any other kind of data. Life data is only recognised if no option speaks against it."""
    is_stated = options.kind == "lives" or (options.kind is None and options.last_good is not None)
    against = [key for key in FOR_REPAIRABLE_UNITS if getattr(options, key) is not None]
    if is_stated and against:
        raise InputError(
            Option(against[0]), " does not go with life data. Leave it out, or set another ", Option("kind"), "."
        )
    if not is_stated and options.last_good is not None:
        raise InputError(
            Option("last_good"), " goes with life data. Leave it out, or set ", Option("kind"), " to lives."
        )
    if not is_stated and (options.kind or against or not table.purpose.infers or not _shows_lives(table, options)):
        return None
    table, _ = selection.select_rows(table, options)
    if chart := nevada.find_chart(table, options):
        lives = nevada.read_chart(table, options, chart)
    else:
        table, units = selection.find_units(table, options)
        pair = sales.date_pair(table, options)
        lives = sales.read_sales(table, options, units, pair) if pair else ages.read_ages(table, options, units)
        if not (is_stated or pair):
            table.findings.note(
                "Took each row as parts that fail once. If they are repaired, set ", Option("kind"), "."
            )
    return _fleet(table, lives.with_rows(lives.counts > 0))


def _shows_lives(table: Columns, options: RecordOptions) -> bool:
    """Whether the table looks like life data, where the user gave no kind.

    This is a trial: its errors and its notes on formats are dropped, since the real reading will meet them again.
    """
    trial = replace(table, findings=Findings(table.purpose))
    try:
        if nevada.find_chart(trial, options):
            return True
        if pair := sales.date_pair(trial, options):
            if sales.holds_sales(trial, options, pair):
                return True
            sales.note_if_possible(table, options, pair)
            return False
        return ages.holds_ages(trial, options, table.findings)
    except InputError:
        return False


def _fleet(table: Columns, lives: Lives) -> Fleet:
    if not lives.ages.any():
        raise InputError(
            f"{table.name}: some part must have an age above 0, but none has. Check ", Option("column"), "."
        )
    if on_arrival := int(lives.counts[lives.dead_on_arrival].sum()):
        table.findings.note(
            f"{counted(on_arrival, 'part')} failed at age 0 (dead on arrival): counted as failed, but left out of "
            "the fit, since every survivor is past that age."
        )
    failures = lives.counts[lives.failed]
    # For the chart, an interval-censored failure is placed at the middle of its interval.
    times = (lives.entry + (lives.last_good + lives.ages) / 2)[lives.failed]
    if lives.end_date:
        end = as_moment(lives.end_date)
        start = end + DAY * lives.entry.min()
        chart = over_time.by_date(end + DAY * times, failures, start, end)
        return Fleet(
            {"": lives},
            start=as_datetime(start).date().isoformat(),
            end=lives.end_date.date().isoformat(),
            over_time=chart,
        )
    if calendar := lives.calendar:
        first = int(np.floor(lives.entry.min())) - int(lives.entry.min() % 1 == 0)
        moments = np.array([as_moment(calendar.start(place)) for place in range(first, 0)])
        chart = over_time.by_date(moments[np.floor(times).astype(int)], failures, moments[0], moments[-1], calendar.per)
        return Fleet({"": lives}, start=calendar.label(first), end=calendar.label(-1), over_time=chart)
    oldest = float(lives.ages.max())
    return Fleet({"": lives}, start=0, end=oldest, over_time=over_time.by_number(times, failures, 0, oldest))
