"""A column of numbers: what kind of record it is, and which way its rows run."""

from dataclasses import dataclass

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.kind import MEANINGS, Numbers, guess_kind
from relicli.importing.logs import Log
from relicli.importing.options import RecordOptions
from relicli.importing.periods import Periods
from relicli.importing.roles import Roles
from relicli.importing.selection import Units
from relicli.importing.status import Status, find_status
from relicli.importing.status_rules import is_flag
from relicli.reading.columns import Columns
from relicli.records.fleet import Fleet
from relicli.support.advice import Advice, Message, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError

FALLS = 3  # without dates, the fewest steps that can show cumulative times to be listed newest first


@dataclass
class Measure:
    table: Columns
    options: RecordOptions
    roles: Roles
    units: Units

    def __post_init__(self) -> None:
        self.values = self.table.numbers(self.roles.value)
        self.grouping = self.roles.likely_units or self.units

    def read(self) -> Fleet:
        table = self.table
        options = self.options
        kind: str | None = options.kind
        status = None
        if kind is None and (table.purpose.infers or options.row_keys):
            kind, status = self._guessed()
        elif kind is None:
            kind = "counts" if options.per else "series"
            self._tell_unused_flags()
        if kind in ("times", "gaps"):
            return self._failures(kind, status)
        if options.row_keys:
            raise self._misfit(options.row_keys[0], "goes with a row for each failure", kind)
        if options.per and kind == "series":
            raise self._misfit("per", "adds up counts", kind)
        return Periods(table, options, self.roles, self.units, kind).read(self.values)

    def _misfit(self, key: str, use: str, kind: str) -> InputError:
        problem = f" {use}, but '{self.roles.value}' holds {MEANINGS[kind]}."
        repair = Message(" Leave it out, or set another ", Option("kind"), ".")
        return InputError(f"{self.table.name}: ", Option(key), problem, repair)

    def _failures(self, kind: str, status: Status | None) -> Fleet:
        table = self.table
        options = self.options
        roles = self.roles
        if options.per:
            raise self._misfit("per", "counts dated failures", kind)
        if options.restored and kind == "gaps":
            raise self._misfit("restored", "goes with dates or times", kind)
        if kind == "times" and vocabulary.names_counts(roles.value) and roles.date:
            problem = f"'{roles.value}' was read as times, but looks like a running total."
            table.findings.warn(f"{problem} If so, set ", Option("kind"), " to totals.")
        order = self._order(kind)
        if order[0] != 0:
            table.findings.note("The rows were newest first, and were read from the last.")
        log = Log(table, options, roles, self.units)
        return log.of_numbers(kind, self.values, status or self._status(kind, order), order)

    def _tell_unused_flags(self) -> None:
        for name in self.roles.spare:
            if is_flag(self.table, name) and len(evidence.categories(self.table, name)) > 1:
                self.table.findings.warn(
                    f"'{name}' may say which rows are failures, but a plain series uses them all. Set ",
                    Option("kind"),
                    " to times or gaps if it does, or to series.",
                )

    def _order(self, kind: str | None) -> Array:
        """The rows as they stand, or from the last if they are plainly newest first. Times are never sorted."""
        table = self.table
        rows = np.arange(len(table))
        is_cumulative = kind == "times" or (kind is None and vocabulary.METER.found_in(self.roles.value))
        if is_cumulative:
            is_long = self.roles.date is not None or len(table) - len(self.grouping) >= FALLS
            is_newest_first = is_long and evidence.only_rise(self.grouping.steps(self.values, rows[::-1]))
        elif self.roles.date:
            is_newest_first = evidence.is_newest_first(table, self.roles.date, self.grouping)
        else:
            is_newest_first = any(evidence.counts_down(table, name) for name in self.roles.spare)
        return rows[::-1] if is_newest_first else rows

    def _status(self, kind: str | None, order: Array) -> Status:
        if kind is None and not vocabulary.GAPS.found_in(self.roles.value):
            # Cumulative times fall at most once in a unit: where the row that ends it stands first.
            kind = "times" if (self.grouping.steps(self.values, order) < 0).sum() <= len(self.grouping) else "gaps"
        places = self.values if kind == "times" else np.argsort(order).astype(float)
        return find_status(self.table, self.options, self.roles.spare, self.grouping, places, is_dated=False)

    def _guessed(self) -> tuple[str, Status | None]:
        table = self.table
        options = self.options
        roles = self.roles
        has_periods = roles.date is not None and evidence.is_periodic(table, roles.date, self.grouping)
        periodic = bool(roles.counter or options.per or options.exposure or has_periods)
        order = self._order(None)
        if has_periods:
            order = np.argsort(table.dates(str(roles.date)).shown, kind="stable")
        elif roles.counter and evidence.counts_down(table, roles.counter):
            order = np.arange(len(table))[::-1]
        rows = order[~np.isnan(self.values[order])]
        of_failures = bool(options.row_keys)
        status = None
        if of_failures or not (periodic or vocabulary.names_counts(roles.value)):
            status = self._status(None, order)
            rows = rows[status.failed[rows]]
            of_failures = of_failures or status.column is not None
        steps = self.grouping.steps(self.values, rows)
        kind = guess_kind(Numbers(table, roles.value, self.values[rows], steps, roles.date, periodic, of_failures))
        taken = f"Took '{roles.value}' as {MEANINGS[kind]}. If it is not, set "
        may_be_lives = kind in ("gaps", "times") and len(rows) == len(table) and len(self.grouping) in (1, len(table))
        if may_be_lives and not (roles.date or options.row_keys or options.start or options.period):
            table.findings.note(taken, Option("kind"), "; for parts that fail once, ", Advice(kind="lives"), ".")
        else:
            table.findings.note(taken, Option("kind"), ".")
        return kind, status
