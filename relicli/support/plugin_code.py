"""Tells a plug-in's code from reli's and its libraries', so that an error can name the plug-in's file and line."""

import sys
import traceback
from pathlib import Path
from typing import Any, NamedTuple

from relicli.support.errors import InputError, cause_of

# Code in these packages or in the standard library is never treated as a plug-in's.
LIBRARIES = {"relicli", "numpy", "scipy", "numba", "sklearn", "statsmodels", "torch", "optuna", "pandas", "pydantic"}
# What a plug-in may raise without ending the whole experiment: a call of sys.exit() fails its own run alone.
RUN_ERRORS = (Exception, SystemExit)


class PluginError(InputError):
    """A fault of a plug-in that reli found. The message names the plug-in's file and line."""

    def __init__(self, message: str, trace: str | None = None) -> None:
        super().__init__(message)
        self.trace = trace  # where the fault was caught earlier, perhaps in another process


class FailureCause(NamedTuple):
    text: str  # one line
    trace: str | None = None  # the traceback, where a plug-in is at fault


def is_library(module: str | None) -> bool:
    package = (module or "builtins").partition(".")[0]
    return package != "__main__" and (package in LIBRARIES or package in sys.stdlib_module_names)


def is_plugin(component: object) -> bool:
    """Whether a model, a tuner or an estimator is of a class that the user brought."""
    return not is_library(type(component).__module__)


def place_of(*functions: Any) -> str:
    """`file.py:line` of the first of these functions that a plug-in defines, or else of the last."""
    with_code = [function for function in functions if hasattr(function, "__code__")]
    of_plugin = [function for function in with_code if not is_library(function.__module__)]
    code = (of_plugin[0] if of_plugin else with_code[-1]).__code__
    return f"{Path(code.co_filename).name}:{code.co_firstlineno}"


def failure_cause(error: BaseException) -> FailureCause:
    if isinstance(error, PluginError):
        return FailureCause(str(error), error.trace or _trace(error))
    place = _place_in_plugin(error)
    if place is None:
        return FailureCause(cause_of(error))
    return FailureCause(f"{place}: {cause_of(error)}", _trace(error))


def _place_in_plugin(error: BaseException) -> str | None:
    """The last line that ran in the plug-in: the first package of the traceback that is no library."""
    plugin = place = None
    for frame, line in traceback.walk_tb(error.__traceback__):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if plugin is None and not is_library(package):
            plugin = package
        if package == plugin:
            place = f"{Path(frame.f_code.co_filename).name}:{line}"
    return place


def _trace(error: BaseException) -> str:
    """With file names in place of paths, since a result folder holds no path of this machine."""
    frames = traceback.extract_tb(error.__traceback__)
    short = [(Path(frame.filename).name, frame.lineno or 0, frame.name, frame.line or "") for frame in frames]
    lines = traceback.StackSummary.from_list(short).format()
    return "".join(["Traceback (most recent call last):\n", *lines, *traceback.format_exception_only(error)])
