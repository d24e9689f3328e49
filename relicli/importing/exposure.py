"""The exposure beside each period's count: a column that the user names, or the period's own length."""

from typing import NamedTuple

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.options import RecordOptions
from relicli.reading.columns import Columns
from relicli.reading.words import Words, plain_words
from relicli.records.calendar import DAY
from relicli.records.record import Exposure
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError

EXPOSURE = Words(
    "exposure usage utili[sz]ation k?hours hrs runtime run_time uptime miles mileage km kilomet* distance cycles "
    "flights landings starts trips in_(service|use|operation|field) population installed_base fleet_size "
    "(units|machines|vehicles|devices|systems)$ active_(units|machines|vehicles|devices|systems) "
    "betriebsstunden laufzeit heures horas"
)


class Span(NamedTuple):
    """The two columns between which each period lies."""

    begins: str
    ends: str


def find_span(table: Columns, options: RecordOptions) -> Span | None:
    """The "from" and "to" columns beside counts. Dates count only if they bound periods of unequal length."""
    if not table.purpose.infers or options.kind not in (None, "counts", "totals") or options.row_keys or options.per:
        return None
    begins, ends = ([name for name in table.cells if _begins_with(name, word)] for word in ("from", "to"))
    if len(begins) != 1 or len(ends) != 1:
        return None
    span = Span(begins[0], ends[0])
    others = [table.find(options.column)] if options.column else list(table.cells)
    has_counts = any(name not in span and (options.kind or vocabulary.names_counts(name)) for name in others)
    types = {table.type_of(name) for name in span}
    if not has_counts or types not in ({"number"}, {"date"}):
        return None
    return span if types == {"number"} or _are_uneven_periods(table, span) else None


def _begins_with(header: str, word: str) -> bool:
    return plain_words(header).partition(" ")[0] == word


def _are_uneven_periods(table: Columns, span: Span) -> bool:
    """Whether the spans are adjoining periods, unlike outages, whose lengths vary more than those of months do."""
    begins, ends = _edges(table, span)
    lengths = ends - begins
    return bool(np.isin(ends, begins).mean() >= 0.5 and np.nanmax(lengths) > 1.12 * np.nanmin(lengths))


def _edges(table: Columns, span: Span) -> tuple[Array, Array]:
    """Dates become days. A period that ends on the day before the next begins includes that day."""
    if table.type_of(span.begins) != "date":
        return table.numbers(span.begins), table.numbers(span.ends)
    begins, ends = (table.dates(name).shown / DAY for name in span)
    return begins, ends + (np.isin(ends + 1, begins).sum() > np.isin(ends, begins).sum())


def in_order_of_span(table: Columns, span: Span) -> Columns:
    order = np.argsort(_edges(table, span)[0], kind="stable")
    return table if (np.diff(order) == 1).all() else table.take(order)


class RowExposure(NamedTuple):
    column: str
    amounts: Array  # for each row
    is_length: bool = False
    in_days: bool = False

    def of_periods(self, amounts: Array) -> Exposure:
        return Exposure(self.column, amounts, self.is_length, self.in_days)


def read_exposure(
    table: Columns, options: RecordOptions, counts: Array, rows: Array, units: Array
) -> RowExposure | None:
    """The exposure, if any, checked in `rows`, which are in order of time. `units` has every table row's unit."""
    if options.exposure:
        column = table.find(options.exposure)
        exposure = RowExposure(column, table.numbers(column))
        if fault := _first_fault(table, exposure, counts, rows):
            raise InputError(fault)
        if vocabulary.CUMULATIVE.found_in(column) and evidence.only_rise(np.diff(exposure.amounts[rows])):
            table.findings.warn(
                f"'{column}' never falls and is named as a running total, but was read as each period's own exposure. "
                "If it is a total, write its differences."
            )
        return exposure
    span = find_span(table, options)
    if span is None:
        return None
    begins, ends = _edges(table, span)
    if (has_no_start := np.isnan(begins[rows])).any():
        row = rows[has_no_start.argmax()]
        value = table.text(span.begins)[row] or "empty"
        raise InputError(
            f"{table.where(row)}: each period needs its start, but '{span.begins}' is {value}. Correct it."
        )
    by_unit = rows[np.argsort(units[rows], kind="stable")]
    overlaps = (np.diff(units[by_unit]) == 0) & (begins[by_unit][1:] < ends[by_unit][:-1] - 1e-9 * np.nanmax(ends))
    if overlaps.any():
        earlier, later = by_unit[overlaps.argmax() :][:2]
        problem = f"{table.where(later)}: periods must not overlap, but this one begins within that on line "
        raise InputError(
            f"{problem}{table.lines[earlier]}. Correct it; or for several units, set ", Option("unit"), "."
        )
    exposure = RowExposure(span.ends, ends - begins, is_length=True, in_days=table.type_of(span.ends) == "date")
    if fault := _first_fault(table, exposure, counts, rows):
        raise InputError(fault)
    table.findings.note(f"Each period runs from '{span.begins}' to '{span.ends}', and rates are per that length.")
    return exposure


def _first_fault(table: Columns, exposure: RowExposure, counts: Array, rows: Array) -> str | None:
    amounts = exposure.amounts[rows]
    what = "length" if exposure.is_length else "exposure"
    faults = {
        f"each period needs its {what}": np.isnan(amounts),
        f"a period's {what} is 0 or more": amounts < 0,
        f"a period with failures needs some {what}": (amounts == 0) & (counts[rows] > 0),
        f"some period needs some {what}": np.full(len(rows), not amounts.any()),
    }
    for rule, is_broken in faults.items():
        if is_broken.any():
            row = rows[is_broken.argmax()]
            value = table.text(exposure.column)[row] or "empty"
            return f"{table.where(row)}: {rule}, but '{exposure.column}' is {value}. Correct it."
    return None


def warn_of_unused_exposure(table: Columns, spare: list[str], counts: Array, rows: Array) -> None:
    """Warns of an unused column that looks like exposure and varies, since changing use can pass for a trend."""
    for name in spare:
        is_other = vocabulary.DETAIL.found_in(name) or vocabulary.GAPS.found_in(name) or vocabulary.names_period(name)
        if is_other or not EXPOSURE.found_in(name) or vocabulary.OF_FAILURES.found_in(name):
            continue
        if table.type_of(name) != "number" or np.ptp(np.nan_to_num(evidence.head(table, name))) == 0:
            continue
        reason = f"'{name}' looks like each period's exposure, but was not used, so more use may look like wear. "
        try:
            is_usable = _first_fault(table, RowExposure(name, table.numbers(name)), counts, rows) is None
        except InputError:
            is_usable = False
        if is_usable and not vocabulary.CUMULATIVE.found_in(name):
            table.findings.warn(reason, "To allow for it, set ", Advice(exposure=table.reference(name), removes=0), ".")
        else:
            table.findings.warn(
                reason, "To allow for it, give each period its own amount, and set ", Option("exposure"), "."
            )
        return
