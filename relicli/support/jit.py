"""Numba compilation with the project's options."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from relicli.support.linking import AsPart, AsWhole

# Reordering lets sums vectorise. NaN and infinity keep their meaning, since the kernels rely on it.
REORDER = {"reassoc", "contract", "nsz"}
ALWAYS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
SHARED_SOURCES = [Path(__file__).with_name(name) for name in ("jit.py", "lanes.py", "linking.py")]


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    options = ALWAYS | options

    def compile_lazily(function: Callable[..., Any]) -> Any:
        try:
            compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # no folder for the cache can be written: compile in each process
            return numba.njit(**options)(function)
        # Numba would miss a change to a file that the kernel calls into, or to the options here, so its stamp
        # covers the kernel's whole package and the shared sources.
        sources = [*sorted(Path(function.__code__.co_filename).parent.glob("*.py")), *SHARED_SOURCES]
        with suppress(AttributeError):  # the stamp is not public, and Numba's own will do
            compiled._cache._cache_file._source_stamp = [zlib.crc32(path.read_bytes()) for path in sources]
        return compiled

    return compile_lazily


def inlined(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only kernels call. It is cached as a part of them.

    Left as a call, it would resolve to one optimised copy in the process that compiled it and to another
    when loaded from the cache. Their sums round differently, so a first run would not equal later ones.
    """
    return numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **ALWAYS, **options)


def whole(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A kernel made of `part`s. It compiles much sooner than deep `inlined` calls do."""
    return kernel(pipeline_class=AsWhole, no_cfunc_wrapper=True, **options)


def part(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only a `whole` and its other parts call. It has no machine code of its own."""
    return numba.njit(pipeline_class=AsPart, no_cpython_wrapper=True, no_cfunc_wrapper=True, **ALWAYS, **options)


class _NotCached(Exception):
    pass


class _RefuseToCompile(event.Listener):
    def on_start(self, _: Any) -> None:
        raise _NotCached

    def on_end(self, _: Any) -> None:
        pass


def loads_from_cache(use_kernels: Callable[[], None]) -> bool:
    """Whether all the kernels that this calls are in the cache. Nothing is compiled to find out."""
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            use_kernels()
    except _NotCached:
        return False
    return True
