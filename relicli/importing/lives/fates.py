"""Reads the status column of life data. A part's fate is one of: failed, still running, or removed unfailed.

Running and removed parts are both right-censored, but only the running ones can still fail.
"""

from dataclasses import dataclass

from relicli.importing import evidence, vocabulary
from relicli.importing.lives import vocabulary as life_words
from relicli.importing.options import RecordOptions
from relicli.importing.selection import either, matching
from relicli.importing.status_rules import is_code
from relicli.reading.columns import Columns
from relicli.support.advice import Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.rules import first_answer
from relicli.support.wording import comma_list


@dataclass(frozen=True)
class Fates:
    """The name of the status column, and two boolean masks over the rows."""

    column: str
    failed: Array
    running: Array  # a row that is neither was removed


def find_fates(table: Columns, options: RecordOptions, spare: list[str]) -> Fates | None:
    """The fates from the first column that can be read as a status, or None if none can.

    The candidates are the column that `options.status` names, or else `spare`: the columns with no other role.
    `options.failure` lists the values that mean a failure. Without it, `_RULES` infer them.
    """
    names = [table.find(options.status)] if options.status else spare
    if options.failure is not None:
        names = names if options.status else [name for name in spare if may_be_status(table, name)]
        if len(names) != 1:
            problem = (Option("failure"), " names values of a column. Set ", Option("status"), " to that column.")
            raise InputError(f"{table.name}: ", *problem)
        failures = matching(table, names[0], options.failure, "failure")
        if not failures:
            choices = comma_list(filter(None, table.labels(names[0]).names))
            problem_text = f"{table.name}: no row has {options.failure} in '{names[0]}'. Set "
            raise InputError(problem_text, Option("failure"), f" to some of: {choices}.")
        return _fates(table, names[0], failures)
    for name in names:
        values = evidence.categories(table, name)
        inferred = first_answer(_RULES, name, values, bool(options.status)) if any(values) else None
        if inferred is not None:
            return _fates(table, name, inferred)
    return None


def may_be_status(table: Columns, name: str) -> bool:
    """Whether the column is categorical, and has the header of a status or a value such as "running"."""
    values = evidence.categories(table, name)
    names_flag = any(words.match(name) for words in (vocabulary.FAILED_FLAG, vocabulary.SURVIVED_FLAG))
    return bool(values) and (names_flag or vocabulary.STATUS.found_in(name) or any(map(_means_running, values)))


def refuse_unknown_status(table: Columns, options: RecordOptions, spare: list[str]) -> None:
    """Raises if a column looks like a status although `find_fates` could not read it.

    Without a status every part counts as failed, which underestimates the lives if some are censored.
    """
    names = [table.find(options.status)] if options.status else [name for name in spare if may_be_status(table, name)]
    if names:
        values = either(table.labels(names[0]).names)
        problem = f"{table.name}: '{names[0]}' holds {values}, which does not tell the failed parts. Set "
        raise InputError(problem, Option("status"), " to it, and ", Option("failure"), " to the values that mean one.")


def _fates(table: Columns, column: str, failures: list[str]) -> Fates:
    labels = table.labels(column)
    failed = labels.rows_of(failures)
    removed = labels.rows_of(list(filter(life_words.REMOVED.match, labels.names)))
    return Fates(column, failed, ~failed & ~removed)


def _means_running(value: str) -> bool:
    return life_words.RUNNING.match(value) or vocabulary.CENSORED.match(value)


def means_failed(value: str) -> bool:
    """A remark in parentheses is ignored, as in "failed (bearing)"."""
    word = value.partition("(")[0]
    return vocabulary.FAILED.match(word) or life_words.FAILED.match(word)


def _are_yes_or_no(values: list[str]) -> bool:
    """Blanks are allowed. "-1" is excluded by name, since word matching drops its sign and would read it as yes."""
    return (
        all(vocabulary.YES.match(value) or vocabulary.NO.match(value) for value in values if value)
        and "-1" not in values
    )


# Each rule takes a column's header and its distinct values, and `is_named`: whether the user named it as the status.
# It returns the values that mean a failure, or None if it does not apply.


def _flag_of_survival(name: str, values: list[str], is_named: bool) -> list[str] | None:
    """A yes/no column with a header such as "censored": every value but yes is a failure."""
    if vocabulary.SURVIVED_FLAG.match(name) and _are_yes_or_no(values):
        return [value for value in values if not vocabulary.YES.match(value)]
    return None


def _words(name: str, values: list[str], is_named: bool) -> list[str] | None:
    """Every value is a word such as "failed", "running" or "removed".

    Single letters and blanks are ambiguous, so they are accepted only in a column that is known to be a status.
    """
    filled = [value for value in values if value]
    failed = list(filter(means_failed, filled))
    others = [value for value in filled if value not in failed]
    if not all(_means_running(value) or life_words.REMOVED.match(value) for value in others):
        return None
    names_status = is_named or vocabulary.STATUS.found_in(name) or vocabulary.FAILED_FLAG.match(name)
    are_whole_words = all(len(value) > 1 for value in filled) and "" not in values
    return failed if names_status or are_whole_words else None


def _flag_of_failure(name: str, values: list[str], is_named: bool) -> list[str] | None:
    """A yes/no column with a header such as "failed", "event" or "status": yes is a failure.

    A header with "cens" is not guessed, since 1 means censored in some textbooks and failed in others.
    """
    names_flag = vocabulary.FAILED_FLAG.match(name) or life_words.FAILED.match(name)
    names_status = (is_named or vocabulary.STATUS.found_in(name)) and "cens" not in name.lower()
    if (names_flag or names_status) and _are_yes_or_no(values):
        return list(filter(vocabulary.YES.match, values))
    return None


def _failure_modes(name: str, values: list[str], is_named: bool) -> list[str] | None:
    """If some values are "censored" or "suspended", the others are failure modes, unless they are codes or prose."""
    survived = [value for value in values if vocabulary.CENSORED.match(value) or value.lower() == "suspended"]
    others = [value for value in values if value not in survived and not life_words.REMOVED.match(value)]
    are_modes = all(value and not is_code(value) and not vocabulary.WORKFLOW.match(value) for value in others)
    if survived and are_modes and not vocabulary.PROSE.found_in(name):
        return [value for value in others if not _means_running(value)]
    return None


_RULES = (_flag_of_survival, _words, _flag_of_failure, _failure_modes)
