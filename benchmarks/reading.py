"""How long reading a file takes, and how time and memory grow with its rows. All data is synthetic.

    python benchmarks/reading.py [--against CHECKOUT] [--rows 100000 1000000] [--only log fleet]

Each figure is the least of a few readings, each in a process of its own: CPU time, without the imports. With
`--against`, another checkout of reli reads the same files in turn, and the ratios are given.
Needs Linux, for the peak memory.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
FAILURES_A_UNIT = 8
READ = """
import re, sys, time
from pathlib import Path
from relicli.data import source
as_for_a_forecast = {"guess": True}  # in release 0.2.0
if hasattr(source, "Purpose"):
    from relicli.reading.purpose import FORECAST
    as_for_a_forecast = {"purpose": FORECAST}
keys = dict(key.split("=") for key in sys.argv[2:])
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) / 1000
before, started = peak(), time.process_time()
source.load(source.Source(path=sys.argv[1], **keys), Path(), **as_for_a_forecast)
print(time.process_time() - started, peak() - before)
"""


def moments(rows: int, rng: np.random.Generator) -> pd.DatetimeIndex:
    return pd.Timestamp("2015-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 10 * 365 * 86_400, rows)), unit="s")


def gaps(rows: int, rng: np.random.Generator) -> tuple[pd.DataFrame, list[str]]:
    return pd.DataFrame({"failure": np.arange(1, rows + 1), "gap": rng.exponential(100, rows).round(2)}), []


def log(rows: int, rng: np.random.Generator) -> tuple[pd.DataFrame, list[str]]:
    return pd.DataFrame({"date": moments(rows, rng)}), []


def export(rows: int, rng: np.random.Generator) -> tuple[pd.DataFrame, list[str]]:
    columns = {
        "order": [f"WO-{number}" for number in range(rows)],
        "reported": moments(rows, rng).strftime("%d.%m.%Y %H:%M"),
        "status": rng.choice(["closed", "open"], rows),
        "part": rng.choice(["seal", "bearing", "motor"], rows),
        "cost": rng.exponential(500, rows).round(2),
    }
    return pd.DataFrame(columns), ["column=reported"]


def outages(rows: int, rng: np.random.Generator) -> tuple[pd.DataFrame, list[str]]:
    """Dates that are not used, beside the gaps."""
    down = moments(rows, rng)
    columns = {"down": down, "up": down + pd.Timedelta(minutes=1), "gap": rng.exponential(100, rows).round(2)}
    return pd.DataFrame(columns), ["kind=gaps"]


def fleet(rows: int, rng: np.random.Generator) -> tuple[pd.DataFrame, list[str]]:
    units = [f"P{number}" for number in rng.integers(0, rows // FAILURES_A_UNIT, rows)]
    return pd.DataFrame({"unit": units, "date": moments(rows, rng).strftime("%Y-%m-%d")}), ["unit=unit"]


def panel(rows: int, rng: np.random.Generator) -> tuple[pd.DataFrame, list[str]]:
    months = pd.period_range("2020-01", periods=50, freq="M").astype(str)
    index = pd.MultiIndex.from_product([range(rows // len(months)), months], names=["unit", "month"])
    return pd.DataFrame({"failures": rng.poisson(2, len(index))}, index).reset_index(), ["unit=unit", "column=failures"]


FILES = {make.__name__: make for make in (gaps, log, export, outages, fleet, panel)}


def read(checkout: Path, path: Path, keys: list[str]) -> tuple[float, float]:
    """Seconds, and MB of memory."""
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    command = [sys.executable, "-c", READ, str(path), *keys]
    seconds, memory = subprocess.check_output(command, env=environment, cwd=path.parent, text=True).split()
    return float(seconds), float(memory)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000])
    parser.add_argument("--only", nargs="+", choices=FILES, default=list(FILES))
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        for name in arguments.only:
            for rows in arguments.rows:
                frame, keys = FILES[name](rows, np.random.default_rng(0))
                frame.to_csv(path, index=False)
                checkouts = [ROOT, arguments.against.resolve()] if arguments.against else [ROOT]
                runs = [[read(checkout, path, keys) for checkout in checkouts] for _ in range(arguments.repeats)]
                (seconds, memory), *others = np.min(runs, axis=0)
                line = f"{name:7} {rows:9,} rows: {seconds:6.2f} s, {memory:5.0f} MB"
                for other_seconds, other_memory in others:
                    line += f"; {seconds / other_seconds:.2f} and {memory / other_memory:.2f} times the other's"
                print(line, flush=True)


if __name__ == "__main__":
    main()
