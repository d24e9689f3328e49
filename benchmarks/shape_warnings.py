"""How often the warnings on a log's shape fire: on clean logs, where they should not, and on faulty ones.

    python benchmarks/shape_warnings.py [--logs 200] [--seed 1] [--data FOLDER]

The logs are simulated, with 10 to 3,000 failures over 1 to 15 years. With `--data`, every CSV file under that folder
is read too, and those that get one of the warnings are listed.
"""

import argparse
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST

SIZES = (10, 30, 100, 300, 3000)
YEARS = (1, 2, 5, 15)
WORDS = ("far after the other dates", "far before the other dates", "recorded only in part")

Rng = np.random.Generator


def from_rate(rate: Callable[[np.ndarray], np.ndarray], size: int, years: float, rng: Rng) -> np.ndarray:
    """Times in years of a Poisson process with this relative rate."""
    grid = np.linspace(0, years, 5000)
    total = np.cumsum(rate(grid))
    return np.interp(rng.uniform(0, total[-1], size), total, grid)


def steady(size: int, years: float, rng: Rng) -> np.ndarray:
    return rng.uniform(0, years, size)


def seasonal(size: int, years: float, rng: Rng) -> np.ndarray:
    """The peak has 3 to 50 times the rate of the trough."""
    strength = rng.uniform(0.5, 2)
    phase = rng.random()
    return from_rate(lambda time: np.exp(strength * np.cos(2 * np.pi * (time + phase))), size, years, rng)


def wearing_out(size: int, years: float, rng: Rng) -> np.ndarray:
    """A power law with beta from 1.5 to 4."""
    return years * rng.random(size) ** (1 / rng.uniform(1.5, 4))


def growing(size: int, years: float, rng: Rng) -> np.ndarray:
    """The rate grows exponentially, 3 to 50 times in all."""
    growth = np.log(rng.uniform(3, 50)) / years
    return from_rate(lambda time: np.exp(growth * time), size, years, rng)


def improving(size: int, years: float, rng: Rng) -> np.ndarray:
    """A power law with beta from 0.4 to 0.8."""
    return years * rng.random(size) ** (1 / rng.uniform(0.4, 0.8))


def clustered(size: int, years: float, rng: Rng) -> np.ndarray:
    """Failures come in groups of three, within days of each other."""
    return rng.choice(steady(size // 3, years, rng), size) + rng.exponential(3 / 365, size)


def mistyped_year(size: int, years: float, rng: Rng) -> np.ndarray:
    """One date is moved by whole years, to lie at least a year outside the log."""
    times = steady(size, years, rng)
    times[0] += rng.choice([-1, 1]) * (years + rng.integers(1, 10))
    return times


def sparse_early_years(size: int, years: float, rng: Rng) -> np.ndarray:
    """For as long again before the log, 2% to 10% of the failures were recorded."""
    early = steady(max(1, round(size * rng.uniform(0.02, 0.1))), years, rng)
    return np.concatenate([early - years, steady(size, years, rng)])


CLEAN = (steady, seasonal, wearing_out, growing, improving, clustered)
FAULTY = (mistyped_year, sparse_early_years)


def shape_warnings(source: Source) -> list[str]:
    warnings = load(source, Path(), FORECAST).warnings
    return [warning for warning in warnings if any(words in warning for words in WORDS)]


def is_warned(times: np.ndarray) -> bool:
    dates = np.datetime64("1995-03-17") + (365.25 * np.sort(times)).astype(int)
    return bool(shape_warnings(Source(values={"date": dates.astype(str).tolist()})))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=int, default=200, help="of each kind, size and length")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--data", type=Path)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    print(f"{'failures':20}" + "".join(f"{size:8,}" for size in SIZES) + "     all")
    for simulate in (*CLEAN, *FAULTY):
        lengths = YEARS * arguments.logs
        shares = [np.mean([is_warned(simulate(size, years, rng)) for years in lengths]) for size in SIZES]
        print(f"{simulate.__name__:20}" + "".join(f"{share:8.1%}" for share in (*shares, np.mean(shares))), flush=True)
    for path in sorted(arguments.data.rglob("*.csv")) if arguments.data else []:
        with suppress(InputError):
            for warning in shape_warnings(Source(path=str(path))):
                print(f"{path.name}: {warning}")


if __name__ == "__main__":
    main()
