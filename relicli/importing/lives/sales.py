"""Life data with two dates in each row: when the part was sold or installed, and when it came back, if it did."""

from typing import NamedTuple

import numpy as np

from relicli.importing import history, vocabulary
from relicli.importing.clock import DateClock
from relicli.importing.lives import rows
from relicli.importing.lives import vocabulary as life_words
from relicli.importing.lives.fates import find_fates
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.importing.survey import names_an_event
from relicli.reading.columns import Columns
from relicli.reading.dates import is_no_date
from relicli.reading.numbers import is_missing
from relicli.records.calendar import DAY, as_datetime
from relicli.records.lives import Lives
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted

SAMPLE = 2000  # rows that show how often a column is blank


class DatePair(NamedTuple):
    entered: str
    returned: str


def _blank_share(table: Columns, name: str) -> float:
    cells = table.cells[name][:: 1 + len(table) // SAMPLE]
    return sum(is_missing(cell) or is_no_date(cell) for cell in cells) / len(cells)


def date_pair(table: Columns, options: RecordOptions) -> DatePair | None:
    """The columns with the dates of entry into service and of return; None if there is no such pair.

    The headers tell them apart, or else the blanks, which mark running parts. The column of returns may be all blank.
    """
    dates = [name for name in table.cells if table.type_of(name) == "date" or _is_coded_date(table, name)]
    empty = [name for name in table.cells if table.type_of(name) == "empty" and life_words.RETURNED.found_in(name)]
    if not dates or len(dates + empty) < 2:
        return None
    chosen = table.find(options.column) if options.column else None
    if chosen and chosen not in dates + empty:
        return None

    def likelihood_of_return(name: str) -> tuple[bool, bool, bool, float]:
        is_entry = life_words.ENTERED.found_in(name)
        return not is_entry, name == chosen, life_words.RETURNED.found_in(name), _blank_share(table, name)

    returned = max(reversed(dates + empty), key=likelihood_of_return)
    others = [name for name in dates if name != returned]
    # Of a date of manufacture and one of sale, the later begins the part's service.
    entries = list(filter(life_words.ENTERED.found_in, others)) or others[:1]
    entered = chosen if chosen in entries else max(entries, key=lambda name: _typical_date(table, name, len(entries)))
    return DatePair(entered, returned)


def _is_coded_date(table: Columns, name: str) -> bool:
    coding = table.coding(name)
    return coding is not None and coding.meaning != "years"


def _typical_date(table: Columns, name: str, candidates: int) -> float:
    return float(np.nanmedian(table.dates(name).shown)) if candidates > 1 else 0.0


def holds_sales(table: Columns, options: RecordOptions, pair: DatePair) -> bool:
    """Whether the file shows sales and returns by itself. In a log, a second date follows up on the failure."""
    blank = _blank_share(table, pair.returned)
    if blank == 0 or life_words.ENTERED.found_in(pair.returned) or _blank_share(table, pair.entered) > 0.5:
        return False
    names_entry = life_words.ENTERED.found_in(pair.entered)
    names_return = life_words.RETURNED.found_in(pair.returned)
    if not (names_entry and names_return):
        is_event = names_an_event(pair.entered) and not vocabulary.BEGAN_AT.found_in(pair.entered)
        follows_up = vocabulary.PAPERWORK_AT.found_in(pair.returned) or vocabulary.RESTORED_AT.found_in(pair.returned)
        if blank <= 0.5 or (not names_entry and (is_event or (follows_up and not names_return))):
            return False
    return not rows.repeats_a_unit(table, options)


def read_sales(table: Columns, options: RecordOptions, units: Units, pair: DatePair) -> Lives:
    if options.last_good:
        raise InputError(Option("last_good"), " goes with ages, but this file has dates. Leave it out.")
    entered = table.dates(pair.entered).elapsed
    is_empty = table.type_of(pair.returned) == "empty"
    left = np.full(len(table), np.nan) if is_empty else table.dates(pair.returned).elapsed
    present = history.present_rows(table, pair.entered, np.isnan(entered), options, may_be_zero=False)
    is_early = np.floor(left / DAY) < np.floor(entered / DAY)  # one of the two may lack its time of day
    rows.refuse_first(table, is_early, f"a part comes back after its '{pair.entered}'", pair.returned)
    left = np.maximum(left, entered)

    # Beside a status, the second date may also be that of a removal, or of the last look at a running part.
    fates = find_fates(table, options, [name for name in rows.spare_columns(table, options) if name not in pair])
    if fates and not fates.failed.any() and not options.status:
        fates = None
    failed = fates.failed if fates else ~np.isnan(left)
    rows.refuse_first(
        table, failed & present & np.isnan(left), "a failed part needs its date", pair.returned, "Fill it in."
    )
    clock = DateClock(table, pair.entered)
    end = _end(clock, options, float(np.nanmax([entered, left])))
    ages = (np.where(np.isnan(left), np.maximum(end, entered), left) - entered) / DAY
    lives = Lives(
        ages,
        column=pair.returned,
        counts=rows.group_sizes(table, options),
        failed=failed,
        running=fates.running if fates else ~failed,
        last_good=ages,
        entry=(entered - end) / DAY,
        names=rows.names_of_rows(table, units, has_groups=rows.count_column(table, options) is not None),
        end_date=as_datetime(end),
    ).with_rows(present)
    table.findings.note(f"Each row is a part that fails once. Its age counts from '{pair.entered}'.")
    if options.start is not None:
        first = (clock.instant(options.start, "start") - end) / DAY
        lives = _without(table, lives, lives.entry < first, f"that entered service before {options.start}")
    last = 1 - 1e-6 if end % DAY == 0 else 0.0  # a date as the end includes that day
    lives = _without(table, lives, lives.entry > last, f"that entered service after {clock.text(end)}")
    is_later = lives.entry + lives.ages > last + 1e-9
    cut = lives.cut_at(np.where(is_later, np.maximum(-lives.entry, 0), lives.ages))
    if later := lives.failures - cut.failures:
        table.findings.left_out.append(f"{counted(later, 'failure')} after {clock.text(end)}")
    return cut


def _end(clock: DateClock, options: RecordOptions, latest: float) -> float:
    if options.end is not None:
        return clock.instant(options.end, "end")
    clock.table.findings.note(
        f"The record ends on its latest date, {clock.text(latest)}. If it is later, set ", Option("end"), "."
    )
    return latest


def _without(table: Columns, lives: Lives, dropped: Array, reason: str) -> Lives:
    if dropped.all():
        raise InputError(
            f"{table.name}: there are only parts {reason}. Correct ", Option("start"), " or ", Option("end"), "."
        )
    if dropped.any():
        table.findings.left_out.append(f"{counted(int(lives.counts[dropped].sum()), 'part')} {reason}")
    return lives.with_rows(~dropped)


def note_if_possible(table: Columns, options: RecordOptions, pair: DatePair) -> None:
    """Suggests `kind: lives` if the headers name entry and return. If every part came back, only the user can tell."""
    is_named = life_words.ENTERED.found_in(pair.entered) and life_words.RETURNED.found_in(pair.returned)
    if is_named and not rows.repeats_a_unit(table, options) and not life_words.ENTERED.found_in(pair.returned):
        reason = f"If each row is a part that lived from '{pair.entered}' to '{pair.returned}', set "
        table.findings.note(reason, Advice(kind="lives"), ", and add the parts that are still running.")
