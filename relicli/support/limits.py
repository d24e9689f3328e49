"""Limits on input, far above real use, so that a mistake is refused at once and does not fill the memory."""

from relicli.support.errors import InputError

SPEC_BYTES = 1_000_000
YAML_DEPTH = 20
YAML_NODES = 200_000  # counted with aliases expanded
DATA_BYTES = 200_000_000  # also once unpacked
ARCHIVE_DEPTH = 2  # archives inside each other
JSON_DEPTH = 32
ROWS = 2_000_000
CELLS = 20_000_000
COUNT = 10**12  # failures in one row
WINDOW_CELLS = 100_000_000  # rows times lags, or times folds
RUNS = 200_000
VARIANTS = 10_000  # combinations in a sweep
CANDIDATES = 1_000_000  # grid points, and members of a population
HORIZON = 10_000
SVR_POINTS = 20_000


def check_table(name: str, rows: int, cells: int) -> None:
    if rows > ROWS or cells > CELLS:
        raise InputError(
            f"{name}: a table may have {ROWS:,} rows and {CELLS:,} cells, "
            f"but this has {rows:,} and {cells:,}. Split it."
        )
