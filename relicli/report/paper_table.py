"""tables/results: the main table of a paper, in LaTeX, Markdown and CSV. Each question has a table of its own."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from relicli.analysis.ranks import UNDECIDED
from relicli.analysis.results_table import MethodResult, ResultsTable
from relicli.analysis.summary import metric_name
from relicli.report import across, latex
from relicli.report.latex import Cell
from relicli.report.tables import cell, markdown_table, markdown_text
from relicli.results.csv_text import to_csv
from relicli.results.layout import RESULTS_TABLE
from relicli.support.wording import and_list, counted, p_in_table

MARK = "\N{DAGGER}"
MEAN_RANK = "Mean rank"
SKILL = "Skill against naive"
DIGITS = 3  # significant, in a mean
NOTHING = Cell("-", is_number=True)


class PaperTable(NamedTuple):
    caption: str
    header: list[str]
    rows: list[list[Cell]]
    footer: list[list[Cell]]
    note: str


def files(tables: Sequence[ResultsTable]) -> dict[str, str]:
    laid_out = [lay_out(table, len(tables) > 1) for table in tables]
    return {
        f"{RESULTS_TABLE}.tex": as_latex(laid_out),
        f"{RESULTS_TABLE}.md": "\n".join(map(_as_markdown, laid_out)),
        f"{RESULTS_TABLE}.csv": _as_csv(tables),
    }


def lay_out(table: ResultsTable, is_one_of_several: bool) -> PaperTable:
    question = table.question
    methods = _in_order(table)
    rows = []
    for dataset, entries in table.entries.items():
        name = question.dataset_names[dataset] if is_one_of_several else dataset
        label = " (synthetic)" if question.groups[dataset][0].synthetic else ""
        rows.append([Cell(cell(name) + label), *(_cell(entries.get(method, MethodResult())) for method in methods)])
    measure = metric_name(question.column)
    where = f", {question.title}" if is_one_of_several else ""
    caption = f"{measure[0].upper()}{measure[1:]} on {counted(len(rows), 'dataset')}{where}."
    header = ["Dataset", *(cell(question.method_names[method]) for method in methods)]
    return PaperTable(caption, header, rows, _footer(table, methods), _note(table))


def _in_order(table: ResultsTable) -> list[str]:
    """As in the spec, with a named control first."""
    return sorted(table.question.methods, key=lambda method: method != table.question.control)


def _cell(entry: MethodResult) -> Cell:
    if math.isnan(entry.mean):
        return Cell("failed", is_number=True) if entry.failed else NOTHING
    return Cell(_mean_and_deviation(entry), True, entry.is_best, MARK if entry.differs else "")


def _mean_and_deviation(entry: MethodResult) -> str:
    """Both to the same decimal place. A very large or small mean gets a power of ten, which the two share."""
    exponent = int(f"{entry.mean:.{DIGITS - 1}e}".partition("e")[2])
    is_plain = -4 <= exponent < 6
    unit = 1.0 if is_plain else 10.0**exponent
    decimals = max(0, DIGITS - 1 - exponent) if is_plain else DIGITS - 1
    numbers = [value for value in (entry.mean, entry.deviation) if not math.isnan(value)]
    text = " \N{PLUS-MINUS SIGN} ".join(f"{value / unit:.{decimals}f}" for value in numbers)
    if is_plain:
        return text
    return f"({text})e{exponent}" if len(numbers) > 1 else f"{text}e{exponent}"


def _footer(table: ResultsTable, methods: list[str]) -> list[list[Cell]]:
    ranking = table.question.ranking
    footer = [_summary_row(SKILL, table.skill, methods, max(_known(table.skill), default=None))]
    if ranking is None:
        return footer
    ranks = ranking.mean_ranks.to_dict()
    footer.insert(0, _summary_row(MEAN_RANK, ranks, methods, min(_known(ranks), default=None)))
    if len(ranking.errors) > 1:
        records = {}
        p_values = {}
        for test in ranking.control_tests:
            records[test.method] = Cell(across.record(test), is_number=True)
            mark = "" if test.verdict == UNDECIDED else MARK
            p_values[test.method] = Cell(p_in_table(ranking.deciding_p(test)), is_number=True, mark=mark)
        footer.append([Cell("Won/tied/lost"), *(records.get(method, NOTHING) for method in methods)])
        if ranking.is_independent:
            footer.append([Cell("p (Holm)"), *(p_values.get(method, NOTHING) for method in methods)])
    return footer


def _known(values: dict[Any, float]) -> list[float]:
    return [value for value in values.values() if not math.isnan(value)]


def _summary_row(title: str, values: dict[Any, float], methods: list[str], best: float | None) -> list[Cell]:
    row = [Cell(title)]
    for method in methods:
        value = values.get(method, math.nan)
        is_best = value == best and len(methods) > 1
        row.append(NOTHING if math.isnan(value) else Cell(f"{value:z.2f}", is_number=True, is_bold=is_best))
    return row


def _note(table: ResultsTable) -> str:
    question = table.question
    ranking = question.ranking
    entries = [entry for row in table.entries.values() for entry in row.values()]
    sentences = []
    if any(not math.isnan(entry.deviation) for entry in entries):
        sentences.append("Mean \N{PLUS-MINUS SIGN} standard deviation over the repeats; the last rows use medians.")
    if ranking is not None:
        control = question.method_names[ranking.control]
        test = "the Diebold-Mariano test on its test points" if table.tested_on_points else "a test over the repeats"
        if any(samples[0].generated for samples in question.groups.values()):
            test = "a paired test"
        sentences.append("The best is in bold.")
        sentences.append(
            f"{MARK} marks a difference from {control} at the 5% level: for one dataset by {test}, with Holm's "
            "correction within the row."
        )
        if len(ranking.errors) > 1:
            sentences.append(f"Won/tied/lost counts the datasets for {control}.")
        if len(ranking.errors) > 1 and ranking.is_independent:
            sentences.append(f"p is from {across.about_p(ranking)}.")
    sentences.append("Skill is 1 minus the geometric mean of the error over that of the naive forecast.")
    if any(entry.failed for entry in entries):
        sentences.append("A method ranks last where it failed, and gets no skill score.")
    if any(sample.failed and sample.points for samples in question.groups.values() for sample in samples):
        sentences.append("Where only some repeats failed, the others are shown.")
    if on_test := [question.method_names[label] for label, sample in question.methods.items() if sample.tuned_on_test]:
        sentences.append(f"Tuned on the test points: {and_list(on_test)}.")
    return cell(" ".join(sentences))


def as_latex(tables: Sequence[PaperTable]) -> str:
    parts = [
        (table.caption, latex.tabulars(table.header, table.rows, table.footer).panels, table.note) for table in tables
    ]
    return "% Written by reli. Include it with \\input; it needs no package.\n" + latex.floats(parts)


def _as_markdown(table: PaperTable) -> str:
    def text(each: Cell) -> str:
        plain = markdown_text(each.text)
        return (f"**{plain}**" if each.is_bold else plain) + each.mark

    rows = [
        list(map(markdown_text, table.header)),
        *([text(each) for each in row] for row in table.rows + table.footer),
    ]
    body = markdown_table(rows, [False, *[True] * (len(table.header) - 1)])
    return f"{markdown_text(table.caption)}\n\n{body}\n{markdown_text(table.note)}\n"


def _as_csv(tables: Sequence[ResultsTable]) -> str:
    """The means under the methods' names, with every digit; then their deviations, and the marks."""
    rows: list[dict[tuple[str, str], Any]] = []
    for table in tables:
        question = table.question
        names = {method: question.method_names[method] for method in _in_order(table)}
        where = {("", "question"): question.title} if len(tables) > 1 else {}
        for dataset, entries in table.entries.items():
            row: dict[tuple[str, str], Any] = {("", "dataset"): dataset, **where}
            for method, name in names.items():
                entry = entries.get(method, MethodResult())
                row |= {("mean", name): entry.mean, ("std", name): entry.deviation, ("differs", name): entry.differs}
            rows.append(row)
        ranks = question.ranking.mean_ranks.to_dict() if question.ranking else {}
        for title, values in [(MEAN_RANK, ranks), (SKILL, table.skill)]:
            of_methods = {("mean", name): values.get(method) for method, name in names.items()}
            rows.append({("", "dataset"): title.lower(), **where, **of_methods})
    kinds = ["", "mean", "std", "differs"]
    columns: dict[str, list[Any]] = {}
    for kind, name in sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: kinds.index(key[0])):
        is_plain = kind == "" or (kind == "mean" and name not in columns)
        columns[name if is_plain else f"{name} {kind}"] = [row.get((kind, name)) for row in rows]
    return to_csv(columns)
