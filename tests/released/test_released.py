"""Each release wrote a baseline in `project/`, and offered what its `offered-*.json` lists. Neither changes."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from released import survey

import relicli

RELEASES = [json.loads((survey.HERE / f"offered-{release}.json").read_text("utf-8")) for release in survey.BASELINES]
OFFERED = {part: {name for release in RELEASES for name in release[part]} for part in RELEASES[0]}
AWKWARD = '=ga, "tuned" <b>/泵'


@pytest.fixture(params=survey.BASELINES.values())
def baseline(request):
    shutil.copytree(survey.PROJECT, "moved")
    return Path("moved", request.param)


@pytest.mark.parametrize(
    ("part", "names"),
    [
        ("python", survey.python_names),
        ("components", survey.components),
        ("configs", survey.bundled_configs),
        ("fingerprints", survey.fingerprints),
    ],
)
def test_nothing_offered_has_gone(part, names):
    assert OFFERED[part] - set(names()) == set()


@pytest.mark.parametrize(
    ("part", "names"), [("commands", survey.commands), ("spec", survey.spec_keys), ("answers", survey.answers)]
)
def test_no_flag_key_or_column_has_gone(part, names, reli):
    assert OFFERED[part] - set(names(reli)) == set()


def test_the_spec_still_writes_every_file_and_column_with_the_same_forecasts(baseline):
    old, new = relicli.load_results(baseline), relicli.run("moved/experiment.yaml", "new", jobs=1, report=False)
    assert OFFERED["folder"] - set(survey.folder_contents(new.folder)) == set()
    assert new.runs["seed"].tolist() == old.runs["seed"].tolist()
    assert new.runs["test_rmse"].tolist() == pytest.approx(old.runs["test_rmse"].tolist(), rel=1e-5)


def test_the_folder_opens_whole(baseline):
    results = relicli.load_results(baseline)
    assert results.ok and results.runs["method"].tolist() == [AWKWARD] * 5 + ["mlr", "naive"]
    assert len(results.summary) == 3 and len(results.comparisons) == 3
    for run in results.runs.itertuples():
        test = results.table("predictions", run.method, repeat=run.repeat).query("part == 'test'")
        assert ((test["actual"] - test["predicted"]) ** 2).mean() ** 0.5 == pytest.approx(run.test_rmse)
        assert (test["lower"] < test["upper"]).all()
    for name in ("history", "candidates", "support_vectors"):
        assert len(results.table(name, AWKWARD, repeat=5)) > 0


@pytest.mark.parametrize("flags", [[], ["--diebold-mariano"], ["--metric", "test_coverage"]])
def test_compare_works_on_it(baseline, reli, flags):
    done = reli("compare", baseline, *flags, "--format", "json")
    assert done.returncode == 0 and len(json.loads(done.stdout)["pairs"]) == 3


def test_report_works_on_it(baseline, reli):
    assert reli("report", baseline).returncode == 0
    page = (baseline / "report.html").read_text("utf-8")
    assert "&lt;b&gt;/泵" in page and "<b>/泵" not in page


def test_check_works_on_it(baseline, reli):
    assert reli("check", baseline, "--jobs", 1).returncode == 0
    shutil.copytree(baseline, "worse")
    runs = pd.read_csv("worse/runs.csv")
    runs.assign(test_rmse=10 * runs["test_rmse"]).to_csv("worse/runs.csv", index=False)
    assert reli("check", baseline, "worse").returncode == 1


def test_a_run_into_it_finishes(baseline, reli):
    assert reli("run", "moved/experiment.yaml", "--out", baseline, "--jobs", 1, "--no-report").returncode == 0
    assert len(relicli.load_results(baseline).runs) == 7
