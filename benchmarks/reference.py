"""Rewrites results/reference/ and the README's figure from the folders of a full audit. It runs no experiment.

reli reproduce asga zhao pai lins wang lins_as_run
python benchmarks/reference.py results/reproduce

A study whose folders are not all there is judged on the reference folders of the rest. Any other result folder there
is copied too.
"""

import argparse
import shutil
from pathlib import Path

from relicli import load_results
from relicli.analysis.samples import samples_of
from relicli.audit import pages
from relicli.audit.judging import judge
from relicli.audit.study import STUDIES, load_study
from relicli.report.digest import digest_of
from relicli.report.figures import canvas, errors
from relicli.results.csv_text import to_csv
from relicli.results.layout import MANIFEST, RUNS

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "results" / "reference"
FIGURE = ROOT / "docs" / "images" / "asga-turbo-errors.svg"
WHOLE_UP_TO = 300  # runs; a larger folder is shortened, to keep the repository small
ALL_PAIRS_UP_TO = 17  # methods; `reli compare` gives the thousands of pairs of a larger sweep on demand
COMPARISONS = "comparisons.csv"
DIGITS = 7


def copy_summaries(results):
    target = REFERENCE / results.folder.name
    target.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(results.folder / MANIFEST, target / MANIFEST)
    for name, text in digest_of(results).files().items():
        if name == COMPARISONS and len(results.manifest["methods"]) > ALL_PAIRS_UP_TO:
            (target / name).unlink(missing_ok=True)
        else:
            (target / name).write_text(text, "utf-8")
    if len(results.runs) <= WHOLE_UP_TO:
        shutil.copyfile(results.folder / RUNS, target / RUNS)
    else:
        (target / RUNS).write_text(shortened_runs(results), "utf-8")


def shortened_runs(results):
    """Without the parameters and errors that no claim reads, and with fewer digits."""
    details = [name for name in results.runs if name.startswith(("param_", "train_", "validation_", "test_"))]
    kept = {results.metric, results.metric.replace("test_", "validation_"), "test_rmse", "test_points"}
    runs = results.runs.drop(columns=set(details) - kept)
    for name in runs.select_dtypes("float"):
        runs[name] = runs[name].map(lambda value: float(f"{value:.{DIGITS}g}"))
    return to_csv({name: runs[name] for name in runs})


def draw(results):
    samples = samples_of(results, results.metric)
    with canvas.styled():
        FIGURE.write_bytes(errors.over_repeats(samples, canvas.Palette([s.method for s in samples])).encoded("svg"))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("audit", type=Path, help="what reli reproduce took as --out")
    source = parser.parse_args().audit
    folders = {path.parent.name: load_results(path.parent) for path in sorted(source.glob(f"*/{MANIFEST}"))}
    for results in folders.values():
        copy_summaries(results)
    for name in STUDIES:
        experiments = load_study(name).experiments
        audit = judge(name, {each: folders.get(each) or load_results(REFERENCE / each) for each in experiments})
        (REFERENCE / f"{name}.md").write_text(pages.markdown(audit), "utf-8")
        print(f"{name}, {pages.tally(audit.claims)}")
    if "asga_turbo" in folders:
        draw(folders["asga_turbo"])


if __name__ == "__main__":
    main()
