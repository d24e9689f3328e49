"""CPU time and memory of the whole `reli forecast` command, on synthetic files of several sizes.

    python benchmarks/forecast_speed.py [--peer FOLDER]

FOLDER is a checkout of another version of reli, which then answers the same questions about repairable units.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

RNG = np.random.default_rng(2024)
RUNS = 2  # of each command; the quicker counts


def log(rows: int, units: int = 1) -> pd.DataFrame:
    moments = pd.Timestamp(2020, 1, 1) + pd.to_timedelta(np.sort(RNG.integers(0, 1500 * 1440, rows)), "min")
    table = pd.DataFrame({"date": moments})
    return table if units == 1 else table.assign(unit=[f"U{number}" for number in RNG.permutation(rows) % units])


def parts(rows: int) -> pd.DataFrame:
    lives = 3000 * RNG.weibull(1.5, rows)
    ages = np.minimum(lives, RNG.uniform(1, 1000, rows))
    return pd.DataFrame(
        {"serial": range(rows), "days": ages.round(3), "status": np.where(ages < lives, "running", "failed")}
    )


def cost(path: Path, flags: list[str], checkout: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    command = [sys.executable, "-m", "relicli", "forecast", str(path), "--within", "90d", *flags]
    costs = []
    for _ in range(RUNS):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=checkout)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{command} failed")
        costs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(costs)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--peer", type=Path)
    peer = parser.parse_args().peer
    cases = {
        "a log of 30 rows": (log(30), [], True),
        "a log of 24,000 rows": (log(24_000), [], True),
        "2,000 units": (log(16_000, 2000), ["--unit", "unit"], True),
        "20,000 units": (log(160_000, 20_000), ["--unit", "unit"], True),
        "50 units, crow_amsaa": (log(1500, 50), ["--unit", "unit", "--model", "crow_amsaa"], True),
        "100 parts": (parts(100), [], False),
        "100,000 parts": (parts(100_000), [], False),
        "a million parts": (million := parts(1_000_000), [], False),
        "a million parts, ranked": (million, ["--unit", "serial"], False),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "synthetic.csv")
        for name, (table, flags, is_repairable) in cases.items():
            table.to_csv(path, index=False)
            seconds, megabytes = cost(path, flags, Path(__file__).parent.parent)
            ratio = f"; {seconds / cost(path, flags, peer)[0]:.2f} of the peer's time" if peer and is_repairable else ""
            print(f"{name}: {seconds:.2f} s, {megabytes:.0f} MB{ratio}", flush=True)


if __name__ == "__main__":
    main()
