"""reli forecast"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from relicli.cli.options import Format
from relicli.support.advice import FLAG
from relicli.support.errors import InputError


def forecast(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, a workbook, JSON or Parquet, also in .gz or .zip; - for stdin.")
    ],
    column: Annotated[str | None, typer.Option(metavar="C", help="The column, by name or number.")] = None,
    kind: Annotated[
        Literal["times", "gaps", "counts", "totals", "events", "lives", "series"] | None,
        typer.Option(help="Cumulative times, times between failures, counts, running totals, dates, parts, or other."),
    ] = None,
    horizon: Annotated[int, typer.Option(metavar="H", help="How many failures or periods ahead.")] = 3,
    within: Annotated[
        str | None, typer.Option(metavar="W", help="Forecast the failures in the next W: a number, or 90d, 6mo, 1y.")
    ] = None,
    level: Annotated[float, typer.Option(metavar="PERCENT", help="Coverage of the intervals.")] = 90,
    per: Annotated[
        Literal["day", "week", "month", "quarter", "year"] | None,
        typer.Option(help="Count dated failures by this period."),
    ] = None,
    unit: Annotated[str | None, typer.Option(metavar="C", help="The column that names each unit of a fleet.")] = None,
    end: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="When observation ended: a total time, or a date. Cuts later rows."),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="When observation began: a time, a date or a period.")
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="C=A,B", help="Keep these rows; C!=A leaves rows out. May be repeated.")
    ] = None,
    status: Annotated[str | None, typer.Option(metavar="C", help="The column that marks the failures.")] = None,
    failure: Annotated[
        str | None, typer.Option(metavar="A,B", help="Its values that mean a failure; the others are times survived.")
    ] = None,
    count: Annotated[
        str | None, typer.Option(metavar="C", help="The column with the failures, or the parts, in each row.")
    ] = None,
    merge: Annotated[
        str | None, typer.Option(metavar="TIME", help="A unit's rows this close together, as 1h, are one failure.")
    ] = None,
    restored: Annotated[str | None, typer.Option(metavar="C", help="The column of when the unit ran again.")] = None,
    last_good: Annotated[
        str | None, typer.Option(metavar="C", help="For inspections: the age at which a failed part last worked.")
    ] = None,
    warranty: Annotated[
        str | None, typer.Option(metavar="AGE", help="Leave out parts' failures after this age.")
    ] = None,
    exposure: Annotated[
        str | None, typer.Option(metavar="C", help="Each period's operating hours, distance or units in service.")
    ] = None,
    planned: Annotated[
        str | None, typer.Option(metavar="X,Y", help="The exposure of each period ahead; the last repeats.")
    ] = None,
    features: Annotated[str | None, typer.Option(metavar="A,B", help="Columns that describe each unit.")] = None,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A name, or a YAML mapping. By default rate, life, or auto for a series."),
    ] = None,
    period: Annotated[int | None, typer.Option(metavar="N", help="Length of a season.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="S", help="A workbook's sheet, or a file in a zip.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, typer.Option(help="The decimal mark, if unclear.")] = None,
    dates: Annotated[Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="The order of a date, if unclear.")] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The text encoding, if the guess is wrong.")
    ] = None,
    missing: Annotated[Literal["refuse", "skip", "zero"], typer.Option(help="Missing values and periods.")] = "refuse",
    synthetic: Annotated[
        bool | None, typer.Option("--synthetic/--real", help="By default, a file named synthetic* is labelled so.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it, as .png, .svg or .pdf.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the answer as one .html page.")] = None,
    form: Format = "table",
) -> None:
    """Forecast the next failures in a file, with intervals. Needs no spec."""
    from relicli import api
    from relicli.cli import forecast_text, terminal
    from relicli.report.forecast_tables import for_programs
    from relicli.report.forecast_words import absence_lines, window_lines
    from relicli.spec.document import read_value

    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(
            f"--plot {plot}: a figure is .png, .svg or .pdf, but this is '{plot.suffix}'. Change the ending."
        )
    terminal.show_progress()
    dataset = {
        "column": column,
        "kind": kind,
        "per": per,
        "unit": unit,
        "end": end,
        "start": start,
        "where": where or None,
        "status": status,
        "failure": failure,
        "count": count,
        "merge": merge,
        "restored": restored,
        "last_good": last_good,
        "exposure": exposure,
        "features": [name.strip() for name in features.split(",")] if features else None,
        "period": period,
        "sheet": sheet,
        "decimal": decimal,
        "dates": dates,
        "encoding": encoding,
        "missing": missing,
        "synthetic": synthetic,
    }
    named = None if model is None else read_value(model, ("model",), "--model")
    found = api.forecast_for(
        FLAG,
        file,
        dataset,
        report,
        model=named,
        horizon=horizon,
        level=level,
        within=within,
        warranty=warranty,
        planned=planned,
    )
    if plot:
        from relicli.report.figures.outlook import draw_outlook

        draw_outlook(found, plot)
    if form == "table":
        forecast_text.show_forecast(found)
    else:
        remarks = [*found.warnings, *found.notes]
        if found.synthetic:
            remarks.append("The data is synthetic.")
        if found.window and found.units and form != "json":  # a row for the total would spoil sums over the table
            remarks += [*window_lines(found, found.window), *absence_lines(found)]
        terminal.emit(form, for_programs(found), found.to_dict() if form == "json" else {}, remarks)
    for label, path in (("Plot", plot), ("Report", report)):
        if path:
            terminal.warn(f"{label}: {path}", "dim")
    for failure in found.failures.values():
        terminal.warn(failure, "red")
    raise typer.Exit(1 if found.failures else 0)
