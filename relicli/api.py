"""The public functions. Bad input raises InputError; none of them prints."""

import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relicli.support.advice import KEYWORD, Interface
from relicli.support.errors import InputError, errors_for
from relicli.support.observer import current
from relicli.support.wording import counted

if TYPE_CHECKING:
    from relicli.analysis.comparison import Comparison
    from relicli.analysis.regression import Check
    from relicli.experiment.plan import Plan
    from relicli.forecasting.result import Forecast
    from relicli.results.reading import Results

PathLike = str | os.PathLike[str]
Names = str | Iterable[str] | None
Plugins = PathLike | Iterable[PathLike] | None


def run(
    spec: PathLike | Mapping[str, Any],
    out: PathLike | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    report: bool = True,
    plugins: Plugins = None,
    methods: Names = None,
    datasets: Names = None,
) -> "Results":
    """Run a spec (a path, a bundled config's name or a dict), or resume it. `overrides` are dotted keys.

    `plugins` are Python files whose models and tuners the spec may name by class. `methods` and `datasets` run only
    those, and keep the folder's other runs.

    A run that fails is a row with status `failed`, not an exception; see `Results.ok`.
    """
    from relicli.experiment.folder import default_folder
    from relicli.experiment.plan import make_plan
    from relicli.spec.load import load_spec
    from relicli.spec.plugins import loaded

    with loaded(plugins) as files:
        plan = make_plan(load_spec(spec, overrides), files).only(methods, datasets)
        if out is None:
            out, remark = default_folder(plan)
            if remark:
                current().inform(remark)
        return _run_plan(plan, Path(out), jobs=jobs, scheduler=scheduler, force=force, report=report)


def _run_plan(
    plan: "Plan", folder: Path, *, jobs: int | None, scheduler: str | None = None, force: bool = False, report: bool
) -> "Results":
    from relicli.experiment.execution import execute
    from relicli.results import writing
    from relicli.results.layout import REPORT

    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, but is {jobs}. Leave it out to use every core.")
    with writing.claimed(folder):
        drawn_before = writing.drawn_files(folder)
        last_step = "relicli.report.page" if report else "relicli.report.digest"
        execute(plan, folder, jobs, scheduler, force, current(), while_compiling=lambda: import_module(last_step))
        from relicli.report.digest import digest_of

        digest = digest_of(load_results(folder))
        for name, text in digest.files().items():
            writing.write_atomically(folder / name, text)
        if report:
            from relicli.report.page import write_report

            write_report([digest], folder / REPORT)
        else:
            writing.write_tables(folder, digest.paper_tables)
        if removed := [path for path in drawn_before if not path.exists()]:
            current().inform(_about_removed(removed, folder, report))
    return digest.results


def _about_removed(removed: list[Path], folder: Path, has_report: bool) -> str:
    kinds = Counter(path.parent.name for path in removed)
    files = " and ".join(f"{counted(count, 'file')} from {kind}/" for kind, count in kinds.items())
    if has_report:
        return f"Removed {files}, which showed earlier results and have no counterpart now."
    return f"Removed the report and {files}, which showed the earlier results. To draw them again: reli report {folder}"


def load_results(folder: "PathLike | Results") -> "Results":
    """Open a result folder."""
    from relicli.results.reading import Results, read_results

    return folder if isinstance(folder, Results) else read_results(folder)


def compare(
    *folders: "PathLike | Results | list[Any] | tuple[Any, ...]",
    metric: str | None = None,
    alternative: str = "two-sided",
    paired: bool = False,
    diebold_mariano: bool = False,
    control: str | None = None,
    methods: Names = None,
    datasets: Names = None,
) -> "Comparison":
    """Test every pair of methods on each dataset, and the `control` against each other method across the datasets.

    `metric` is any numeric column of runs.csv; by default the spec's test metric. `control` is by default the spec's,
    or else the best method. `methods` and `datasets` compare only those.
    """
    from relicli.analysis.comparison import compare_folders, questions_in
    from relicli.analysis.folders import only

    given = [each for folder in folders for each in (folder if isinstance(folder, list | tuple) else [folder])]
    if not given:
        raise InputError("compare needs a result folder, but got none. Give one or more.")
    chosen = only([load_results(folder) for folder in given], methods, datasets)
    return compare_folders(chosen, questions_in(chosen, metric, control), alternative, paired, diebold_mariano)


def check(
    baseline: "PathLike | Results",
    new: "PathLike | Results | None" = None,
    *,
    tolerance: float = 0.05,
    exact: bool = False,
    jobs: int | None = None,
    plugins: Plugins = None,
) -> "Check":
    """Find what is worse in `new` than in `baseline`. Without `new`, the baseline's spec is run again.

    `plugins` are the Python files whose classes that spec names.
    """
    from relicli.analysis.regression import check_results
    from relicli.experiment.replay import plan_again
    from relicli.spec.plugins import loaded

    baseline = load_results(baseline)
    if not 0 <= tolerance < float("inf"):
        raise InputError(f"tolerance must be 0 or more, but is {tolerance}. 0.05 allows 5%.")
    if not (baseline.runs["status"] == "ok").any():
        raise InputError(f"{baseline.folder}: a baseline needs a run that succeeded, but all failed. Make a new one.")
    if new is not None:
        return check_results(baseline, load_results(new), tolerance, exact)
    with tempfile.TemporaryDirectory() as scratch, loaded(plugins) as files:
        rerun = _run_plan(plan_again(baseline, files), Path(scratch), jobs=jobs, report=False)
        return check_results(baseline, rerun, tolerance, exact)


def forecast(
    data: Any,
    *,
    horizon: int = 3,
    level: float = 90,
    model: Any = None,
    within: float | str | timedelta | None = None,
    warranty: float | str | timedelta | None = None,
    planned: float | Iterable[float] | None = None,
    report: PathLike | None = None,
    **dataset: Any,
) -> "Forecast":
    """Forecast a file, a list, an array or a pandas object.

    Without `model`, it is `rate` for the failures of repairable units, `life` for parts that fail once, and `auto`
    for a plain series. `warranty` is the age after which a part's failure is not counted, and `planned` the exposure of
    each period ahead.
    `within` asks for the failures in a window: a number in the data's unit or periods, text such as "90d", or a
    timedelta. `report` names an HTML file to write. The other keywords are those of a spec's `dataset`: column, kind,
    period, per, unit, end, features and so on.
    """
    return forecast_for(
        KEYWORD,
        data,
        dataset,
        report,
        model=model,
        horizon=horizon,
        level=level,
        within=within,
        warranty=warranty,
        planned=planned,
    )


def forecast_for(
    interface: Interface, data: Any, dataset: dict[str, Any], report: PathLike | None, **question: Any
) -> "Forecast":
    """`forecast`, with messages that name options as that interface does."""
    from relicli.forecasting.answer import forecast_data

    with errors_for(interface):
        found = forecast_data(data, dataset, interface, **question)
        if report is not None:
            from relicli.report.forecast_page import write_forecast_report

            write_forecast_report(found, Path(report))
    return found
