"""The runner itself: its speed-up on two workers, its cost a run, and how it grows with units and rows.

    python benchmarks/runner.py [first_minute] [start_up] [speed_up] [units] [--against CHECKOUT]

Every figure is of the real command, start-up included unless it says otherwise. With --against, the first minute
of another checkout of reli is timed in turns with this one's.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

THIS_CHECKOUT = Path(__file__).resolve().parent.parent
TURNS = 3


def reli(folder: Path, *arguments: object, **environment: str) -> tuple[float, float]:
    """Seconds, and the driver's peak memory in MB."""
    command = [sys.executable, "-m", "relicli", *map(str, arguments)]
    started, peak = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen(command, cwd=folder, env=os.environ | environment, **quiet)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(min(0.25, 0.002 + (time.perf_counter() - started) / 100))
    if process.returncode:
        raise SystemExit(f"failed: {' '.join(command)}")
    return time.perf_counter() - started, peak / 1e6


def speed_up(folder: Path) -> None:
    """One worker and two take turns, since a shared machine's speed drifts."""
    spec = ["run", "asga_car", "--set", "repeats=100", "--force", "--no-report"]
    turns = np.array([[reli(folder, *spec, "--jobs", jobs)[0] for jobs in (1, 2)] for _ in range(4)])
    (one, two), ratios = turns.mean(axis=0), turns[:, 0] / turns[:, 1]
    print(f"303 runs: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times the throughput")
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


def _write_gaps(folder: Path, count: int) -> None:
    pd.DataFrame({"gap": np.random.default_rng(0).exponential(100, count)}).to_csv(folder / "gaps.csv", index=False)


def start_up(folder: Path) -> None:
    _write_gaps(folder, 200)
    for command in (["--help"], ["forecast", "gaps.csv"], ["run", "asga_turbo", "--force"]):
        print(f"reli {' '.join(command)}: {np.median([reli(folder, *command)[0] for _ in range(5)]):.2f} s")


def first_minute(folder: Path, checkouts: list[Path]) -> None:
    """A command with an empty kernel cache, and then again."""
    _write_gaps(folder, 40)
    for command in (["forecast", "gaps.csv"], ["run", "asga_turbo", "--force"]):
        seconds: dict[Path, list[list[float]]] = {checkout: [] for checkout in checkouts}
        for _ in range(TURNS):
            for checkout in checkouts:
                with tempfile.TemporaryDirectory() as cache:
                    environment = {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": cache}
                    seconds[checkout].append([reli(folder, *command, **environment)[0] for _ in range(2)])
        for checkout, turns in seconds.items():
            first, later = np.median(turns, axis=0)
            print(
                f"{checkout}: reli {' '.join(command)}: first {first:.2f} s, later {later:.2f} s: {first / later:.2f}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--against", type=Path)
    options = parser.parse_args()
    checkouts = [THIS_CHECKOUT, *([options.against.resolve()] if options.against else [])]
    every = {"first_minute": lambda folder: first_minute(folder, checkouts)}
    every |= {benchmark.__name__: benchmark for benchmark in (start_up, speed_up, units)}
    for part in options.parts or every:
        with tempfile.TemporaryDirectory() as scratch:
            every[part](Path(scratch))
