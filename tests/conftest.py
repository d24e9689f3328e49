import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

from relicli.support.threads import ONE_THREAD

os.environ.update(ONE_THREAD, COLUMNS="80")
# Containers often set this. Each of the many processes that the tests start would then compile the source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
pytest.register_assert_rewrite("helpers")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_a_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def reli(capsys, monkeypatch):
    """The command's own entry point, in this process, which spares each call its imports."""
    from relicli.cli import main
    from relicli.support.observer import OBSERVER

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["reli", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        OBSERVER.set(None)
        return subprocess.CompletedProcess(arguments, ended.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def run(reli):
    """reli run on a spec given as text, in this process and with no report."""
    from helpers import write

    def call(spec, *arguments, out="out"):
        return reli("run", write("spec.yaml", spec), "--out", out, "--jobs", 1, "--no-report", *arguments)

    return call


@pytest.fixture
def plugins(tmp_path):
    """The environment in which the command finds the models of faulty_models.py."""
    from helpers import ROOT, write

    models = {"sleepy": "Sleepy", "slow_search": "SlowSearch", "dies": "Dies", "threads": "Threads"}
    write("site/faulty-1.dist-info/METADATA", "Name: faulty\nVersion: 1\n")
    lines = "".join(f"{name} = faulty_models:{model}\n" for name, model in models.items())
    write("site/faulty-1.dist-info/entry_points.txt", f"[relicli.models]\n{lines}")
    return {
        "PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), str(ROOT / "tests"), str(ROOT)]),
        "FIT_LOG": str(tmp_path / "fits"),
    }
