"""Whether a column tells failures from times survived: by its header, its values, and where those stand."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.selection import Units, either
from relicli.reading.columns import Columns
from relicli.reading.numbers import is_missing
from relicli.support.advice import Advice, Message
from relicli.support.arrays import Array
from relicli.support.rules import first_answer

# These mark the end of observation even among free remarks. "Scrapped" or "suspension" there describes a failure.
END_MARKS = frozenset(
    {"end", "ende", "fin", "fim", "censored", "suspended", "end of observation", "end of test", "end of record"}
)


def is_flag(table: Columns, column: str) -> bool:
    """Two values at most, as 0 and 1, under a header that speaks of failing or surviving."""
    names_flag = vocabulary.FAILED_FLAG.match(column) or vocabulary.SURVIVED_FLAG.match(column)
    if not (names_flag or vocabulary.STATUS.found_in(column)):
        return False
    values = [value for value in evidence.categories(table, column) if value]
    return 0 < len(values) <= 2 and all(map(is_code, values))


def is_code(value: str) -> bool:
    return _is_yes_or_no(value) or value in ("2", "2.0", "-1")


def _is_yes_or_no(value: str) -> bool:
    return not value.startswith("-") and (vocabulary.YES.match(value) or vocabulary.NO.match(value))


@dataclass(frozen=True)
class Meaning:
    """The values of a status column that are no failures."""

    survived: list[str]
    opens: list[str] = field(default_factory=list)


class _SortedValues(NamedTuple):
    failed: list[str]
    opens: list[str]
    censored: list[str]  # mean nothing else, wherever they stand
    ended: list[str]  # such as "suspended", which a work order may also be
    running: list[str]  # such as "S" and "ok", which mean something only beside a word for failure
    others: list[str]

    @property
    def survived(self) -> list[str]:
        return [*self.censored, *self.ended, *self.running]


@dataclass
class StatusColumn:
    """The evidence about one column that may be a status."""

    table: Columns
    name: str
    units: Units
    places: Array  # for each row, a key that orders its unit's rows in time
    is_dated: bool  # beside dates, a "status" is mostly that of a work order
    is_named: bool  # the user named the column, though not its values

    @cached_property
    def values(self) -> list[str]:
        return evidence.categories(self.table, self.name)

    @property
    def names_status(self) -> bool:
        return self.is_named or vocabulary.STATUS.found_in(self.name)

    @property
    def names_prose(self) -> bool:
        return vocabulary.PROSE.found_in(self.name) and not self.names_status

    @cached_property
    def is_yes_or_no(self) -> bool:
        filled = [value for value in self.values if value]
        varies = len(self.values) > 1 or is_flag(self.table, self.name)
        return bool(filled) and all(map(_is_yes_or_no, filled)) and varies

    @property
    def yes(self) -> list[str]:
        return list(filter(vocabulary.YES.match, self.values))

    @property
    def no(self) -> list[str]:
        return [value for value in self.values if not vocabulary.YES.match(value)]

    @property
    def has_codes(self) -> bool:
        return 1 < len(self.values) <= 3 and all(is_code(value) for value in self.values if value)

    @cached_property
    def words(self) -> _SortedValues:
        kinds = (vocabulary.FAILED, vocabulary.STARTED, vocabulary.CENSORED, vocabulary.ENDED, vocabulary.RUNNING)
        failed, opens, censored, ended, running = (
            [value for value in self.values if kind.match(value.partition("(")[0])] for kind in kinds
        )
        running = running if failed else []
        known = [*failed, *opens, *censored, *ended, *running]
        others = [value for value in self.values if value not in known and not is_missing(value)]
        words = _SortedValues(failed, opens, censored, ended, running, others)
        if self.names_status or not (others or self.names_prose):
            return words
        # Among other categories, F and "suspension" are ordinary categories too, not statuses.
        ordinary = [value for value in known if len(value) == 1 or value.lower() == "suspension"]
        rest = _SortedValues(*([value for value in values if value not in ordinary] for values in words))
        return rest._replace(others=[*others, *sorted(ordinary)])

    @cached_property
    def closing(self) -> list[str]:
        """In a column of two values, any value that occurs exactly once in each unit, in its last row."""
        if len(self.values) != 2 or len(self.table) <= 3:
            return []
        return [value for value in self.values if self._stands_once_a_unit(value) and self.stands_last([value])]

    def _stands_once_a_unit(self, value: str) -> bool:
        units = self.units.codes[self.table.labels(self.name).rows_of([value])]
        return bool((np.bincount(units, minlength=len(self.units)) == 1).all())

    def stands_last(self, values: list[str]) -> bool:
        """Whether no other row of its unit comes after a row with one of these values."""
        return self._is_at_edge(values, self.places)

    def stands_first(self, values: list[str]) -> bool:
        return self._is_at_edge(values, -self.places)

    def _is_at_edge(self, values: list[str], places: Array) -> bool:
        marked = self.table.labels(self.name).rows_of(values)
        latest_other = self.units.greatest(places, np.flatnonzero(~marked))
        return not (places[marked] < latest_other[self.units.codes[marked]]).any()

    def question(self, reason: str, failures: list[str]) -> Message:
        advice = Advice(status=self.table.reference(self.name), failure=",".join(failures))
        return Message(f"{reason} If the failures are the rows with {either(failures)}, set ", advice, ".")


def _flag_of_survival(column: StatusColumn) -> Meaning | None:
    """Under a header such as "censored", 1 or yes marks a time survived."""
    return Meaning(column.yes) if column.is_yes_or_no and vocabulary.SURVIVED_FLAG.match(column.name) else None


def _flag_of_failure(column: StatusColumn) -> Meaning | None:
    """Under a header such as "failed" or "event", 1 or yes marks a failure."""
    is_named = vocabulary.FAILED_FLAG.match(column.name) or (vocabulary.names_counts(column.name) and column.yes)
    return Meaning(column.no) if is_named and column.is_yes_or_no else None


def _flag_under_status(column: StatusColumn) -> Meaning | None:
    """Under "status", 1 is a failure, unless the order of the rows suggests otherwise. "cens" is coded both ways."""
    has_both = column.is_yes_or_no and column.yes and column.no
    if not (has_both and column.names_status) or "cens" in column.name.lower():
        return None
    if column.stands_last(column.no) or not (column.is_dated or column.stands_last(column.yes)):
        return Meaning(column.no)
    if column.table.purpose.stops_if_ambiguous:
        return None
    reason = f"'{column.name}' was read as {either(column.yes)} for a failure, {either(column.no)} for time survived."
    column.table.findings.warn(column.question(reason, column.yes))
    return Meaning(column.no)


def _only_status_words(column: StatusColumn) -> Meaning | None:
    """Every value is a word such as "failed", "censored" or "start"."""
    words = column.words
    if words.others or column.is_yes_or_no or not (words.survived or words.opens):
        return None
    are_letters = words.running and all(len(value) == 1 for value in words.failed)
    if are_letters and not column.names_status and not column.stands_last(words.running):
        return None  # F and S may be two models
    is_in_place = column.stands_last(words.ended) and column.stands_first(words.opens)
    return Meaning(words.survived, words.opens) if is_in_place or words.failed or not words.opens else None


def _marks_among_categories(column: StatusColumn) -> Meaning | None:
    """Words for a start or an end stand first or last in their units, and the other values are kinds of failure."""
    words = column.words
    marks = [*words.survived, *words.opens]
    if not (marks and words.others) or words.running:
        return None
    if not (column.stands_last(words.ended) and column.stands_first(words.opens)):
        return None
    is_plain = all(mark.lower() in END_MARKS or mark.lower() == "start" for mark in marks)
    if column.names_prose and not is_plain and column.table.purpose.stops_if_ambiguous:
        return None
    if (column.names_prose and not is_plain) or any(map(vocabulary.WORKFLOW.match, words.others)):
        reason = f"Rows where {column.name} is {either(marks)} were not counted, though they may be failures."
        column.table.findings.warn(column.question(reason, [*words.failed, *words.others]))
    elif words.failed and not column.names_prose:
        reason = f"Rows where {column.name} is {either(words.others)} counted as failures too."
        column.table.findings.warn(column.question(reason, words.failed))
    return Meaning(words.survived, words.opens)


def _end_among_remarks(column: StatusColumn) -> Meaning | None:
    """In free text, a cell that is just "end", in the last row of its unit, marks the end of observation."""
    table = column.table
    is_free_text = table.type_of(column.name) == "text" and (column.names_prose or not column.values)
    if not is_free_text or END_MARKS.isdisjoint(map(str.lower, table.text(column.name))):
        return None
    marks = [value for value in table.labels(column.name).names if value.lower() in END_MARKS]
    return Meaning(marks) if column.stands_last(marks) else None


_MEANINGS = (
    _flag_of_survival,
    _flag_of_failure,
    _flag_under_status,
    _only_status_words,
    _marks_among_categories,
    _end_among_remarks,
)


def meaning_of(column: StatusColumn) -> Meaning | None:
    return first_answer(_MEANINGS, column)


# The next rules find a column that may be a status, though nothing settles it. Each gives the likeliest failures.


def _some_values_name_failures(column: StatusColumn) -> list[str] | None:
    """Some values of a status column name failures and others do not, as with DOWN and UP under "state"."""
    failed = column.words.failed
    return failed if column.names_status and 0 < len(failed) < len(column.values) else None


def _marks_out_of_place(column: StatusColumn) -> list[str] | None:
    """A word for a start or an end, which the rules above did not accept."""
    words = column.words
    marks = words.ended or words.opens
    if marks and (column.names_status or column.stands_last(marks)):
        return [*words.failed, *words.others] or words.opens
    return None


def _two_values(column: StatusColumn) -> list[str] | None:
    """Two values, of which one closes each unit's record; or, without dates, two that may be life data's statuses."""
    words = column.words
    if len(column.values) != 2 or any(map(vocabulary.WORKFLOW.match, column.values)):
        return None
    marks_an_end = (words.failed or (column.has_codes and not column.is_dated)) and column.closing
    may_be_lives = not column.is_dated and (column.names_status or words.running)
    return (words.failed or _not_closing(column)) if marks_an_end or may_be_lives else None


def _not_closing(column: StatusColumn) -> list[str]:
    """The values that do not close a record. Where that tells nothing, the first serves as an example."""
    filled = [value for value in column.values if value]
    others = [value for value in filled if value not in column.closing]
    return others if others and column.closing else filled[:1]


def ask_if_status(column: StatusColumn) -> None:
    findings = column.table.findings
    reason = f"'{column.name}' holds {either(column.values)}, and may say which rows are failures."
    if column.has_codes and column.names_status:  # such as 1 and 2: counting every row is surely wrong
        question = column.question(f"{column.table.name}: {reason}", _not_closing(column))
        findings.stop_or_warn(question, instead="Every row was counted.")
    elif failures := first_answer((_some_values_name_failures, _marks_out_of_place, _two_values), column):
        findings.warn(column.question(f"Every row was counted, but {reason}", failures))
