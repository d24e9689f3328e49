"""Digests of the code that makes a run: reli's own, a plug-in's, an estimator's class and what they call.

A run is reused only while its digest is the same, so a missed edit means a stale result that passes for a new one.
Hashing a plug-in's source files is not enough: it missed 9 of the 10 edits in tests/experiment/test_resuming.py. A
class in a notebook has no file, a lambda's values are in its closure, and a plug-in imports other modules. So the
loaded code is read too, and the imports are followed.
"""

import ast
import dis
import hashlib
import os
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from relicli.spec.plugins import MODULE_PREFIX
from relicli.support.plugin_code import is_library
from relicli.support.registry import Component

_CODE_SUFFIXES = (".py", ".so", ".pyd")
_PLAIN = (type(None), bool, int, float, complex, str, bytes, np.generic)
_DIGEST_LENGTH = 16


@cache
def own_code() -> str:
    """A digest of reli's source files. It is cached, since a later edit does not change the code already imported."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(_content(path))
    return digest.hexdigest()[:_DIGEST_LENGTH]


def digest_of_object(given: Any) -> str:
    """A digest of a Python object's values and of all the code behind it. Unlike pickle, it accepts a lambda."""
    return _walked(_Walk.add, given).result()


def class_code(given: type) -> str | None:
    """A digest of a model's or a tuner's class; None if the class is reli's own."""
    walk = _walked(_Walk.add, given)
    return walk.result() if walk.found_code else None


def parameter_code(component: Component) -> str | None:
    """A digest of the estimators and functions among a component's parameters; None if all are from libraries."""
    walk = _walked(_Walk.add_code_in, dict(component))
    return walk.result() if walk.found_code else None


def _walked(step: Callable[["_Walk", Any], None], given: Any) -> "_Walk":
    walk = _Walk()
    try:
        step(walk, given)
    except (RecursionError, OSError):  # unreadable code gets a random digest, so its runs are never reused
        walk.found_code = True
        walk.add(os.urandom(_DIGEST_LENGTH))
    return walk


def package_code(given: type) -> str | None:
    """A digest of the source files of a class's package; None for a library, a plug-in file or `__main__`."""
    package = given.__module__.partition(".")[0]
    if package == "__main__" or package.startswith(MODULE_PREFIX) or is_library(package):
        return None
    sources = b"".join(_content(path) for path in _files_of(package) if path.suffix == ".py")
    return hashlib.sha256(sources).hexdigest()[:_DIGEST_LENGTH]


def _content(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")  # as a checkout on Windows may have it


def _files_of(package: str) -> list[Path]:
    """The code files of a top-level package or module; none for code typed in a notebook or at a prompt."""
    module = sys.modules.get(package)
    folders = getattr(module, "__path__", None)
    file = getattr(module, "__file__", None)
    if module is None:
        with suppress(ImportError, ValueError):
            if spec := find_spec(package):
                folders = spec.submodule_search_locations
                file = spec.origin
    if folders:
        return sorted(path for folder in folders for path in Path(folder).rglob("*") if path.suffix in _CODE_SUFFIXES)
    return [Path(file)] if file and Path(file).is_file() else []


def _is_installed(path: Path) -> bool:
    return any(path.is_relative_to(sysconfig.get_path(place)) for place in ("purelib", "platlib"))


def _imports(source: bytes) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # a compiled library, or a file in the middle of an edit
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module


def _unwrapped(member: Any) -> Any:
    """The function behind a decorated method.

    It tests types, not attributes, since reading an attribute of another member may make pydantic build it.
    """
    if isinstance(member, classmethod | staticmethod):
        return member.__func__
    if isinstance(member, property):
        return member.fget
    return member.func if isinstance(member, cached_property) else member


class _Walk:
    """Hashes an object and the code that it reaches.

    It reads both the source files and the loaded code: a notebook's class has no file, and a file may have been edited
    since it was imported.
    """

    def __init__(self) -> None:
        self.found_code = False  # whether any code outside reli and the known libraries was reached
        self._digest = hashlib.sha256()
        # id -> (order of first visit, object). Holding the object keeps its id from being reused.
        self._seen: dict[int, tuple[int, Any]] = {}
        self._packages: dict[str, list[Path]] = {}

    def result(self) -> str:
        return self._digest.hexdigest()[:_DIGEST_LENGTH]

    def _write(self, *parts: Any) -> None:
        self._digest.update(repr(parts).encode(errors="replace"))

    def _is_new(self, given: Any) -> bool:
        if id(given) in self._seen:
            return False
        self._seen[id(given)] = len(self._seen), given
        return True

    def add_code_in(self, given: Any) -> None:
        """Hashes only the code within a value. Plain values are settings, which the run's fingerprint covers."""
        if hasattr(given, "get_params") and not isinstance(given, type):
            self.add(type(given))
            given = given.get_params(deep=False)
        if isinstance(given, dict | list | tuple):
            for item in given.values() if isinstance(given, dict) else given:
                self.add_code_in(item)
        elif not isinstance(given, (*_PLAIN, np.ndarray)):
            self.add(given)

    def add(self, given: Any) -> None:
        if isinstance(given, _PLAIN):
            self._write(given)
        elif isinstance(given, np.ndarray) and given.dtype != object:
            self._write(given.shape, given.dtype)
            self._digest.update(given.tobytes())
        elif isinstance(given, set | frozenset):
            self._write(sorted(map(digest_of_object, given)))
        elif isinstance(given, tuple):
            self._add_all(given)
        elif not self._is_new(given):
            self._write("again", self._seen[id(given)][0])
        elif isinstance(given, dict):
            self._add_all(given.items())
        elif isinstance(given, list):
            self._add_all(given)
        elif isinstance(given, ModuleType):
            self._add_package(given.__name__)
        elif isinstance(given, type):
            self._add_class(given)
        elif isinstance(given, FunctionType):
            self._add_function(given)
        else:
            self._add_instance(given)

    def _add_all(self, items: Any) -> None:
        self._write(len(items))
        for item in items:
            self.add(item)

    def _add_package(self, module: str, follow_imports: bool = False) -> list[Path]:
        """Hashes the files of a module's package, and returns them.

        Their imports are followed if `follow_imports` is set, or if the file is not in an installed package.
        """
        package = module.partition(".")[0]
        if is_library(package):
            return []
        if package not in self._packages:
            self.found_code = True
            files = self._packages[package] = _files_of(package)
            for path in files:
                content = _content(path)
                self._digest.update(content)
                if follow_imports or not _is_installed(path):
                    for name in _imports(content):
                        self._add_package(name)
        return self._packages[package]

    def _add_class(self, given: type) -> None:
        for owner in given.__mro__:
            self._write(owner.__qualname__)
            if is_library(owner.__module__):
                continue
            files = self._add_package(owner.__module__, follow_imports=True)
            for name, member in sorted(vars(owner).items()):
                member = _unwrapped(member)
                if isinstance(member, FunctionType) or not name.startswith(("__", "_abc", "model_")):
                    self._add_named(name, member, has_file=bool(files))

    def _add_named(self, name: str, value: Any, has_file: bool) -> None:
        """Hashes a global or a class attribute.

        If the code has a source file, containers and instances are skipped. They are often caches or logs that change
        as it runs, and the file already gives their initial values.
        """
        if not has_file or isinstance(value, (*_PLAIN, FunctionType, ModuleType, type)):
            self._write(name)
            self.add(value)

    def _add_function(self, given: FunctionType) -> None:
        self._write(given.__qualname__)
        if not is_library(given.__module__):
            files = self._add_package(given.__module__, follow_imports=True)
            if not any(map(_is_installed, files)):  # nobody edits a library under a running process
                self._add_body(given.__code__, given.__globals__, has_file=bool(files))
        for cell in given.__closure__ or ():
            with suppress(ValueError):  # not yet filled
                self.add(cell.cell_contents)
        if not is_library(given.__module__):
            self.add((given.__defaults__, given.__kwdefaults__))

    def _add_body(self, code: CodeType, scope: dict[str, Any], has_file: bool) -> None:
        for step in dis.get_instructions(code):
            if isinstance(step.argval, CodeType):
                self._add_body(step.argval, scope, has_file)
                continue
            self._write(step.opname)
            self.add(step.argval)
            if step.opname == "LOAD_GLOBAL" and step.argval in scope:
                self._add_named(step.argval, scope[step.argval], has_file)
            elif step.opname == "IMPORT_NAME" and step.argval:
                self._add_package(step.argval)

    def _add_instance(self, given: Any) -> None:
        """Hashes what a pickle would hold: how to rebuild the object, and its state."""
        self.add(type(given))
        try:
            state = given.__reduce_ex__(2)
        except Exception:  # a lock or an open file, which has no value to compare
            state = getattr(given, "__dict__", None)
        if isinstance(state, tuple):
            state = tuple(list(part) if isinstance(part, Iterator) else part for part in state)
        self.add(state)
