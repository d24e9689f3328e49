"""Without torch the audit runs what it can, and says how to install it."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, write

from relicli.audit.running import runnable
from relicli.audit.study import STUDIES, load_study
from relicli.spec.load import load_spec
from relicli.support import extras

HIDING_TORCH = """
from importlib.machinery import PathFinder
find = PathFinder.find_spec
PathFinder.find_spec = lambda name, *rest: None if name == "torch" else find(name, *rest)

from relicli.cli import main
main()
"""


def test_the_real_command_marks_what_it_cannot_run():
    arguments = ["reproduce", "pai", "--quick", "--format", "json"]
    done = subprocess.run([sys.executable, "-c", HIDING_TORCH, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    claims = json.loads(done.stdout)["claims"]
    not_run = [claim["claim"] for claim in claims if claim["verdict"] == "not run"]
    assert not_run == ["BPNN", "ICBPNN", "among the other models", "the same, tuned honestly"]
    assert all((claim["measured"] is None) == (claim["verdict"] == "not run") for claim in claims)
    assert done.stderr.splitlines()[-1].endswith(extras.install_command("neural"))


@pytest.mark.parametrize("quick", [False, True])
def test_every_experiment_keeps_the_methods_that_need_no_torch(quick, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None if name == "torch" else name)
    left_out = set()
    for study in STUDIES:
        for name, experiment in load_study(study).experiments.items():
            plan = runnable(name, experiment, quick)
            if plan.left_out:
                assert load_spec(plan.config, plan.overrides).methods
                left_out |= set(plan.left_out)
    assert {"eanfis", "bpnn", "iir_lrnn"} <= left_out
    assert not {"asga", "printed", "arima", "lstm"} & left_out


def command():
    return shlex.split(extras.install_command("neural").replace("\\", "\\\\"))


def test_a_clone_is_installed_again_at_its_pinned_versions():
    pinned = ["--constraint", str(ROOT / "constraints.txt"), "--editable", f"{ROOT}[neural]"]
    assert command() == [sys.executable, "-m", "pip", "install", *pinned]


def test_a_wheel_or_a_git_url_needs_only_the_library(monkeypatch):
    monkeypatch.setattr(extras, "SOURCE_ROOT", Path("site-packages"))
    monkeypatch.setattr(sys, "executable", "/my env/python")
    assert command() == ["/my env/python", "-m", "pip", "install", "torch>=2.4"]
    monkeypatch.setitem(sys.modules, "pip", None)
    assert command() == ["uv", "pip", "install", "--python", "/my env/python", "torch>=2.4"]


def test_pipx_injects_the_library(monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(write("venvs/relicli/pipx_metadata.json", "{}").parent))
    assert command() == ["pipx", "inject", "relicli", "torch>=2.4"]
