"""A real Dask scheduler and workers, on loopback."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from helpers import COMMAND, ROOT, real_reli, refused, runs_of, tables_in, write, write_values


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@pytest.fixture
def cluster(plugins, tmp_path):
    """The scheduler's address, and a function that starts a worker in a folder with no data."""
    port, processes = free_port(), []
    (tmp_path / "elsewhere").mkdir()

    def dask(*arguments, path=""):
        env = {**os.environ, **plugins, "PYTHONPATH": path + plugins["PYTHONPATH"]}
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        processes.append(subprocess.Popen(command, cwd=tmp_path / "elsewhere", env=env, stderr=subprocess.DEVNULL))

    address = f"tcp://127.0.0.1:{port}"
    dask("scheduler", "--port", str(port))

    def workers(count, path=""):
        from distributed import Client

        for _ in range(count):
            dask("worker", address, "--nthreads", "1", "--no-nanny", path=path)
        with Client(address, timeout=60) as client:
            client.wait_for_workers(count, timeout=60)
        return address

    yield workers
    for process in processes:
        process.kill()
        process.wait()


SPEC = """
dataset: {path: mine.csv}
split: {validation: 5}
repeats: 2
methods:
  svr: {tuner: {name: ga, generations: 3}}
  lstm: {model: {name: lstm, steps: 10}, tuner: {name: grid, budget: 6}, lags: 2}
  sleepy: {model: {name: sleepy, pause: 0.1}, repeats: 12}
"""


def test_results_equal_a_local_runs_also_when_a_worker_is_killed(cluster, plugins):
    write_values("mine.csv", [(7 * i) % 11 + i for i in range(40)])
    arguments = ["run", write("spec.yaml", SPEC), "--no-report", "--out"]
    assert real_reli(*arguments, "local", "--jobs", 1, env={**plugins, "FIT_LOG": "local-fits"}).returncode == 0
    process = subprocess.Popen(
        [*COMMAND, *arguments, "remote", "--scheduler", cluster(2)], env={**os.environ, **plugins}
    )
    while process.poll() is None and not (Path("fits").exists() and Path("fits").read_text()):
        time.sleep(0.01)
    psutil.Process(int(Path("fits").read_text().split()[0])).kill()
    assert process.wait(120) == 0
    assert runs_of("local").equals(runs_of("remote")) and tables_in("local") == tables_in("remote")


FAULTY = """

class Noisy(SeriesModel):
    def fit(self, train, rng):
        if train.kind == "times":
            raise RuntimeError("no times")
        return SeriesFit(lambda past, steps: past[-1] * np.random.rand(steps))
"""


def test_the_benchmark_with_a_plugin_file_is_the_same_on_one_worker_two_and_a_cluster(cluster, reli):
    """Cut to a few datasets and methods."""
    reli("init", "mine.py")
    source = Path("mine.py").read_text() + FAULTY
    write("mine.py", source)
    command = [
        "run",
        "benchmark",
        "--plugin",
        "mine.py",
        "--set",
        "methods.mine={model: MyModel}",
        "--set",
        "control=mine",
    ]
    command += ["--set", "methods.tuned={tuner: {name: MyTuner, rounds: 2}}", "--set", "methods.noisy={model: Noisy}"]
    command += ["--methods", "mine,tuned,noisy,crow_amsaa,naive", "--datasets", "sys3,sys17,turbocharger"]
    command += ["--set", "repeats=2", "--no-report", "--out"]
    places = {"one": ["--jobs", 1], "two": ["--jobs", 2], "dask": ["--scheduler", cluster(1)]}
    line = len(source.splitlines()) - 1
    for folder, flags in places.items():
        done = reli(*command, folder, *flags)
        assert done.returncode == 1 and f"noisy failed on turbocharger: mine.py:{line}: RuntimeError" in done.stderr
        assert "The data cannot tell mine from" in done.stdout
        assert runs_of(folder)["status"].value_counts().to_dict() == {"ok": 19, "failed": 1}
        assert runs_of(folder).equals(runs_of("one")) and tables_in(folder) == tables_in("one")
        assert Path(folder, "tables/results.tex").read_text() == Path("one/tables/results.tex").read_text()


def test_a_worker_with_another_version_is_reported(cluster, tmp_path):
    source = (ROOT / "relicli/__init__.py").read_text()
    older = "from relicli.support import version; version.__version__ = '0.0.1'"
    write("other/relicli/__init__.py", f"__path__ = [{str(ROOT / 'relicli')!r}]\n{older}\n{source}")
    address = cluster(1, path=f"{tmp_path / 'other'}{os.pathsep}")
    refused(real_reli("run", "asga_turbo", "--scheduler", address), "reli 0.0.1", "Install the same version")


def test_a_worker_that_lacks_a_plugin_is_refused_before_any_job(cluster, plugins, tmp_path):
    write("here/local-1.dist-info/METADATA", "Name: local\nVersion: 1\n")
    write("here/local-1.dist-info/entry_points.txt", "[relicli.models]\nlocal = local_model:Local\n")
    write("here/local_model.py", "from relicli.models.baselines import Naive\nclass Local(Naive): ...")
    arguments = ["run", write("spec.yaml", "dataset: submarine\nmodel: local"), "--scheduler", cluster(1)]
    done = real_reli(*arguments, "--out", "out", env={"PYTHONPATH": f"{tmp_path / 'here'}{os.pathsep}{ROOT}"})
    refused(done, "cannot load 'local'", "Install that plug-in")
    assert not Path("out/runs").exists()


def test_an_unreachable_scheduler():
    refused(
        real_reli("run", "asga_turbo", "--scheduler", f"tcp://127.0.0.1:{free_port()}"), "no Dask scheduler answers"
    )
