import json
import re

import numpy as np
import pytest
from helpers import ROOT, refused

from relicli import load_results, run
from relicli.analysis.claims import STUDIES, Rule, judge, load_study
from relicli.support import bundled


def test_rules():
    assert Rule(within=0.1).holds(2.0, 2.19) and not Rule(within=0.1).holds(2.0, 1.79)
    assert Rule(same_side=0.05).holds(0.3, 0.9) and not Rule(same_side=0.05).holds(0.01, 0.06)
    assert Rule(below=1).holds("yes", 0.9) and not Rule(above=1).holds("yes", 0.9)
    assert not any(Rule(**{name: 0.5}).holds(0.9, np.nan) for name in Rule.model_fields)


@pytest.mark.parametrize("study", STUDIES)
def test_a_quick_study_runs_each_config_and_measures_each_claim(reli, study):
    done = reli("reproduce", study, "--quick", "--out", "out", "--format", "json")
    assert done.returncode == 0 and "quick" in done.stderr
    claims = json.loads(done.stdout)["claims"]
    assert len(claims) == len(load_study(study).claims)
    for claim in claims:
        assert claim["measured"] is not None or "deviation" in claim["statistic"], claim
        assert claim["verdict"] == (
            "stand-in" if "synthetic" in claim["config"] else "holds" if claim["agrees"] else "differs"
        )
        assert None not in (claim["naive"], claim["drift"]) or claim["mean"] is not None
        assert (claim["median"] is not None) == ("best" in claim["statistic"])
    if study == "zhao":
        again = reli("reproduce", study, "--quick", "--out", "out")
        assert (
            ", 0 to run" in again.stderr
            and "quick run" in again.stdout
            and max(map(len, again.stdout.splitlines())) <= 80
        )


@pytest.mark.parametrize(
    "name", sorted(set(bundled.configs()) - {name for study in STUDIES for name in load_study(study).quick})
)
def test_our_own_configs_run_at_a_reduced_size(name):
    smaller = {"repeats": 1, "tuner.budget": 12} if "tuners" in name else {}
    assert run(name, overrides=smaller, jobs=1, report=False).ok


def test_an_unknown_study(reli):
    refused(reli("reproduce", "linz"), "'lins'")


@pytest.mark.parametrize("study", STUDIES)
def test_the_manual_has_the_verdicts_of_the_committed_results(study):
    claims = judge(study, {name: load_results(ROOT / "results/reference" / name) for name in load_study(study).quick})
    page = (
        (ROOT / "docs/reproduction.md")
        .read_text("utf-8")
        .partition(f"## {load_study(study).title}")[2]
        .partition("\n## ")[0]
    )
    assert re.findall(r"\| (holds|differs|stand-in) \|", page) == claims["verdict"].tolist()
