"""Text, tables and progress. Results go to standard output, all else to standard error."""

import sys
import textwrap
import time
from collections.abc import Iterator, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn
from rich.table import Table

from relicli.report import tables
from relicli.report.tables import Tabular
from relicli.results.manifest import to_json
from relicli.support.observer import OBSERVER, Item, Observer
from relicli.support.wording import counted

NARROW_HEADING = 8  # characters

# With no markup, a name such as [red] is only a name.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def print_text(text: str = "", style: str | None = None, unbroken: Sequence[str] = ()) -> None:
    """Prints wrapped text. No line ends inside a phrase of `unbroken`, so that it can be copied."""
    text = tables.cell(text)
    for phrase in unbroken:
        text = text.replace(phrase, phrase.replace(" ", "\0"))
    lines = textwrap.wrap(text, max(20, out.width), break_long_words=False, break_on_hyphens=False)
    out.print("\n".join(lines).replace("\0", " "), style=style, soft_wrap=True)


def print_path(label: str, path: object) -> None:
    """On one line, whatever its length, so that it can be copied."""
    out.print(tables.cell(f"{label}: {path}"), soft_wrap=True)


def warn(text: str, style: str = "yellow") -> None:
    err.print(tables.cell(text), style=style, soft_wrap=True)


def show(table: Tabular, title: str | None = None, notes: Sequence[str] = ()) -> None:
    """Text folds where the screen is narrow; numbers never do."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, padding=(0, 1, 0, 0))
    headings = [tables.cell(name) for name in table]
    rows = tables.cells(table)
    is_too_wide = sum(max(map(len, column)) + 2 for column in zip(headings, *rows)) - 2 > out.width
    for heading, is_number in zip(headings, tables.numeric_columns(table)):
        if is_number and is_too_wide:  # wrap the heading, to leave more width for the text columns
            heading = textwrap.fill(heading, max(NARROW_HEADING, len(heading) * 2 // 3), break_long_words=False)
        grid.add_column(heading, justify="right" if is_number else "left", no_wrap=is_number, overflow="fold")
    for row in rows:
        grid.add_row(*row)
    if title:
        print_text(title, "bold")
    out.print(grid)
    for note in notes:
        print_text(note, "dim")
    print_text()


def records(table: Tabular) -> list[dict[Any, Any]] | None:
    return None if table is None else table.to_dict("records")


def emit(form: str, table: Tabular, document: dict[str, Any], notes: list[str]) -> None:
    """For another program: JSON holds the whole document, the other formats its table."""
    sys.stdout.write(to_json(document) if form == "json" else tables.render(table, form))
    for note in notes:
        warn(note)


def _new_bars() -> Progress:
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=err,
        transient=True,
        disable=not err.is_terminal,
    )


class _ProgressBars(Observer):
    """Shows progress as bars on a terminal, and otherwise as a line at most every LOG_SECONDS."""

    LOG_SECONDS = 10
    SHOWN_AFTER_SECONDS = 0.3

    def __init__(self) -> None:
        self._searches: dict[str, TaskID] = {}
        self._warned: set[str] = set()
        self._is_tracking = False

    def inform(self, message: str) -> None:
        warn(message, "dim")

    def warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn(f"Warning: {message}")

    def track(self, items: Sequence[Item], activity: str) -> Iterator[Item]:
        """Nothing shows until the loop has taken a moment, and of nested loops only the outermost does."""
        if self._is_tracking:
            yield from items
            return
        self._is_tracking = True
        began = self._logged = time.monotonic()
        bar = _new_bars()
        task = bar.add_task(activity, total=len(items))
        try:
            for done, item in enumerate(items, 1):
                yield item
                bar.advance(task)
                if err.is_terminal and time.monotonic() > began + self.SHOWN_AFTER_SECONDS:
                    bar.start()
                self._log(f"{activity}: {done:,} of {len(items):,} done")
        finally:
            self._is_tracking = False
            if bar.live.is_started:
                bar.stop()

    def planned(self, name: str, runs: int, reused: int) -> None:
        self.inform(
            f"{name}: {counted(runs, 'run')}" + (f", {reused:,} reused, {runs - reused:,} to run" if reused else "")
        )
        self._bars = _new_bars()
        self._runs = self._bars.add_task("runs", total=runs, completed=reused)
        self._done = reused
        self._total = runs
        self._logged = time.monotonic()
        self._bars.start()

    def scored(self, label: str, done: int, expected: int | None) -> None:
        if label not in self._searches:
            self._searches[label] = self._bars.add_task(tables.cell(label)[-40:], total=expected)
        self._bars.update(self._searches[label], completed=done)
        self._log(f"{label}: {done:,}{f' of {expected:,}' if expected else ''} candidates scored")

    def finished(self, label: str) -> None:
        if label in self._searches:
            self._bars.remove_task(self._searches.pop(label))
        self._done += 1
        self._bars.advance(self._runs)
        self._log(f"{self._done:,} of {self._total:,} runs done")

    def ended(self) -> None:
        if err.is_terminal:
            self._bars.stop()

    def _log(self, line: str) -> None:
        if not err.is_terminal and time.monotonic() > self._logged + self.LOG_SECONDS:
            self._logged = time.monotonic()
            self.inform(line)


def show_progress() -> Observer:
    observer = _ProgressBars()
    OBSERVER.set(observer)
    return observer
