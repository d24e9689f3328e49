"""The runner itself: its speed-up on two workers, its cost a run, and how it grows with units and rows.

    python benchmarks/runner.py [start_up] [speed_up] [units] [rows]

Every figure is of the real command, start-up included unless it says otherwise.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from relicli.data.source import Source, load


def reli(folder: Path, *arguments: object) -> tuple[float, float]:
    """Seconds, and the driver's peak memory in MB."""
    command = [sys.executable, "-m", "relicli", *map(str, arguments)]
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(min(0.25, 0.002 + (time.perf_counter() - started) / 100))
    if process.returncode:
        raise SystemExit(f"failed: {' '.join(command)}")
    return time.perf_counter() - started, peak / 1e6


def speed_up(folder: Path) -> None:
    """One worker and two take turns, since a shared machine's speed drifts."""
    spec = ["run", "asga_car", "--set", "repeats=300", "--force", "--no-report"]
    turns = np.array([[reli(folder, *spec, "--jobs", jobs)[0] for jobs in (1, 2)] for _ in range(4)])
    (one, two), ratios = turns.mean(axis=0), turns[:, 0] / turns[:, 1]
    print(f"903 runs: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times the throughput")
    print(f"single turns: {ratios.min():.2f} to {ratios.max():.2f} times")


def units(folder: Path) -> None:
    (folder / "fleet.yaml").write_text(
        "dataset: {path: fleet.csv, unit: unit, column: gap, kind: gaps}\nmodel: naive\n"
    )
    seconds = {}
    for count in (1000, 10_000):
        gaps = np.random.default_rng(0).exponential(100, 20 * count).round(1)
        pd.DataFrame({"unit": np.repeat(np.arange(count), 20), "gap": gaps}).to_csv(folder / "fleet.csv", index=False)
        seconds[count], peak = reli(folder, "run", "fleet.yaml", "--out", f"fleet{count}")
        print(
            f"{count:,} units: {seconds[count]:.1f} s, {1000 * seconds[count] / count:.1f} ms a run in all, "
            f"driver {peak:.0f} MB"
        )
    print(f"ten times the units: {seconds[10_000] / seconds[1000]:.1f} times the time")
    alone = reli(folder, "run", "fleet.yaml", "--out", "alone", "--jobs", 1)[0]
    print(f"10,000 units in one process: {alone / 10:.1f} ms a run")


def rows(folder: Path) -> None:
    seconds = {}
    for count in (10_000, 100_000):
        days = pd.date_range("1750-01-01", periods=count, unit="s").strftime("%Y-%m-%d")
        table = pd.DataFrame({"day": days, "failures": np.random.default_rng(0).poisson(3, count)})
        table.to_csv(folder / "rows.csv", index=False)
        started = time.perf_counter()
        load(Source(path="rows.csv"), folder, guess=True)
        seconds[count] = time.perf_counter() - started
        whole, peak = reli(folder, "forecast", "rows.csv")
        print(f"{count:,} dated rows: read in {seconds[count]:.2f} s; reli forecast {whole:.1f} s, {peak:.0f} MB")
    print(f"ten times the rows: {seconds[100_000] / seconds[10_000]:.1f} times the time to read")


def start_up(folder: Path) -> None:
    pd.DataFrame({"gap": np.random.default_rng(0).exponential(100, 200)}).to_csv(folder / "gaps.csv", index=False)
    for command in (["--help"], ["forecast", "gaps.csv"], ["run", "asga_turbo", "--force"]):
        print(f"reli {' '.join(command)}: {np.median([reli(folder, *command)[0] for _ in range(5)]):.2f} s")


if __name__ == "__main__":
    every = {benchmark.__name__: benchmark for benchmark in (start_up, speed_up, units, rows)}
    for benchmark in map(every.get, sys.argv[1:] or every):
        with tempfile.TemporaryDirectory() as scratch:
            benchmark(Path(scratch))
