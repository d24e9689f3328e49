"""Invented exports with their right answers, through the real command."""

import json
from pathlib import Path

import pytest
import yaml

HERE = Path(__file__).parent
CASES = [case for group in yaml.safe_load((HERE / "cases.yaml").read_text("utf-8")).values() for case in group]
FIGURES = {
    "mtbf": lambda answer: answer["trend"]["cumulative_mtbf"],
    "laplace": lambda answer: answer["trend"]["laplace"],
    "failures": lambda answer: answer["record"]["failures"],
    "units": lambda answer: answer["record"]["units"],
    "next": lambda answer: answer["forecast"][0]["period"],
    "first": lambda answer: answer["units"][0]["unit"],
}


def check(done, right):
    assert done.returncode == 0, done.stderr
    answer = json.loads(done.stdout)
    for name, value in right.items():
        assert FIGURES[name](answer) == (value if isinstance(value, str) else pytest.approx(value, rel=1e-3, abs=1e-3))
    return answer


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_answer_is_right_or_the_doubt_is_named(reli, case):
    command = ["forecast", HERE / "invented" / case["file"], *case.get("flags", "").split(), "--format", "json"]
    done = reli(*command)
    if "asks" not in case:
        assert check(done, case["right"])["warnings"] == []
        return
    doubts = done.stderr if done.returncode == 2 else " ".join(json.loads(done.stdout)["warnings"])
    if case["asks"] not in doubts:
        check(done, case["right"])
    if "then" in case:
        assert check(reli(*command, *case["then"].split()), case["right"])["warnings"] == []
