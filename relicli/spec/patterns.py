"""A `dataset.path` with wildcards, such as folder/*.csv, which makes a dataset of each file."""

import glob
import os
from collections import Counter
from pathlib import Path, PurePosixPath

from relicli.support.errors import InputError

WILDCARDS = "*?["
EXCEL_LOCK = "~$"  # begins the name of the file that Excel keeps beside an open workbook


def is_pattern(path: str, folder: Path) -> bool:
    """Whether the path has wildcards to expand. A path that exists is taken literally, whatever its characters."""
    _, rest = _split_at_wildcard(path, folder)
    return any(wildcard in rest for wildcard in WILDCARDS)


def _split_at_wildcard(path: str, folder: Path) -> tuple[PurePosixPath, str]:
    """Splits a path into its longest prefix that exists, which is taken literally, and the rest."""
    expanded = os.path.expanduser(path)
    whole = PurePosixPath(expanded if os.path.exists(folder / expanded) else expanded.replace("\\", "/"))
    existing = next((part for part in (whole, *whole.parents) if os.path.exists(folder / part)), PurePosixPath())
    return existing, str(whole.relative_to(existing))


def files_matching(pattern: str, folder: Path) -> dict[str, str]:
    """Label -> path. The label is the file's stem, with its folder and then its suffix where stems repeat."""
    start, rest = _split_at_wildcard(pattern, folder)
    found = sorted(
        PurePosixPath(Path(name).as_posix()) for name in glob.glob(rest, root_dir=folder / start, recursive=True)
    )
    files = [file for file in found if (folder / start / file).is_file() and not file.name.startswith(EXCEL_LOCK)]
    if not files:
        raise InputError(f"{pattern}: no file matches this pattern. Check it; it starts from the spec's folder.")
    stems = Counter(file.stem for file in files)
    paths = Counter(file.with_suffix("") for file in files)

    def label(file: PurePosixPath) -> str:
        if stems[file.stem] == 1:
            return file.stem
        return str(file.with_suffix("") if paths[file.with_suffix("")] == 1 else file)

    return {label(file): str(start / file) for file in files}
