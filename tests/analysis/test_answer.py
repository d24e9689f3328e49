"""The screen that a run ends in, and summary.md."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import write

from relicli import compare, load_results
from relicli.report.digest import Digest

V = "dataset: {values: [12, 15, 11, 18, 14, 19, 13, 21, 17, 22, 16, 25, 20, 24, 19, 28, 23, 27]}\n"
V += "split: {test: 4}\n"
SEEDS, ELSEWHERE = "More than the seed's noise?", "Likely to hold on other failures?"


def said(done):
    return " ".join(done.stdout.split())


def fits_a_screen(done):
    lines = done.stdout.splitlines()
    return len(lines) <= 30 and max(map(len, lines)) <= 80


def test_the_screen_keeps_the_two_questions_apart(run, reli):
    methods = "{tuned: {tuner: {name: random, budget: 40}, difference: 1}, naive: {model: naive}, mean: {model: mean}}"
    done = run(f"dataset: turbocharger\nsplit: {{test: 10}}\nrepeats: 8\nmethods: {methods}")
    pair = compare("out", diebold_mariano=True).pairs.iloc[0]
    answers = [
        f"{SEEDS} Yes against naive and mean (p = 0.016).",
        f"{ELSEWHERE} Not shown against naive (p = {pair['p_holm']:.2g}). Yes against mean",
    ]
    assert fits_a_screen(done) and "Warning" not in done.stderr
    assert all(answer in text for answer in answers for text in (said(done), Path("out/summary.md").read_text()))
    assert max(map(len, reli("compare", "out").stdout.splitlines())) <= 80
    shutil.rmtree("out/runs")
    alone = Digest(load_results("out")).answer
    assert alone[1] == answers[0] and "Cannot tell against naive and mean: the folder holds no predictions" in alone[2]


@pytest.mark.parametrize(
    ("methods", "answer"),
    [
        ({"a": 1.0, "b": 2.0}, "Yes against b: the results are the same with any seed."),
        ({"a": [1.0], "b": 2.0}, "Cannot tell against b: one run of a random method"),
        ({"a": [1.0, 2, 3], "b": [4.0, 5, 6]}, "Cannot tell against b: there are too few runs"),
        ({"a": [1.0, 2, 3, 4, 9], "b": [2.5, 3.5, 5, 6, 7]}, "Not shown against b (p = 0.42)."),
        ({"a": [4.9] * 16 + [9.0] * 15, "b": [1.0] * 15 + [5.0] * 16}, "No against b, which this test puts ahead"),
    ],
)
def test_each_answer_about_the_seeds(results_with, methods, answer):
    assert Digest(results_with(**methods)).answer[1].startswith(f"{SEEDS} {answer}")


def test_naive_has_one_meaning(run):
    spec = V + "methods: {mlr: {model: mlr}, naive: {model: naive}}\n"
    assert "Nothing beat the naive forecast" in said(run(spec))
    differenced = said(run(spec + "difference: 1"))
    assert "repeating the last value (6.062)" in differenced and "the naive forecast" not in differenced


@pytest.mark.parametrize(
    ("final_fit", "name"), [("train", "the training mean"), ("train+validation", "the mean of the known rows")]
)
def test_a_tables_baseline_is_named_for_its_rows(run, final_fit, name):
    write("table.csv", "x,y\n" + "".join(f"{i % 4},{i}\n" for i in range(20)))
    data = "dataset: {path: table.csv, kind: table, column: y}\nsplit: {validation: 5, test: 5}\n"
    assert f"Nothing beat {name}." in said(run(f"{data}model: mean\nfinal_fit: {final_fit}"))


@pytest.mark.parametrize("datasets", [2, 8, 14])
def test_several_datasets_fit_a_screen(run, datasets):
    units = {f"unit {i}": {"values": [j * (i + 1) + j % 3 for j in range(12)]} for i in range(datasets)}
    done = run(f"datasets: {json.dumps(units)}\nmethods: {{drift: {{model: drift}}, mean: {{model: mean}}}}")
    answer = "Not shown" if datasets == 2 else "Yes"
    assert fits_a_screen(done) and f"{ELSEWHERE} {answer} against mean" in said(done)


def test_a_fact_is_no_warning(run, results_with):
    assert "Warning: " in run(V + "model: naive\nvalidation: loo").stderr
    results = results_with(a=1.0)
    results.manifest["notes"] = [
        {"text": "Fact.", "warning": False},
        {"text": "Doubt.", "warning": True},
        {"text": "Old."},
    ]
    assert Digest(results).notes == ["Warning: Doubt.", "Warning: Old.", "Fact."]
