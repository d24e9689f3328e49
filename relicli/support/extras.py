"""The optional libraries, and the command that adds one to this installation of reli."""

import os
import re
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path

from relicli.support.errors import InputError

DISTRIBUTION = "relicli"
SOURCE_ROOT = Path(__file__).parent.parent.parent  # a clone's root; else the folder of installed packages


class MissingExtra(InputError):
    """An optional library is not installed. The message ends in the command that installs it."""


def require_extra(module: str, extra: str, user: str) -> None:
    if find_spec(module) is None:
        raise MissingExtra(f"{user} needs {module}, which is not installed. Run: {install_command(extra)}")


def install_command(extra: str) -> str:
    """The shell command that installs an extra. It names the environment, which therefore need not be active."""
    environment = Path(sys.prefix)
    if (environment / "pipx_metadata.json").exists():  # its environments have no pip of their own
        return _joined(["pipx", "inject", environment.name, *_libraries_of(extra)])

    has_pip = find_spec("pip") is not None  # uv makes environments without it
    install = (
        [sys.executable, "-m", "pip", "install"] if has_pip else ["uv", "pip", "install", "--python", sys.executable]
    )
    constraints = SOURCE_ROOT / "constraints.txt"
    if constraints.exists() and (SOURCE_ROOT / "pyproject.toml").exists():
        return _joined([*install, "--constraint", str(constraints), "--editable", f"{SOURCE_ROOT}[{extra}]"])
    # Installed from a wheel or a git URL. Naming the libraries needs neither again, and leaves reli as it is.
    return _joined([*install, *_libraries_of(extra)])


def _libraries_of(extra: str) -> list[str]:
    """The extra's requirements, from the installed package's metadata."""
    from importlib.metadata import requires

    libraries = []
    for line in requires(DISTRIBUTION) or []:
        requirement, _, marker = line.partition(";")
        if re.search(rf"extra == ['\"]{extra}['\"]", marker):
            libraries.append(requirement.strip())
    return libraries


def _joined(words: list[str]) -> str:
    if os.name != "nt":
        return shlex.join(words)
    return " ".join(word if re.fullmatch(r"[\w.:\\-]+", word) else f'"{word}"' for word in words)
