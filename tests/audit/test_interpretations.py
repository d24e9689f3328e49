"""Unstated settings are varied together. The runs are analytic selection's, so they have no noise."""

import pytest

from relicli import run
from relicli.audit import pages
from relicli.audit.judging import judge
from relicli.audit.study import Study

DATASETS = ["turbocharger", "submarine", "car_engine"]
SPEC = {"datasets": {name: name for name in DATASETS}, "scale": "none", "methods": {"a": {"tuner": "analytic"}}}
SWEEP = {"model.analytic_width": [0.1, 0.3, 0.5], "model.heuristic": ["cherkassky", "as_printed"]}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    specs = {"ours": SPEC, "others": SPEC | {"sweep": SWEEP}}
    return {name: run(spec, tmp_path_factory.mktemp(name), jobs=1, report=False) for name, spec in specs.items()}


@pytest.fixture
def error(folders):
    errors = folders["others"].runs.set_index(["dataset", "method"])["test_rmse"]
    return lambda dataset, width, heuristic: float(errors[dataset, f"a[analytic_width={width},heuristic={heuristic}]"])


@pytest.fixture
def audit_of(folders):
    """The audit of a paper that prints these errors, one for each dataset."""

    def audit(*published, continuous=False):
        settings = {
            "analytic_width": {"title": "the width", "default": 0.3, "wording": "width {}", "continuous": continuous},
            "heuristic": {"title": "the noise", "default": "cherkassky", "wording": "rule {}"},
        }
        claims = [{"claim": name, "dataset": name, "published": figure} for name, figure in zip(DATASETS, published)]
        table = {"source": "Table 1", "config": "ours", "method": "a", "column": "test_rmse", "statistic": "mean"}
        content = {
            "title": "A paper",
            "settings": settings,
            "experiments": {"ours": {"interpretations": ["others"]}, "others": {}},
            "tables": [{**table, "tolerance": 1e-6, "claims": claims}],
        }
        return judge("paper", folders, Study.model_validate(content))

    return audit


def test_a_figure_that_needs_two_settings_changed_is_undecided(audit_of, error):
    (claim,) = audit_of(error("turbocharger", 0.1, "as_printed")).claims.to_dict("records")
    assert (claim["verdict"], claim["reason"]) == ("undecided", "the width and the noise together")
    assert (claim["other_readings_agree"], claim["other_readings"]) == (1, 5)
    assert "width 0.1; rule as_printed" in claim["note"]


def test_a_continuous_setting_gives_the_figures_between_its_steps(audit_of, error):
    between = (error("turbocharger", 0.1, "cherkassky") + error("turbocharger", 0.3, "cherkassky")) / 2
    assert audit_of(between).claims["verdict"].item() == "differs"
    assert audit_of(between, continuous=True).claims["verdict"].item() == "undecided"
    assert audit_of(99.0, continuous=True).claims["verdict"].item() == "differs"


def test_a_table_needs_one_interpretation_for_all_its_rows(audit_of, error):
    def verdicts(*widths):
        audit = audit_of(*(error(name, width, rule) for name, (width, rule) in zip(DATASETS, widths)))
        return set(audit.claims["verdict"]), audit.tables["verdict"].item()

    assert verdicts(*[(0.3, "cherkassky")] * 3) == ({"holds"}, "holds")
    assert verdicts(*[(0.1, "as_printed")] * 3) == ({"undecided"}, "undecided")
    assert verdicts((0.1, "as_printed"), (0.5, "cherkassky"), (0.1, "cherkassky")) == ({"undecided"}, "differs")


def test_the_best_fit_is_named_with_its_misses_and_its_caveat(audit_of, error):
    audit = audit_of(error("turbocharger", 0.5, "as_printed"), error("submarine", 0.5, "as_printed"), 99.0)
    assert audit.best_fit.choices == {"analytic_width": 0.5, "heuristic": "as_printed"}
    assert (audit.best_fit.figures_fitted, audit.best_fit.figures_fitted_by_default) == (2, 0)
    paragraph, miss = pages.best_fit_in_words(audit)
    assert "does not show what the authors did" in paragraph
    assert miss.startswith("Table 1, car_engine: published 99")
