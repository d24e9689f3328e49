"""Models and tuners from Python files that the user names. A spec or a result folder never names one."""

import hashlib
import inspect
import linecache
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from relicli.models import MODELS
from relicli.models.base import Regressor, SeriesModel
from relicli.support.errors import InputError
from relicli.support.plugin_code import RUN_ERRORS, failure_cause, is_library
from relicli.tuners import TUNERS
from relicli.tuners.base import Tuner

MODULE_PREFIX = "reli_plugin_"

PathLike = str | os.PathLike[str]
PluginPaths = PathLike | Iterable[PathLike] | None


@dataclass(frozen=True)
class PluginFile:
    """A plug-in's path and source. With the source, a worker needs no file, and an edit during a run has no effect."""

    path: str
    source: bytes

    @property
    def module_name(self) -> str:
        """A name from the source's hash, so it clashes with no package and no other version of the file on a worker."""
        return MODULE_PREFIX + hashlib.sha256(self.source).hexdigest()[:16]

    def load(self) -> ModuleType:
        if self.module_name in sys.modules:
            return sys.modules[self.module_name]
        folder = os.path.dirname(self.path)
        if folder not in sys.path:  # so that it can import the modules beside it
            sys.path.append(folder)
        code = compile(self.source, self.path, "exec", dont_inherit=True)
        # A traceback takes its lines from here, also on a machine without the file.
        lines = decode_source(self.source).splitlines(keepends=True)
        linecache.cache[self.path] = (len(self.source), None, lines, self.path)
        module = ModuleType(self.module_name)
        module.__file__ = self.path
        sys.modules[self.module_name] = module
        try:
            exec(code, vars(module))
        except BaseException:
            del sys.modules[self.module_name]
            raise
        return module


@contextmanager
def loaded(paths: PluginPaths) -> Iterator[tuple[PluginFile, ...]]:
    """Registers the files' classes as models and tuners, under their class names, until the context exits."""
    files = tuple(dict.fromkeys(map(_read, [paths] if isinstance(paths, str | os.PathLike) else paths or [])))
    earlier_classes = {registry: dict(registry.from_files) for registry in (MODELS, TUNERS)}
    earlier_modules = set(sys.modules)
    new_folders = {os.path.dirname(file.path) for file in files} - set(sys.path)
    try:
        for file in files:
            _register(file)
        yield files
    finally:
        for registry, classes in earlier_classes.items():
            registry.from_files = classes
        if files:
            _forget_modules(files, set(sys.modules) - earlier_modules)
            sys.path[:] = [folder for folder in sys.path if folder not in new_folders]


def _read(path: PathLike) -> PluginFile:
    file = Path(path).expanduser()
    if not file.is_file():
        found = "is a folder" if file.is_dir() else "does not exist"
        raise InputError(f"{path}: a plug-in is a Python file, but this {found}. To write one: reli init mine.py")
    return PluginFile(os.path.abspath(file), file.read_bytes())


def _register(file: PluginFile) -> None:
    name = Path(file.path).name
    try:
        module = file.load()
    except RUN_ERRORS as error:
        if isinstance(error, SyntaxError) and error.filename == file.path:
            cause = f"{name}:{error.lineno}: SyntaxError: {error.msg}"
        else:
            cause = failure_cause(error).text
        place = "" if cause.startswith(name) else f"{name}: "
        raise InputError(f"{place}{cause.rstrip('.')}. The plug-in cannot be loaded; correct it.") from error
    classes = [value for value in vars(module).values() if _is_component(value)]
    if not classes:
        raise InputError(
            f"{name}: a plug-in needs a subclass of Regressor, SeriesModel or Tuner, but has none. "
            "For an example: reli init example.py"
        )
    for component in classes:
        registry = TUNERS if issubclass(component, Tuner) else MODELS
        class_name = component.__name__
        if class_name in registry.built_in or registry.from_files.get(class_name, component) is not component:
            raise InputError(f"{name}: there is already a {registry.kind} named '{class_name}'. Rename the class.")
        registry.from_files[class_name] = component


def _is_component(value: object) -> bool:
    if not inspect.isclass(value) or is_library(value.__module__):
        return False
    return any(base in (Regressor, SeriesModel, Tuner) for base in value.__mro__)


def _forget_modules(files: tuple[PluginFile, ...], new_modules: set[str]) -> None:
    """Unloads the plug-ins and the modules imported from their folders, so that the next load sees any edit."""
    own_names = {file.module_name for file in files}
    folders = [Path(file.path).parent for file in files]
    for name in new_modules:
        package = name.partition(".")[0]
        origin = Path(getattr(sys.modules[name], "__file__", None) or "")
        is_beside = any(
            origin == folder / f"{package}.py" or origin.is_relative_to(folder / package) for folder in folders
        )
        if name in own_names or (is_beside and not is_library(name)):
            del sys.modules[name]
