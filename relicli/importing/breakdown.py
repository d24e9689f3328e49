"""Breaks the counted rows down by type, result or status, so that the user can spot rows that are not failures.

The breakdown is a note. Where known words show that some rows are no failures, it becomes a warning.
"""

from dataclasses import dataclass

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.history import History
from relicli.importing.options import RecordOptions
from relicli.importing.selection import conditions_of, either, short_name, where_advice
from relicli.reading.columns import Columns
from relicli.reading.words import Words
from relicli.support.advice import Message
from relicli.support.arrays import Array
from relicli.support.rules import first_answer
from relicli.support.wording import comma_list

MOST_COLUMNS = 2  # notes are added until this many columns are broken down; warnings have no limit
FEW_VALUES = 8  # a column with more looks like a type only by its header
REPEATING = 0.75  # a type has fewer different values than this share of the failures
FEWEST_KEPT = 3  # failures; advice that leaves fewer gives no forecast
SHOWN_VALUES = 5
# Why a column looks like a type, from the weakest reason to the strongest.
NOT_AT_ALL, BY_VALUES, BY_HEADER, BY_WHERE, AS_WORK_TYPE = range(5)
_SHIFT = Words("am pm day night noon evening shift")


@dataclass(frozen=True)
class Category:
    """A column with few different values."""

    name: str
    failures: dict[str, int]  # for each value, the commonest first
    is_text: bool
    describes_units: bool  # each unit of a fleet has one value, as with a site or a duty
    was_filtered: bool  # `where` names the column
    was_chosen: bool  # the user listed its values that are failures

    @property
    def names_work_type(self) -> bool:
        return vocabulary.WORK_TYPE.found_in(self.name)

    @property
    def names_type_or_status(self) -> bool:
        return self.names_work_type or vocabulary.CATEGORY.found_in(self.name) or vocabulary.STATUS.found_in(self.name)

    @property
    def names_category(self) -> bool:
        """Whether the header classifies the row. Under "failure type", "lubrication" is a cause, not planned work."""
        is_about_failure = vocabulary.FAILED_AT.found_in(self.name.lower().replace("event", ""))
        return self.names_type_or_status and not is_about_failure


def break_down(table: Columns, options: RecordOptions, spare: list[str], found: History) -> dict[str, dict[str, int]]:
    """Notes or warns of the failures by each column that looks most like a type, and returns those counts."""
    categories = sorted(_categories(table, options, spare, found), key=_likeness, reverse=True)
    shown = []
    warned = np.zeros(len(table), dtype=bool)
    for category in categories:
        suspects = [] if category.was_chosen else _no_failures(category)
        rows = table.labels(category.name).rows_of(suspects)
        # Warn only if some rows are new: a description column often marks the same rows as a type column.
        if len(category.failures) > 1 and (rows & ~warned)[found.rows].any():
            table.findings.warn(_as_warning(table, options, category, suspects))
            warned |= rows
            shown.append(category)
    notes = []
    for category in categories:
        is_wanted = len(shown) < MOST_COLUMNS and _likeness(category)[0] >= (BY_HEADER if shown else BY_VALUES)
        if is_wanted and not any(_group_alike(table, category, other, found.rows) for other in shown):
            notes.append(_as_note(table, options, category, advises=not shown))
            shown.append(category)
    table.findings.notes[:0] = notes  # first, to stand under the chart
    return {category.name: category.failures for category in shown}


def _categories(table: Columns, options: RecordOptions, spare: list[str], found: History) -> list[Category]:
    conditions = conditions_of(table, options)
    categories = []
    for name in spare:
        if vocabulary.names_unit(name) or vocabulary.names_period(name) or not evidence.categories(table, name):
            continue
        labels = table.labels(name)
        counts = np.bincount(labels.codes[found.rows], found.quantities, len(labels.names))
        order = np.argsort(-counts, kind="stable")
        own = [condition for condition in conditions if condition.column == name]
        category = Category(
            name,
            failures={labels.names[code]: int(counts[code]) for code in order if counts[code]},
            is_text=table.type_of(name) == "text",
            describes_units=_is_constant_in_units(labels.codes[found.rows], found),
            was_filtered=bool(own),
            was_chosen=any(condition.keeps for condition in own),
        )
        if len(category.failures) > 1 or (category.failures and category.was_filtered):
            categories.append(category)
    return categories


def _is_constant_in_units(codes: Array, found: History) -> bool:
    follows = found.follows_in_unit()[1:]
    return bool(follows.any() and not np.diff(codes)[follows].any())


def _likeness(category: Category) -> tuple[int, bool, int]:
    """How much a column looks like a type, result or status. Ties go to words over codes, then to fewer values."""
    counts = category.failures.values()
    has_few_values = len(counts) <= min(FEW_VALUES, sum(counts) / 2)
    tells_what_failed = vocabulary.PROSE.found_in(category.name)
    if len(counts) > REPEATING * sum(counts):  # such as the number of a "work order"
        score = NOT_AT_ALL
    elif category.names_work_type:
        score = AS_WORK_TYPE
    elif category.was_filtered:
        score = BY_WHERE
    elif category.describes_units:
        score = NOT_AT_ALL
    elif category.names_type_or_status:
        score = BY_HEADER
    elif category.is_text and has_few_values and not tells_what_failed:
        score = BY_VALUES
    else:
        score = NOT_AT_ALL
    return score, category.is_text and not vocabulary.names_identifier(category.name), -len(counts)


def _group_alike(table: Columns, first: Category, second: Category, rows: Array) -> bool:
    """Whether two columns divide the rows into the same groups, as a type and its code do."""
    codes = table.labels(first.name).codes[rows]
    pairs = table.labels(second.name).codes[rows] * (codes.max() + 1) + codes
    return len(first.failures) == len(second.failures) == len(np.unique(pairs))


def _counts_text(category: Category) -> str:
    counts = [f"{short_name(value, 24)} {count:,}" for value, count in category.failures.items()]
    return f"Counted, by '{category.name}': {comma_list(counts, SHOWN_VALUES)}."


def _as_note(table: Columns, options: RecordOptions, category: Category, advises: bool) -> Message:
    values = [value for value, count in category.failures.items() if count >= FEWEST_KEPT]
    if not advises or not values or len(category.failures) == 1:
        return Message(_counts_text(category))
    # As an example, the likeliest failure. In most languages, the words for planned work begin with a P.
    value = max(values, key=lambda value: (_names_a_failure(value), value[:1].upper() not in "P"))
    others = sum(category.failures.values()) - category.failures[value]
    advice = where_advice(table, options, category.name, [value], keeps=True, removes=others)
    return Message(f"{_counts_text(category)} To keep one, set ", advice, ".")


def _as_warning(table: Columns, options: RecordOptions, category: Category, suspects: list[str]) -> Message:
    if len(suspects) == len(category.failures):  # such as PM01 and PM02, of which one is the code for repairs
        return _as_note(table, options, category, advises=True)
    count = sum(category.failures[value] for value in suspects)
    return Message(
        f"{_counts_text(category)} {either(suspects)} may be no failure. To leave out {count:,}, set ",
        where_advice(table, options, category.name, suspects, keeps=False, removes=count),
        ".",
    )


def _names_a_failure(value: str) -> bool:
    return vocabulary.CORRECTIVE.found_in(value) or vocabulary.FAILED.found_in(value)


def _no_failures(category: Category) -> list[str]:
    suspects = [value for value in category.failures if first_answer(_IS_NO_FAILURE, category, value)]
    return suspects if len(suspects) < len(category.failures) or category.names_category else []


# Each rule decides whether a value marks rows that are no failures. The first that applies wins.


def _denies_a_failure(category: Category, value: str) -> bool | None:
    """A short value that negates a word for failure, such as "no fault found", marks no failure."""
    is_denied = vocabulary.NEGATION.found_in(value) and vocabulary.OF_FAILURES.found_in(value)
    return True if is_denied and len(value.split()) <= 4 else None


def _is_a_failure(category: Category, value: str) -> bool | None:
    """A word for failure outweighs the rest, as in "failed during planned test"."""
    return False if _names_a_failure(value) else None


def _is_the_afternoon(category: Category, value: str) -> bool | None:
    """PM is a shift where the other values are shifts too."""
    are_shifts = all(_SHIFT.match(value) for value in category.failures if value)
    return False if (are_shifts and not category.names_work_type) or _SHIFT.found_in(category.name) else None


def _is_planned_work(category: Category, value: str) -> bool | None:
    """Outside a column of categories, planned work has a standard text: short, or repeated."""
    is_standard = category.names_category or category.failures[value] > 1 or len(value.split()) <= 2
    return True if is_standard and vocabulary.PLANNED.found_in(value) else None


def _is_flagged_as_planned(category: Category, value: str) -> bool | None:
    """A yes under a header such as "planned" marks planned work."""
    return True if vocabulary.PLANNED.match(category.name) and vocabulary.YES.match(value) else None


def _is_other_work(category: Category, value: str) -> bool | None:
    """An inspection, a task or a cancelled order. Only under a type of work may the word stand among others."""
    if category.names_work_type:
        return vocabulary.NO_FAILURE.found_in(value)
    return category.names_category and vocabulary.NO_FAILURE.match(value)


_IS_NO_FAILURE = (
    _denies_a_failure,
    _is_a_failure,
    _is_the_afternoon,
    _is_planned_work,
    _is_flagged_as_planned,
    _is_other_work,
)
