import json
import re
import shutil
from functools import cache

import pandas as pd
import pytest
from helpers import ROOT, refused

from relicli import load_results, run
from relicli.audit import pages
from relicli.audit.headlines import beside_the_paper
from relicli.audit.judging import judge
from relicli.audit.study import STUDIES, USUAL_STUDIES, load_study
from relicli.experiment.plan import make_plan
from relicli.report.tables import markdown_text
from relicli.spec.load import load_spec
from relicli.support import bundled

AUDITED = {each.config for study in STUDIES for each in load_study(study).experiments.values()}
REFERENCE = ROOT / "results/reference"
SMALL = {"repeats": 1, "tuner.budget": 40}


@pytest.mark.parametrize("study", STUDIES)
def test_a_quick_study_runs_each_config_and_measures_each_claim(reli, study):
    done = reli("reproduce", study, "--quick", "--out", "out", "--format", "json")
    assert done.returncode == 0 and "quick" in done.stderr
    document = json.loads(done.stdout)
    claims = [claim for claim in document["claims"] if claim["config"]]  # the others are from printed tables
    written = load_study(study)
    assert len(claims) == len(written.claims)
    for claim in claims:
        assert claim["measured"] is not None or "deviation" in claim["statistic"], claim
        assert (claim["verdict"] == "stand-in") == ("synthetic" in claim["config"])
        assert (claim["verdict"] == "undecided") == bool(claim["reason"])
        assert (claim["share"] is None) == (claim["kind"] == "figure")
        assert (claim["other_readings"] > 0) == bool(written.experiments[claim["config"]].interpretations), claim
        assert None not in (claim["naive"], claim["drift"]) or claim["mean"] is not None
        assert (claim["median"] is not None) == claim["statistic"].startswith(("best", "of_best"))
    (about,) = document["studies"]
    assert len(about["summary"]) == 5
    assert (about["best_fit"] is None) == bool(written.no_best_fit)
    assert bool(document["tables"]) == (study not in ("pai", "wang"))
    assert ("lins_as_run" in done.stderr) == study.startswith("lins")
    if study == "lins_as_run":
        again = reli("reproduce", study, "--quick", "--out", "out")
        assert ", 0 to run" in again.stderr and "quick run" in again.stdout
        assert max(map(len, again.stdout.splitlines())) <= 80


def test_lins_as_run_runs_only_when_named(reli, monkeypatch):
    named = []

    def stop(names, *arguments, **keywords):
        named.extend(names)
        raise SystemExit(0)

    monkeypatch.setattr("relicli.cli.reproduce._run_studies", stop)
    reli("reproduce")
    assert set(STUDIES) - set(named) == {"lins_as_run"}


@pytest.mark.parametrize("name", sorted(set(bundled.configs()) - AUDITED))
def test_our_own_configs_run_at_a_reduced_size(name):
    smaller = {
        "tuners_equal_budget": {"repeats": 1, "tuner.budget": 12},
        "benchmark": {"repeats": 1, "tuner.budget": 12, "datasets": {"sys3": "musa_sys3"}},
    }
    assert run(name, overrides=smaller.get(name), jobs=1, report=False).ok


def test_an_unknown_study(reli):
    refused(reli("reproduce", "linz"), "'lins'")


def test_a_papers_config_shows_the_published_figures_only_as_bundled():
    shutil.copy(bundled.configs()["lins_turbo_times_printed"], "copy.yaml")
    for spec in ("lins_turbo_times_printed", "copy.yaml"):
        lines = beside_the_paper(run(spec, "out", jobs=1, report=False))
        assert lines[2].split()[-2:] == ["0.01341", "0.01341"]
    changed = run("copy.yaml", "changed", overrides={"split.test": 7}, jobs=1, report=False)
    assert beside_the_paper(changed) == []


@pytest.mark.parametrize(
    "override",
    [
        {"space.gamma": [0.5, 0.6]},
        {"model.gamma": 0.55},
        {"sweep": {"model.gamma": [0.55]}},
        {"sweep": {"space.gamma": {"one": [0.5, 0.6]}}},
        {"space.gamma.low": 0.5, "space.gamma.high": 0.6},
    ],
    ids=str,
)
@pytest.mark.parametrize("config", ["asga_turbo", "zhao_submarine"])
def test_an_override_of_gamma_replaces_sigma(config, override):
    runs = run(config, overrides=SMALL | override, jobs=1, report=False).runs
    gammas = runs.loc[runs["method"].str.match("as|ga|pso"), "param_gamma"]
    assert len(gammas) >= 3 and gammas.between(0.5, 0.6).all()


def test_a_search_of_sigma_reports_gamma_too():
    runs = run("asga_turbo", overrides=SMALL, jobs=1, report=False).runs.set_index("method").loc[["as", "ga", "asga"]]
    assert runs["param_gamma"].tolist() == pytest.approx((0.5 / runs["param_sigma"] ** 2).tolist())


@pytest.mark.parametrize("study", STUDIES)
def test_every_override_of_a_study_has_its_effect(study):
    for each in load_study(study).experiments.values():
        assert not each.overrides or make_plan(load_spec(each.config, each.overrides)).warnings == []


@cache
def committed(study):
    return {folder: load_results(REFERENCE / folder) for folder in load_study(study).experiments}


@cache
def committed_audit(study):
    return judge(study, committed(study))


@pytest.mark.parametrize("study", STUDIES)
def test_the_published_verdicts_are_those_of_the_committed_results(study):
    audit = committed_audit(study)
    page = (REFERENCE / f"{study}.md").read_text("utf-8")
    verdicts = re.findall(r"\| (holds|differs|undecided|stand-in) \|", page)
    assert verdicts == [*audit.tables["verdict"], *audit.claims["verdict"]]
    assert audit.best_fit is None or markdown_text(audit.best_fit.description) in page

    manual = (ROOT / "docs/evidence/audit.md").read_text("utf-8")
    counts = [str((audit.claims["verdict"] == word).sum()) for word in ("holds", "differs", "undecided", "stand-in")]
    assert re.search(rf"\[`{study}`\].* \| {' . '.join(counts)} \|", manual)
    five_lines = pages.five_lines_in_markdown(audit.study)
    assert page.split("\n\n")[1] == five_lines
    assert " ".join(five_lines.split()) in " ".join(manual.split())


def test_the_readme_gives_the_count_that_the_command_beside_it_gives():
    claims = pd.concat([committed_audit(study).claims for study in USUAL_STUDIES])
    assert f"In all, {pages.tally(claims)}" in (ROOT / "README.md").read_text("utf-8")


@pytest.mark.parametrize("study", STUDIES)
def test_the_published_figures_under_a_run_fit_a_few_lines(study):
    experiments = load_study(study).experiments
    for folder, results in committed(study).items():
        lines = beside_the_paper(results)
        assert len(lines) <= 7 and all(len(line) <= 80 and "failed" not in line for line in lines)
        assert bool(lines) == (not experiments[folder].overrides), folder


def test_asga_turbo_shows_analytic_selection_and_the_runs_above_1():
    results = committed("asga")["asga_turbo"]
    errors = results.runs.groupby("method")["test_rmse"]
    above = errors.agg(lambda values: str((values > 1).sum()))
    figures = [line.split()[-2:] for line in beside_the_paper(results)[1:-1]]
    assert figures == [["6.094", f"{errors.first()['as']:.4g}"], ["14", above["ga"]], ["3", above["asga"]]]
