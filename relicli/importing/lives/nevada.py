"""A Nevada chart: a row for each period's shipments, and a column for each period's returns."""

from dataclasses import dataclass

import numpy as np

from relicli.importing import history
from relicli.importing.clock import DateClock
from relicli.importing.lives import rows
from relicli.importing.lives import vocabulary as life_words
from relicli.importing.options import RecordOptions
from relicli.reading.columns import Columns
from relicli.reading.durations import DAYS
from relicli.reading.layouts import number_in_label, period_columns
from relicli.reading.numbers import is_missing
from relicli.records.calendar import DAY, Calendar, as_moment, weekdays_of
from relicli.records.lives import Lives
from relicli.support.advice import Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted

MOST_LOTS = 2000  # rows; a longer table is no chart of shipments


@dataclass(frozen=True)
class Chart:
    """The roles of a Nevada chart's columns."""

    lot: str  # the period of each shipment
    shipped: str
    returns: dict[str, float]  # each column of returns, with the moment or the age that its header names
    by_age: bool  # the headers are ages, such as "Month 1", and not calendar periods


def find_chart(table: Columns, options: RecordOptions) -> Chart | None:
    """The chart, if the table has columns of returns by period or age beside a column of units shipped."""
    if len(table.cells) < 4 or not 2 <= len(table) <= MOST_LOTS or options.column:
        return None
    returns = {name: as_moment(period) for name, period in period_columns(table).items()}
    by_age = not returns
    returns = returns or _columns_of_ages(table)
    others = [name for name in table.cells if name not in returns]
    lots = [name for name in others if table.type_of(name) == "date" or table.coding(name)]
    numbers = [name for name in others if table.type_of(name) == "number" and name not in lots]
    named = [table.find(options.count)] if options.count else list(filter(life_words.SHIPPED.found_in, numbers))
    if len(returns) < 2 or not lots or not (named or len(numbers) == 1):
        return None
    chart = Chart(lots[0], (named or numbers)[0], dict(sorted(returns.items(), key=lambda item: item[1])), by_age)
    is_told = options.kind == "lives" or (named and not by_age)
    return chart if is_told or _is_triangle(table, chart) else None


def _columns_of_ages(table: Columns) -> dict[str, float]:
    """The columns whose headers count up from 0 or 1, as "Month 1" and "Month 2" do, each with its age."""
    ages = {name: number_in_label(name) for name in table.cells if name not in table.unnamed}
    numbers = [age for age in ages.values() if age is not None]
    counts_up = len(numbers) > 2 and numbers[0] <= 1 and (np.diff(numbers) == 1).all()
    return {name: float(age) for name, age in ages.items() if age is not None} if counts_up else {}


def _is_triangle(table: Columns, chart: Chart) -> bool:
    filled = [sum(not is_missing(cell) for cell in row) for row in zip(*(table.cells[name] for name in chart.returns))]
    steps = np.diff(filled)
    return bool(max(np.mean(steps == -1), np.mean(steps == 1)) >= 0.5)


def read_chart(table: Columns, options: RecordOptions, chart: Chart) -> Lives:
    """The chart as life data. Only a return's period is known, so failures are interval-censored."""
    moments = table.dates(chart.lot).shown
    shipped = table.numbers(chart.shipped)
    for column, values in ((chart.lot, moments), (chart.shipped, shipped)):
        rows.refuse_first(table, np.isnan(values), "each row needs its period and its shipments", column, "Fill it in.")
    calendar = _calendar(table, moments if chart.by_age else np.array([*chart.returns.values()]))
    lots = calendar.numbers(moments)
    cells = np.column_stack([table.numbers(name) for name in chart.returns])
    headers = np.array([*chart.returns.values()])
    lags = np.tile(headers, (len(lots), 1)) if chart.by_age else calendar.numbers(headers) - lots[:, None]
    returns = _checked_returns(table, chart, shipped, np.nan_to_num(cells), lags)
    periods = lots[:, None] + lags
    if np.isnan(cells).all():
        raise InputError(f"{table.name}: every cell of returns is empty. Write 0 where there was none.")
    last = int(periods[~np.isnan(cells)].max())
    first = int(lots.min())
    clock = DateClock(table, chart.lot)
    if options.end is not None:
        last = min(last, int(calendar.numbers(clock.instant(options.end, "end"))))
    if options.start is not None:
        first = int(calendar.numbers(clock.instant(options.start, "start")))
    is_kept = (first <= lots) & (lots <= last)
    if not is_kept.any():
        raise InputError(f"{table.name}: no shipment is left. Correct ", Option("start"), " or ", Option("end"), ".")
    if not is_kept.all():
        span = f"{calendar.label(first)} to {calendar.label(last)}"
        table.findings.left_out.append(f"{counted(int(shipped[~is_kept].sum()), 'part')} shipped outside {span}")
    if later := int(returns[is_kept][periods[is_kept] > last].sum()):
        table.findings.left_out.append(f"{counted(later, 'failure')} after {calendar.label(last)}")
    returns = np.where(periods <= last, returns, 0)[is_kept]

    # Where returns begin in the period of the shipment, a part has run for half of that period on average.
    head_start = 0.5 if (returns[lags[is_kept] == 0] > 0).any() else 0.0
    lot, place = np.nonzero(returns)
    ages_now = last - lots[is_kept] + head_start
    failure_ages = lags[is_kept][lot, place] + head_start
    # A chart may stop at an age, such as the end of the warranty. Older parts are known to have run until then.
    known_until = lags.max(axis=1)[is_kept] + head_start
    is_failure = np.arange(len(lot) + len(ages_now)) < len(lot)
    table.findings.note(
        f"Read a Nevada chart: '{chart.shipped}' by '{chart.lot}', and the returns of each {calendar.per}."
    )
    return Lives(
        np.append(failure_ages, np.minimum(ages_now, known_until)),
        column=chart.shipped,
        counts=np.append(returns[lot, place], shipped[is_kept] - returns.sum(axis=1)),
        failed=is_failure,
        running=np.append(np.zeros(len(lot), dtype=bool), ages_now <= known_until),
        last_good=np.append(np.maximum(failure_ages - 1, 0), np.minimum(ages_now, known_until)),
        entry=-np.append(ages_now[lot], ages_now),
        calendar=calendar.from_number(last + 1),
    )


def _calendar(table: Columns, moments: Array) -> Calendar:
    distinct = np.unique(moments)
    step = np.diff(distinct).min(initial=np.inf) / DAY
    for per in ("day", "week", "month", "quarter", "year"):
        if abs(step / DAYS[per] - 1) < 0.1:
            return Calendar(per, weekdays=(int(weekdays_of(distinct)[0]),))
    raise InputError(f"{table.name}: a Nevada chart goes by day, week, month, quarter or year. Check its periods.")


def _checked_returns(table: Columns, chart: Chart, shipped: Array, returns: Array, lags: Array) -> Array:
    every_row = np.arange(len(table))
    history.check_counts(table, chart.shipped, shipped, every_row, "Correct it.")
    for place, column in enumerate(chart.returns):
        history.check_counts(table, column, returns[:, place], every_row, "Correct it.")
        is_early = (lags[:, place] < 0) & (returns[:, place] > 0)
        rows.refuse_first(table, is_early, "a part comes back after it was shipped", column)
    totals = returns.sum(axis=1)
    if (totals > shipped).any():
        rule = f"a row has no more returns than shipments, and this has {totals[(totals > shipped).argmax()]:,.0f}"
        rows.refuse_first(table, totals > shipped, rule, chart.shipped)
    steps = np.diff(np.where(returns > 0, returns, np.nan), axis=1)
    if np.sum(steps > 0) >= 20 and not np.any(steps < 0):
        table.findings.warn(
            "The returns in a row never fall, so they may be running totals. They were read as each period's own; "
            "if they are totals, write their differences."
        )
    return returns
