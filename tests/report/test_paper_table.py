"""The table and the figures for a paper."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, write

import relicli
from relicli.report import tables
from relicli.report.digest import Digest

RNG = np.random.default_rng(2)
DATASETS = {f"unit {n}": {"values": RNG.gamma(3, 10.0**n, 60).tolist()} for n in range(-5, 9)}
METHODS = {"naive": {"model": "naive"}, "ν-SVR": {"model": "mean"}, "a_b & c": {"model": "drift"}}
AWKWARD = ["Ωmega é ß ﬁ 泵 Насос 🙂", r"\input{x} 100% $^~ [1]* #", "w" * 150, "-1e5 --"]


def faults_in_latex(*sources):
    """Errors and boxes that do not fit, in the plainest of documents."""
    if shutil.which("pdflatex") is None:
        pytest.skip("there is no LaTeX")
    body = "\n\n".join(sources)
    write("paper.tex", f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"], capture_output=True
    )
    log = done.stdout.decode(errors="replace").splitlines()
    return [line for line in log if line.startswith(("!", "Overfull")) or "too large" in line]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    spec = {"datasets": DATASETS, "methods": METHODS, "control": "ν-SVR", "split": {"test": 40}}
    spec |= {"forecast": "recursive", "stride": 1, "sweep": {"horizon": [1, 3]}}
    return relicli.run(spec, tmp_path_factory.mktemp("study"), jobs=1)


def test_the_table_holds_the_runs_means_ranks_and_skill(study):
    table = pd.read_csv(study.folder / "tables/results.csv").query("question == 'horizon 1'").set_index("dataset")
    errors = study.runs.query("horizon == 1").pivot(index="dataset", columns="method", values="test_rmse")
    errors.columns = [label.removesuffix("[horizon=1]") for label in errors.columns]
    assert table.loc[errors.index, errors.columns].to_numpy() == pytest.approx(errors.to_numpy())
    assert table.loc["mean rank", errors.columns].tolist() == pytest.approx(errors.rank(axis=1).mean())
    skill = 1 - np.exp(np.log(errors.div(errors["naive"], axis=0)).mean())
    assert table.loc["skill against naive", errors.columns].tolist() == pytest.approx(skill)
    markdown = (study.folder / "tables/results.md").read_text("utf-8").splitlines()
    assert markdown[2] == "| Dataset | ν-SVR | naive | a_b &amp; c |"
    for line, (dataset, row) in zip(markdown[4:], table.head(len(DATASETS)).iterrows()):
        cells = dict(zip(["ν-SVR", "naive", "a_b & c"], line.split(" | ")[1:]))
        assert [name for name in cells if "**" in cells[name]] == [errors.loc[dataset].idxmin()]
        assert [name for name in cells if "†" in cells[name]] == [name for name in cells if row[f"{name} differs"]]
    assert 0 < table["naive differs"].sum() < len(DATASETS) and not table["ν-SVR differs"].any()


def test_repeats_give_a_deviation_and_a_failure_is_named(run):
    methods = "{random: {tuner: {name: random, budget: 3}}, logged: {model: naive, log: true}}"
    run(f"datasets: {{car: car_engine, sys2: musa_sys2}}\nrepeats: 3\nmethods: {methods}")
    errors = relicli.load_results("out").runs.query("method == 'random' and dataset == 'sys2'")["test_rmse"]
    assert f"| sys2 | {errors.mean():.0f} ± {errors.std():.0f} | failed |" in Path("out/tables/results.md").read_text(
        "utf-8"
    )


def test_the_report_has_a_diagram_for_each_horizon_a_pooled_sweep_and_the_error_by_step(study, faults_of):
    figures = {path.stem.removeprefix("reli-all-"): path.read_text("utf-8") for path in study.folder.glob("figures/*")}
    assert {"critical-difference", "critical-difference-horizon-3-recursive-stride-1", "error-by-step"} <= set(figures)
    assert "14 datasets pooled" in figures["test_rmse-against-horizon"]
    assert faults_of(study.folder / "report.html") == []
    page = (study.folder / "report.html").read_text("utf-8")
    assert not any(f">{heading}<" in page for heading in ("p_holm", "mean_rank", "x best", "p seeds", "p points"))


def test_several_origins_show_the_error_by_step_under_plain_headings(run, reli):
    methods = "methods: {naive: {model: naive}, mean: {model: mean}}"
    done = run(f"dataset: car_engine\nsplit: {{test: 24}}\nforecast: recursive\nhorizon: 6\n{methods}")
    assert "step 6" in done.stdout and "error / best" in done.stdout and "x best" not in done.stdout
    reli("report", "out", "--control", "naive")
    steps = pd.read_csv("out/tables/reli-car_engine-steps.csv").set_index("method")
    test = relicli.load_results("out").table("predictions", "naive").query("part == 'test' and step == 1")
    assert len(test) == 4 and steps["step 1"]["naive"] == pytest.approx(
        test.eval("(actual - predicted) ** 2").mean() ** 0.5
    )
    assert not Path("out/tables/reli-car_engine-horizons.csv").exists()
    assert "x best" in pd.read_csv("out/tables/reli-car_engine-ranking.csv")


def test_every_table_of_a_study_compiles_and_fits_the_page(study, reli):
    printed = [
        reli("compare", study.folder, "--format", "latex", *flags).stdout for flags in ([], ["--diebold-mariano"])
    ]
    assert r"$\nu$-SVR" in printed[0] and r"a\_b \& c" in printed[0] and r"p\_holm" not in printed[1]
    saved = [path.read_text("utf-8") for path in study.folder.glob("tables/*.tex")]
    awkward = tables.render({"method": AWKWARD * 30, **{name: [-1.5e-9] * 120 for name in AWKWARD * 2}}, "latex")
    assert faults_in_latex(*printed, *saved, awkward) == []


def test_the_benchmarks_table_compiles_and_fits_the_page():
    results = relicli.load_results(ROOT / "results/reference/benchmark")
    names = {"svr_ga": "ν-SVR", "lstm": "a_b & c", "auto": AWKWARD[1]}
    methods = {names.get(label, label): about for label, about in results.manifest["methods"].items()}
    renamed = replace(
        results, manifest={**results.manifest, "methods": methods}, runs=results.runs.replace({"method": names})
    )
    assert faults_in_latex(*(Digest(each).paper_tables["results.tex"] for each in (results, renamed))) == []


def test_the_latex_check_can_fail():
    faults = faults_in_latex(r"\begin{tabular}{l}" + "w" * 200 + r"\end{tabular}", "ν")
    assert [fault[:1] for fault in faults] == ["O", "!"]


def test_the_heading_gives_the_datasets_that_have_every_method(reli):
    datasets = dict(list(DATASETS.items())[:4])
    relicli.run({"datasets": datasets, "methods": METHODS}, "all", jobs=1, report=False)
    relicli.run({"datasets": dict(list(datasets.items())[:2]), "model": "mlr"}, "some", jobs=1, report=False)
    assert "over 4 datasets, 2 of them with every method" in " ".join(reli("compare", "all", "some").stdout.split())
    assert "with every method" not in reli("compare", "all").stdout
