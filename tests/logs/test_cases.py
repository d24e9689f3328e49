"""Invented exports with their right answers, through the real command."""

import json
import shlex
from pathlib import Path

import pytest
import yaml

HERE = Path(__file__).parent
CASES = [case for group in yaml.safe_load((HERE / "cases.yaml").read_text("utf-8")).values() for case in group]
FIGURES = {
    "kind": lambda answer: answer["kind"],
    "mtbf": lambda answer: answer["trend"]["cumulative_mtbf"],
    "laplace": lambda answer: answer["trend"]["laplace"],
    "failures": lambda answer: answer["record"]["failures"],
    "units": lambda answer: answer["record"]["units"],
    "expected": lambda answer: answer["window"]["expected"],
    "lower": lambda answer: answer["window"]["lower"],
    "upper": lambda answer: answer["window"]["upper"],
    "verdict": lambda answer: answer["trend"]["verdict"],
    "running": lambda answer: answer["record"]["running"],
    "next": lambda answer: answer["forecast"][0]["period"],
    "first": lambda answer: answer["units"][0]["unit"],
}


def check(done, right):
    assert done.returncode == 0, done.stderr
    answer = json.loads(done.stdout)
    for name, value in right.items():
        found = FIGURES[name](answer)
        if isinstance(value, list):
            assert value[0] <= found <= value[1]
        else:
            assert found == (value if isinstance(value, str) else pytest.approx(value, rel=1e-3, abs=1e-3))
    return answer


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_answer_is_right_or_the_ambiguity_is_named(reli, case):
    command = ["forecast", HERE / "invented" / case["file"], *shlex.split(case.get("flags", "")), "--format", "json"]
    right = case.get("right", {})
    done = reli(*command)
    warnings = done.stderr if done.returncode == 2 else " ".join(json.loads(done.stdout)["warnings"])
    if "never" in case:
        assert case["never"] not in warnings
    if "asks" not in case:
        answer = check(done, right)
        assert answer["warnings"] == []
        assert case.get("shows", "") in " ".join([answer["summary"], *answer["notes"]])
    elif case["asks"] not in warnings:
        assert right, warnings
        check(done, right)
    if "then" in case:
        assert check(reli(*command, *shlex.split(case["then"])), right)["warnings"] == []
