"""Signs that a row of a log is not one failure at one moment.

An option is suggested only where the values show that it would be accepted, and would have the stated effect.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from relicli.importing import evidence, history, vocabulary
from relicli.importing.history import History
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.spacing import coarsest_calendar
from relicli.reading.columns import Columns
from relicli.reading.dates import period_named
from relicli.reading.numbers import to_numbers
from relicli.records.calendar import DAY
from relicli.support import limits
from relicli.support.advice import Advice, Option, Value
from relicli.support.arrays import Array
from relicli.support.wording import counted

HOUR = DAY / 24
# Rows that closely follow another look like duplicates if all three of these limits are met.
CLOSE_SHARE = 0.15  # their least share of the gaps; fewer duplicates hardly move the answer
CLOSE_RATIO = 2.5  # the least ratio of their number to that expected of a Poisson process
CHANCE = 0.002  # the Poisson probability of their number must be below this
SAME_ORDER_SHARE = 0.8  # of the rows that merging would remove must repeat an order's number
USUAL_QUANTITY = 3  # the largest median of a column that is taken, by its values, for failures per row
DOWNTIME_SHARE = 0.05  # downtime gets a warning above this share of the time between failures
RESTORED_SHARE = 0.75  # of the failures must have a time of restoration that comes before the next failure


@dataclass(frozen=True)
class RowChecks:
    table: Columns
    options: RecordOptions
    roles: Roles
    found: History

    def run(self) -> None:
        options = self.options
        if options.count is None:
            for column in self.roles.spare:
                self._quantities(column)
        if not self.roles.is_log or len(self.found) == 0:
            return
        if options.restored is None and options.per is None:
            for column in self.roles.spare:
                self._downtime(column)
        if options.merge is None and options.count is None:
            self._doubles()
        if options.per is None:
            self._coarse_dates()

    def _advice(self, removes: int | None = None, **options: Value) -> Advice:
        """Advice that also names the value column, if the new option might cause another column to be chosen."""
        if self.roles.has_rival:
            options = {"column": self.table.reference(self.roles.value), **options}
        return Advice(removes=removes, **options)

    def _quantities(self, column: str) -> None:
        """A row may stand for several failures. Under a header that does not name them, the values must start at 1."""
        table = self.table
        is_named = vocabulary.QUANTITY.found_in(column) or vocabulary.names_counts(column)
        if not is_named or table.type_of(column) != "number" or vocabulary.CUMULATIVE.found_in(column):
            return
        values = evidence.head(table, column)
        is_plain = vocabulary.QUANTITY.match(column) or vocabulary.names_failure_counts(column)
        is_running = evidence.numbers_rows(table, column, in_fleet=True) and not vocabulary.QUANTITY.found_in(column)
        if is_running or not (
            is_plain or (np.nanmin(values, initial=2) == 1 and np.nanmedian(values) <= USUAL_QUANTITY)
        ):
            return
        if not evidence.is_whole(table, column) or not (values > 1).any() or (values < 0).any():
            return
        values = np.array(to_numbers(table.cells[column], "point"), dtype=float)[self.found.rows]
        problem = f"Each row was counted as one failure, but '{column}' goes up to {np.nanmax([1, *values]):.10g}."
        if np.isnan(values).any() or (values % 1).any() or values.sum() > limits.ROWS:
            table.findings.warn(
                f"{problem} If it counts failures, correct or fill its cells and set ", Option("count"), "."
            )
        else:
            advice = self._advice(count=table.reference(column))
            table.findings.warn(f"{problem} If a row stands for that many, set ", advice, ".")

    def _downtime(self, column: str) -> None:
        """Warns if the column looks like dates of restoration, and the downtime that they imply is not negligible."""
        if self.table.type_of(column) != "date" or not _names_restoration(column, self.roles.value):
            return
        # The first rows are judged first, which spares most large logs the reading of a second column of dates.
        first = self.found.take(np.arange(min(len(self.found), evidence.HEAD)))
        if self._share_down(column, first) <= DOWNTIME_SHARE:
            return
        share = self._share_down(column, self.found)
        if share > DOWNTIME_SHARE:
            self.table.findings.warn(
                f"{share:.0%} of the time between failures passes before '{column}'. "
                "If the unit was down until then, set ",
                self._advice(restored=self.table.reference(column)),
                ".",
            )

    def _share_down(self, column: str, found: History) -> float:
        """Downtime as a share of the time between failures; 0 if the dates cannot be those of restoration."""
        restored = evidence.dates_at(self.table, column, found.rows)
        if restored is None or (restored < found.times - DAY).any():
            return 0.0
        has_next = found.follows_in_unit()[1:]
        outages = (restored - found.times)[:-1][has_next]
        gaps = np.diff(found.times)[has_next]
        if gaps.sum() == 0 or np.mean(outages <= gaps) < RESTORED_SHARE:
            return 0.0
        return float(np.nansum(np.clip(outages, 0, gaps)) / gaps.sum())

    def _doubles(self) -> None:
        """Rows within an hour of each other, or on the same day if there are no hours, may be one failure."""
        found = self.found
        if coarsest_calendar(found.times):
            return
        if not self.table.purpose.infers and not (found.times % DAY).any():  # with `merge`, a spec reads the hours too
            found = _in_order(found, times=found.times + self._hours()[found.rows])
        close = found.follows_within(HOUR)
        count = int(close.sum())
        if count == 0 or not self._are_of_one_unit(found, close):
            return
        column, repeats = self._repeated_numbers(found, close)
        if _is_crowded(found, count) or len(repeats) >= SAME_ORDER_SHARE * count:
            how = "within an hour of another" if (found.times % DAY).any() else "on the day of another"
            self.table.findings.warn(
                f"Each row was counted as a failure, though {count:,} of the {len(found):,} came {how}. "
                "If such rows are one failure, set ",
                self._advice(merge="1h", removes=count),
                ".",
            )
        elif len(repeats):
            self.table.findings.note(
                f"{self.table.where(repeats[0])}: '{column}' is the same as in an earlier row. "
                f"Such rows were counted: {counted(len(repeats), 'failure')} in all."
            )

    def _hours(self) -> Array:
        column = evidence.time_of_day_beside(self.table, self.roles.value)
        return history.times_of_day(self.table, column) if column else np.zeros(len(self.table))

    def _are_of_one_unit(self, found: History, close: Array) -> bool:
        """In a fleet that was not declared, merging would join the failures of different units."""
        units = self.roles.likely_units
        if units is None:
            return True
        is_same_unit = np.diff(units.codes[found.rows], prepend=-1) == 0
        return bool(np.mean(is_same_unit[close]) >= SAME_ORDER_SHARE)

    def _repeated_numbers(self, found: History, close: Array) -> tuple[str | None, Array]:
        """A column that gives each failure a number of its own, and the close rows that repeat their number."""
        later = found.rows[close]
        earlier = found.rows[np.flatnonzero(close) - 1]
        for column in self.roles.spare:
            if evidence.is_identifier(self.table, column) and not vocabulary.names_unit(column):
                texts = self.table.text(column)
                repeats = [b for a, b in zip(earlier.tolist(), later.tolist()) if texts[a] and texts[a] == texts[b]]
                if repeats and len(set(texts)) >= 0.9 * (len(found) - len(repeats)):
                    return column, np.array(repeats)
        return None, later[:0]

    def _coarse_dates(self) -> None:
        table = self.table
        column = self.roles.value
        calendar = coarsest_calendar(self.found.times)
        is_written_so = table.coding(column) or column == table.joined or period_named(str(table.sample(column)[0]))
        if calendar and (is_written_so or (np.diff(self.found.times) == 0).any()):
            problem = f"'{column}' gives only the {calendar.per} of each failure, which was dated to its first day."
            table.findings.warn(f"{problem} To count the failures instead, set ", self._advice(per=calendar.per), ".")


def _names_restoration(header: str, failure_header: str) -> bool:
    """A ticket that is closed weeks after it was opened says nothing of downtime. An outage that is resolved does."""
    if any(words.found_in(header) for words in (vocabulary.REPORTED_AT, vocabulary.BEGAN_AT, vocabulary.IN_SERVICE_AT)):
        return False
    if vocabulary.RESOLVED_AT.found_in(header):
        return vocabulary.FAILED_AT.found_in(failure_header) or vocabulary.BEGAN_AT.found_in(failure_header)
    return vocabulary.RESTORED_AT.found_in(header) and not vocabulary.PAPERWORK_AT.found_in(header)


def _in_order(found: History, times: Array) -> History:
    return replace(found, times=times).take(np.lexsort((times, found.units)))


def _is_crowded(found: History, close: int) -> bool:
    """Whether far more rows are close to another than a Poisson process at each unit's rate would give."""
    follows = found.follows_in_unit()[1:]
    gaps = np.diff(found.times)[follows]
    if len(gaps) < 2 or gaps.sum() == 0:
        return False
    # Failures are reported in working hours, which makes an hour as crowded as four.
    reach = 4 * HOUR if (found.times % DAY).any() else 0.7 * DAY
    units = found.units[1:][follows]
    mean_gaps = np.bincount(units, gaps)[units] / np.bincount(units)[units]
    expected = float(-np.expm1(-reach / np.maximum(mean_gaps, gaps.mean() / 10)).sum())
    if close < max(CLOSE_SHARE * len(gaps), CLOSE_RATIO * expected):
        return False
    log_probability = close * math.log(expected) - expected - math.lgamma(close + 1)
    return log_probability < math.log(CHANCE)
