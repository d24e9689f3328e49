"""What the studies' notes say of the papers' printed numbers."""

import numpy as np
import pytest
from helpers import bundled, evaluate

from relicli.audit import printed
from relicli.audit.study import load_study

TABLE_2, TABLE_4 = load_study("pai").printed
ACTUAL = np.array(TABLE_2.actual)


def findings(table, check):
    return [printed.check(claim, table) for claim in table.claims if claim.check == check]


def test_pais_errors_give_the_printed_totals_and_a_misprint_would_not():
    assert {each.verdict.word for table in (TABLE_2, TABLE_4) for each in findings(table, "total")} == {"holds"}
    misprinted = TABLE_2.claims[0].model_copy(update={"published": 0.002868})
    assert printed.check(misprinted, TABLE_2).verdict.word == "differs"


def test_the_signed_rank_test_has_three_outcomes():
    assert {each.verdict.word for each in findings(TABLE_2, "signed_rank")} == {"undecided"}
    beats_duane = next(claim for claim in TABLE_4.claims if claim.versus == "duane")
    finding = printed.check(beats_duane, TABLE_4)
    assert (finding.measured, finding.verdict.word) == (2 / 2**5, "holds")
    reversed_claim = beats_duane.model_copy(update={"method": "duane", "versus": "svmg"})
    assert printed.check(reversed_claim, TABLE_4).verdict.word == "differs"


def test_the_constants_that_beat_svmg():
    constants = np.arange(800, 1000) / 1e5
    beating = constants[np.sqrt(np.mean((ACTUAL - constants[:, None]) ** 2, axis=1)) < 0.002297]
    (claim,) = (claim for claim in TABLE_2.claims if claim.check == "constant")
    assert f"from {beating[0]} to {beating[-1]}" in claim.remark
    assert printed.check(claim, TABLE_2).measured == pytest.approx(0.002297 / ACTUAL.std(), rel=1e-3)


def test_the_plain_svms_errors_imply_a_constant_forecast():
    errors = np.array(TABLE_2.absolute_errors["svm"])
    forecasts = np.where(ACTUAL > 0.008, ACTUAL - errors, ACTUAL + errors)
    assert set(forecasts.round(5)) == {0.00805, 0.00806}


def test_linss_record_needs_her_parameters_exactly_as_rounded():
    def error_with(**parameters):
        model = {"name": "svr", "solver": "libsvm", **parameters}
        return evaluate(bundled("turbocharger"), validation=4, test=5, scale="none", model=model).row["test_nrmse"]

    as_printed = {"C": 1923.6203, "epsilon": 8.3873e-4, "gamma": 8.9796e-4}
    half_a_digit = {"C": 5e-5, "epsilon": 5e-9, "gamma": 5e-9}
    rng = np.random.default_rng(0)
    rounding_to_them = [
        error_with(**{name: value + half_a_digit[name] * rng.uniform(-1, 1) for name, value in as_printed.items()})
        for _ in range(200)
    ]
    assert error_with(**as_printed) == pytest.approx(2.0305e-4, rel=1e-3)
    assert np.median(rounding_to_them) == pytest.approx(2.3e-3, rel=0.3)
