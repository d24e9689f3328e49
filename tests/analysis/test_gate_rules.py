"""Each rule of the gate has a damage that it alone can see, and a likeness that it must let pass."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import refused

from relicli import InputError, check

FIVE = [1.0, 1.3, 0.8, 1.1, 0.9]
TEN = [*FIVE, 1.2, 0.7, 1.05, 0.95, 1.4]
NAN = float("nan")


def times(values, factors):
    return list(np.multiply(values, factors))


def intervals(coverage, score=FIVE):
    return {"test_rmse": FIVE, "test_coverage": coverage, "test_interval_score": score}


DAMAGES = {
    "a constant": (1.0, 1.06, "test_rmse", "worse"),
    "the median of many": (TEN * 2, times(TEN * 2, 1.3), "test_rmse", "worse median"),
    "the median of few": (FIVE, times(FIVE, 2), "test_rmse", "worse median"),
    "a constant turned random": (0.6, FIVE, "test_rmse", "worse median"),
    "the median beside an outlier": ([*TEN, *TEN[1:], 1e9], times(TEN * 2, 2), "test_rmse", "worse median"),
    "4 of 5": (FIVE, times(FIVE, [1e3, 1e3, 1, 1e3, 1e3]), "test_rmse", "worse tail: 4 of 5"),
    "4 of 10": (TEN, times(TEN, [100] * 4 + [1] * 6), "test_rmse", "worse tail: 4 of 10"),
    "1 of 20": (TEN * 2, times(TEN * 2, [1e3] + [1] * 19), "test_rmse", "worse tail: 1 of 20"),
    "3 of 3": (FIVE[:3], times(FIVE[:3], 1e3), "test_rmse", "worse tail"),
    "exact no more": ([0.0] * 5, FIVE, "test_rmse", "worse"),
    "a failed run": (FIVE, [*FIVE[:4], None], "test_rmse", "1 of 5 runs failed"),
    "one more failed run": ([*TEN[:9], None], [*TEN[:8], None, None], "test_rmse", "2 of 10 runs failed"),
    "no value": (FIVE, [*FIVE[:3], NAN, float("inf")], "test_rmse", "2 of 5 runs gave no value"),
    "the search": ({"test_rmse": 1.0, "objective": 1.0}, {"test_rmse": 1.0, "objective": 2.0}, "objective", "worse"),
    "coverage": (intervals([90, 80, 100, 90, 90]), intervals([5, 0, 10, 5, 5]), "test_coverage", "lost coverage"),
    "constant coverage": ({"test_coverage": 90.0}, {"test_coverage": 5.0}, "test_coverage", "lost coverage"),
    "no interval": ({"test_coverage": 90.0}, {"test_coverage": NAN}, "test_coverage", "1 of 1 run gave no value"),
    "score": (intervals([90] * 5), intervals([100] * 5, times(FIVE, 9)), "test_interval_score", "worse"),
}


@pytest.mark.parametrize(("old", "new", "column", "reason"), DAMAGES.values(), ids=DAMAGES)
def test_a_damage_is_caught(results_with, old, new, column, reason):
    (found,) = check(results_with(m=old), results_with(m=new)).regressions.to_dict("records")
    assert found["column"] == column and found["reason"].startswith(reason)


HARMLESS = {
    "within the tolerance": (1.0, 1.04),
    "a steady shift within it": (list(np.linspace(1, 1.001, 10)), list(np.linspace(1.03, 1.031, 10))),
    "better": (TEN, times(TEN, 0.01)),
    "a median that chance moved": (FIVE, times(FIVE, 1.2)),
    "a poor optimum that the baseline missed": (FIVE, times(FIVE, [20, 1, 1, 20, 1])),
    "many runs a little beyond the worst": (TEN * 2, times(TEN * 2, [2.6] * 6 + [0.8] * 14)),
    "a tail that was always long": (list(10.0 ** np.arange(-10, 0)), list(10.0 ** np.r_[-10:-1, 4])),
    "a rare optimum that 40 runs missed": (TEN * 4, [*TEN * 3, *TEN[:8], 13.0, 13.0]),
    "two far runs of five": (FIVE, [*FIVE[:3], 36.0, 36.0]),
    "a point of coverage": ({"test_coverage": 90.0}, {"test_coverage": 88.0}),
    "coverage down to its level": ({"test_coverage": 100.0}, {"test_coverage": 90.0}),
    "coverage that chance moved": (intervals([90, 40, 100, 90, 50]), intervals([50, 40, 100, 60, 90])),
    "the same share of failed runs": ([*FIVE, None], [*TEN, None, None]),
}


@pytest.mark.parametrize(("old", "new"), HARMLESS.values(), ids=HARMLESS)
def test_what_is_no_damage_passes_without_a_warning(results_with, old, new):
    found = check(results_with(m=old), results_with(m=new))
    assert found.ok and not found.warnings and set(found.judged["reason"]) == {"ok"}


def test_noisy_methods_share_the_chance_of_an_alarm_and_constant_ones_do_not(results_with):
    def passes(new, **others):
        return check(results_with(m=FIVE, **others), results_with(m=new, **others)).ok

    barely_apart, noisy = [1.31, 1.35, 1.4, 1.5, 2.2], {f"n{i}": FIVE for i in range(9)}
    assert not passes(barely_apart, **dict.fromkeys(noisy, 1.0))
    assert passes(barely_apart, **noisy) and not passes(times(FIVE, 2.2), **noisy)


def test_under_other_seeds_a_method_that_sometimes_fails_is_judged_as_a_sample(results_with):
    baseline = results_with(m=[*TEN[:9], None])
    by_chance = check(baseline, results_with(seed=1, m=[*TEN[:8], None, None]))
    assert by_chance.ok and "may be the seeds" in by_chance.warnings[0]
    assert not check(baseline, results_with(seed=1, m=[1.0] * 2 + [None] * 8)).ok
    assert not check(results_with(m=TEN), results_with(seed=1, m=[*TEN[:9], None])).ok


def test_a_small_sample_gets_a_warning_that_says_how_many_repeats_it_needs(results_with):
    found = check(results_with(m=[1.0], fixed=1.0), results_with(m=[50.0], fixed=1.0))
    assert found.ok and "baseline is too small to judge m" in found.warnings[0] and "5 repeats" in found.warnings[0]
    assert not check(results_with(m=[1.0], fixed=1.0), results_with(m=[1.0], fixed=2.0)).ok
    assert check(results_with(m=[1.0, 1.001]), results_with(m=[2.0, 2.001])).ok  # each pair may share an optimum
    assert "new results are too small" in check(results_with(m=TEN), results_with(m=[1.5])).warnings[0]


def test_a_baseline_without_any_error_is_refused(results_with):
    empty = results_with(m={"test_rmse": NAN, "test_mae": NAN})
    with pytest.raises(InputError, match="undefined in every run"):
        check(empty, empty)


def test_an_undefined_metric_gives_way_to_rmse(run, reli):
    spec = "dataset: {values: [9, 8, 9, 7, 6, 7, 5, 4, 3, 2, 1, 0]}\nmetric: mape\nmethods: {m: {model: naive}}"
    run(spec, out="baseline")
    run(spec.replace("naive", "mean"), out="new")
    done = reli("check", "baseline", "new")
    assert done.returncode == 1 and "test_rmse" in done.stdout and "MAPE is undefined" in done.stderr
    pd.read_csv("baseline/runs.csv").assign(test_rmse=NAN, test_mae=NAN).to_csv("baseline/runs.csv", index=False)
    refused(reli("check", "baseline", "new"), "undefined in every run")


def test_intervals_are_held_to_the_baselines_level(run):
    for level in (90, 5):
        run(f"dataset: car_engine\nmodel: naive\nlevel: {level}", out=level)
    found = check("90", "5")
    assert found.regressions["reason"].tolist() == ["lost coverage"] and "score is not judged" in found.warnings[0]


def test_generated_data_may_be_drawn_under_another_seed(run):
    for seed in (0, 1):
        run(f"dataset: {{generate: sine}}\nmodel: mean\nrepeats: 5\nseed: {seed}", out=seed)
    assert check("0", "1").ok


def test_it_says_what_it_judged_also_in_the_job_summary(run, reli, monkeypatch):
    spec = "dataset: submarine\nmethods: {'<b>|[x](y)': {model: drift}, ga: {tuner: {name: random, budget: 2}}}"
    run(spec, out="baseline")
    run(spec.replace("drift", "mean"), out="new")
    Path("job.md").write_text("earlier\n")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "job.md")
    passed, failed = reli("check", "baseline", "baseline"), reli("check", "baseline", "new")
    assert (passed.returncode, failed.returncode) == (0, 1) and "needs 5 repeats" in passed.stderr
    assert "1 of the 2 results" in passed.stdout and "Judged: test_rmse" in passed.stdout
    text = Path("job.md").read_text("utf-8")
    assert text.startswith("earlier\n") and text.index("passed") < text.index("failed\n") and "needs 5 repeats" in text
    assert r"| &lt;b&gt;\|\[x\](y) | test_rmse |" in text and "<b>" not in text
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "nowhere/job.md")
    unwritten = reli("check", "baseline", "new")
    assert unwritten.returncode == 1 and "cannot be written" in unwritten.stderr
