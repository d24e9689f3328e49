"""Which column to forecast, where the user named none. The first rule of a list that applies decides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.importing.shape import opens_late
from relicli.importing.spacing import coarsest_calendar
from relicli.importing.status_rules import is_flag
from relicli.importing.survey import ColumnSurvey, failure_date, names_an_event
from relicli.reading.columns import Columns
from relicli.reading.numbers import is_duration
from relicli.support.advice import Advice, Option
from relicli.support.errors import InputError
from relicli.support.rules import first_answer
from relicli.support.wording import comma_list

QUIET_SHARE = 0.4  # a failure flag is read as a count per period if at least this share of its values is 0
SMALL_COUNT = 2  # a column with a value this small may count failures, though its header does not name them
_NAMES_KIND = {
    "gaps": vocabulary.GAPS.found_in,
    "times": lambda name: vocabulary.names_time(name) and not vocabulary.GAPS.found_in(name),
    "counts": lambda name: vocabulary.names_counts(name) and not vocabulary.CUMULATIVE.found_in(name),
    "totals": lambda name: vocabulary.names_counts(name) and vocabulary.CUMULATIVE.found_in(name),
}


def names_a_kind(header: str) -> bool:
    return any(names(header) for names in _NAMES_KIND.values())


@dataclass
class Candidates:
    """The evidence that the rules share. A measure is a column of numbers that could be forecast."""

    table: Columns
    options: RecordOptions
    survey: ColumnSurvey
    units: Units

    @property
    def is_about_failures(self) -> bool:
        """Whether failure data is expected, as in a forecast. If so, a log of dates is not read as a plain series."""
        return self.table.purpose.infers or bool(self.options.row_keys)

    @cached_property
    def dates(self) -> list[str]:
        in_use = [name for name in self.survey.dates if not vocabulary.IN_SERVICE_AT.found_in(name)]
        return in_use or self.survey.dates

    @cached_property
    def is_periodic(self) -> bool:
        has_even_dates = any(evidence.is_periodic(self.table, name, self.units) for name in self.dates)
        return has_even_dates or bool(self.survey.counters)

    @cached_property
    def measures(self) -> list[str]:
        survey = self.survey
        if survey.measures or (self.dates and not self.is_periodic):
            return survey.measures  # beside uneven dates, 1, 2, 3 number the failures, and 0 and 1 mark them
        named = [name for name in survey.last_resort if vocabulary.names_counts(name) or vocabulary.GAPS.found_in(name)]
        if named or not self.is_periodic:
            return named
        others = [*survey.identifiers, *survey.last_resort]
        return self.flags_of_periods or [name for name in others if _goes_up_and_down(self.table, name)]

    @cached_property
    def flags_of_periods(self) -> list[str]:
        """The 0/1 columns that mark periods with a failure. They have many zeros, where a censoring flag has few."""
        named = filter(vocabulary.FAILED_FLAG.match, self.survey.last_resort)
        flags = [name for name in named if is_flag(self.table, name)]
        return [name for name in flags if np.mean(evidence.head(self.table, name) == 0) >= QUIET_SHARE]

    @cached_property
    def counts(self) -> list[str]:
        return list(filter(vocabulary.names_counts, self.measures))

    @cached_property
    def counts_of_failures(self) -> list[str]:
        """The columns that count failures. Beside uneven dates, a count such as "n_blocks" only describes a failure.

        The header must name failures. Where an option or monthly dates suggest counts, small values will do.
        """
        if not self.counts:
            return []
        are_meant = self.options.per or self.options.missing != "refuse" or any(map(self._names_months, self.dates))
        return [
            name
            for name in self.counts
            if vocabulary.names_failure_counts(name)
            or (are_meant and (evidence.head(self.table, name) <= SMALL_COUNT).any())
        ]

    def _names_months(self, column: str) -> bool:
        moments = evidence.dates_at(self.table, column, evidence.first_units(self.units))
        return moments is not None and coarsest_calendar(moments[~np.isnan(moments)]) is not None

    @cached_property
    def gaps(self) -> list[str]:
        """The columns of times between failures. A bare "gap" or "interval" must agree with the dates to count."""
        named = filter(vocabulary.GAPS.found_in, self.measures)
        filled = [name for name in named if not np.isnan(evidence.head(self.table, name)).any()]
        return [
            name
            for name in filled
            if vocabulary.OF_FAILURES.found_in(name)
            or any(evidence.follows_dates(self.table, name, date, self.units) for date in self.dates)
        ]

    @cached_property
    def lists_documents(self) -> bool:
        """Whether the rows have numbers of their own, as orders and tickets do."""
        names = [name for name in self.survey.identifiers if name not in {*self.table.unnamed, *self.measures}]
        names = [name for name in names if not vocabulary.names_unit(name)]
        return any(not evidence.numbers_rows(self.table, name, in_fleet=False) for name in names)


def _goes_up_and_down(table: Columns, name: str) -> bool:
    """Whether the values both rise and fall. Beside even periods, such a "number" is a count, not an identifier."""
    is_label = vocabulary.names_unit(name) or vocabulary.names_period(name) or is_flag(table, name)
    if is_label or table.type_of(name) != "number":
        return False
    values = evidence.head(table, name)
    steps = np.diff(values)
    return bool((steps > 0).any() and (steps < 0).any() and np.nanmin(values) < evidence.SERIAL)


def choose_column(found: Candidates) -> str:
    table = found.table
    survey = found.survey
    if found.options.kind == "events":
        return failure_date(table, survey)
    if found.options.kind is None and found.dates:
        measures = first_answer(_BESIDE_DATES, found)
        if measures is None:
            _warn_of_unknown_measure(found)
        return _best_measure(found, measures) if measures else failure_date(table, survey)
    if found.measures:
        return _best_measure(found, found.measures)
    if found.dates and (found.options.per or not (survey.last_resort or survey.identifiers)):
        return failure_date(table, survey)
    return _last_resort(found)


# Beside dates, a rule gives the measures to choose from. An empty list means that each row is a failure.


def _in_a_spec(found: Candidates) -> list[str] | None:
    """A spec reads any numbers as a series. `per` counts the rows, unless the one measure is a count."""
    if found.is_about_failures:
        return None
    if found.options.per:
        return found.counts if len(found.measures) == 1 else []
    return found.measures


def _rows_are_said_to_be_failures(found: Candidates) -> list[str] | None:
    """An option such as `status` or `merge` leaves only the dates, or the gaps between them."""
    if not found.options.row_keys:
        return None
    return [] if found.options.restored else found.gaps


def _beside_even_periods(found: Candidates) -> list[str] | None:
    """Each row is a period. A busy log has a row for each day too, but its rows have numbers of their own."""
    if not found.is_periodic or found.options.per:
        return None
    return found.counts or found.flags_of_periods or ([] if found.lists_documents else found.measures)


def _list_of_documents(found: Candidates) -> list[str] | None:
    """Each order or ticket is a failure, and its numbers are details."""
    return [] if found.lists_documents else None


def _added_up_by_period(found: Candidates) -> list[str] | None:
    """`per` adds up counts where there are any, and otherwise rows."""
    if not found.options.per:
        return None
    if found.is_periodic:
        return found.counts or list(filter(vocabulary.QUANTITY.found_in, found.measures))
    return found.counts_of_failures


def _named_as_gaps_or_counts(found: Candidates) -> list[str] | None:
    """Headers that name gaps, or else counts of failures. A count that is always 1 adds nothing to the dates."""
    counts = [name for name in found.counts_of_failures if (evidence.head(found.table, name) != 1).any()]
    return found.gaps or counts or None


def _own_clock(found: Candidates) -> list[str] | None:
    """Hours or miles that rise from zero with the failures. For a fleet's odometers, the dates are the common clock."""
    if len(found.measures) != 1:
        return None
    name = found.measures[0]
    if not vocabulary.names_time(name) or (len(found.units) > 1 and vocabulary.METER.found_in(name)):
        return None
    values = evidence.head(found.table, name)
    rises = evidence.only_rise(found.units.steps(values, np.arange(len(values))))
    return [name] if rises and not opens_late(values, name) else None


_BESIDE_DATES = (
    _in_a_spec,
    _rows_are_said_to_be_failures,
    _beside_even_periods,
    _list_of_documents,
    _added_up_by_period,
    _named_as_gaps_or_counts,
    _own_clock,
)


def _warn_of_unknown_measure(found: Candidates) -> None:
    """Numbers of unknown meaning beside uneven dates may be readings, and the dates no failures at all."""
    table = found.table
    known = (vocabulary.DETAIL, vocabulary.METER, vocabulary.QUANTITY, vocabulary.COUNTS, vocabulary.GAPS)
    unknown = [name for name in found.measures if not any(words.found_in(name) for words in known)]
    unknown = [name for name in unknown if name not in found.counts and not is_duration(table.sample(name)[0])]
    unknown = [name for name in unknown if not evidence.is_like_serial_numbers(table, name)]
    unknown = [name for name in unknown if not evidence.describes_units(table, name, found.units)]
    describes_events = sum(table.type_of(name) == "text" and name != found.units.column for name in table.cells) > 1
    if unknown and not describes_events and not any(map(names_an_event, found.survey.dates)):
        table.findings.warn(
            "The dates are uneven, so each row was read as one failure. To confirm that, set ",
            Advice(kind="events"),
            f". To forecast '{unknown[0]}' instead, give ",
            Option("column"),
            " and ",
            Option("kind"),
            ".",
        )


def _best_measure(found: Candidates, measures: list[str]) -> str:
    best = measures if len(measures) == 1 else _named_for_the_kind(found, measures)
    if len(best) != 1:
        best = _times_among_details(found, measures)
    if len(best) == 1:
        return best[0]
    table = found.table
    choices = comma_list([*measures, *found.survey.dates])
    problem = f"{table.name}: several columns could be the one to forecast: {choices}."
    if list(table.cells) == ["1", "2"]:
        decimals = (", or ", Option("decimal"), " to comma for one column of decimals.")
        raise InputError(f"{problem} Set ", Option("column"), " to one of them", *decimals)
    raise InputError(f"{problem} Set ", Option("column"), " to one of them.")


def _named_for_the_kind(found: Candidates, measures: list[str]) -> list[str]:
    """The measures whose header names the given kind, or without one, the likeliest kind that any of them names."""
    if found.options.kind:
        kinds = [str(found.options.kind)]
    elif found.is_periodic:
        kinds = ["counts", "totals"]
    else:
        kinds = ["counts", "totals", "gaps"] if found.survey.dates else ["gaps"]
    named = (list(filter(_NAMES_KIND[kind], measures)) for kind in kinds if kind in _NAMES_KIND)
    return next(filter(None, named), [])


def _times_among_details(found: Candidates, measures: list[str]) -> list[str]:
    """A column of times, if all the others are costs, quantities, flags or facts about the units."""
    if found.is_periodic or found.options.kind in ("counts", "totals"):
        return []
    central = [name for name in measures if not _is_detail(found, name)]
    times = list(filter(vocabulary.names_time, central))
    has_status = any(is_flag(found.table, name) for name in found.survey.last_resort)  # which goes with a time
    return times if has_status or times == central else []


def _is_detail(found: Candidates, name: str) -> bool:
    is_named = vocabulary.DETAIL.found_in(name) or vocabulary.QUANTITY.found_in(name)
    is_binary = bool(np.isin(evidence.head(found.table, name), (0, 1)).all())
    return is_named or is_binary or evidence.describes_units(found.table, name, found.units)


def _last_resort(found: Candidates) -> str:
    """Row numbers are a measure only where the table has nothing else, such as dates in an unknown language."""
    table = found.table
    survey = found.survey
    empty = [name for name in survey.last_resort if table.type_of(name) == "empty"]
    numbers = [name for name in survey.identifiers if table.type_of(name) == "number"]
    if survey.last_resort or (survey.counters and not numbers):
        chosen = (empty[:1] or survey.last_resort or survey.counters)[-1]
        has_text = any(table.type_of(name) == "text" and name != found.units.column for name in table.cells)
        if not has_text or names_a_kind(chosen) or not evidence.numbers_rows(table, chosen, len(found.units) > 1):
            return chosen
        numbers = [chosen]
    columns = comma_list(table.cells)
    if not numbers:
        raise InputError(f"{table.name}: has no column of numbers or dates among {columns}. Check the file.")
    problem = f"{table.name}: '{numbers[-1]}' seems to identify the rows, and no other column holds a measure."
    table.findings.stop_or_warn(
        f"{problem} If one does, set ", Option("column"), f" to it: {columns}.", instead="It was read as the measure."
    )
    return numbers[-1]
