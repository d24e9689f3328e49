"""Decorators that compile a function with Numba, under the project's options.

A kernel is a compiled function that Python calls. It is cached on disk together with the functions that it calls.
"""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import numba
from numba.core import event

from relicli.support.errors import InputError
from relicli.support.kernel_cache import CheckedCache

Decorator = Callable[[Callable[..., Any]], Any]

# Fast-math flags that let sums be reordered, and so vectorised. NaN and infinity keep their meaning.
REORDER = {"reassoc", "contract", "nsz"}
ALWAYS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
SHARED_SOURCES = [Path(__file__).with_name(name) for name in ("jit.py", "lanes.py", "linking.py")]

# linking.py overrides private methods of Numba, so it is used only with the versions that it was tried on.
# To add a version, list it here and run tests/models/test_svr.py and test_smo.py with it.
TRIED_VERSIONS = ("0.61.0", "0.68.1")
LINKS_ONCE = numba.__version__ in TRIED_VERSIONS


def kernel(**options: Any) -> Decorator:
    """For a function that Python calls. It is compiled, or loaded from the cache, at its first call."""
    options = ALWAYS | options

    def compile_lazily(function: Callable[..., Any]) -> Any:
        if numba.config.DISABLE_JIT:
            return _refuse_without_jit
        try:
            compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # no folder for the cache can be written: compile in each process
            return numba.njit(**options)(function)
        with suppress(AttributeError):  # these attributes are not public; without them, Numba's own cache is used
            compiled._cache._cache_file._source_stamp = _source_stamp(function)
        with suppress(AttributeError):
            compiled._cache = CheckedCache(compiled._cache, function.__name__)
        return compiled

    return compile_lazily


def _source_stamp(function: Callable[..., Any]) -> list[int]:
    """Checksums of the kernel's whole package and of the shared sources. A change in them outdates the cache.

    Numba's own stamp covers only the kernel's file, and would miss a change to a function that the kernel calls.
    """
    package = Path(function.__code__.co_filename).parent
    sources = [*sorted(package.glob("*.py")), *SHARED_SOURCES]
    return [zlib.crc32(path.read_bytes()) for path in sources]


def _refuse_without_jit(*_: Any) -> NoReturn:
    """The kernels use vector instructions (lanes.py) that have no Python equivalent."""
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but SVR and the recurrent networks run only as compiled code. Unset it, "
        "or give svr solver: libsvm and a recurrent network engine: torch."
    )


def inlined(**options: Any) -> Decorator:
    """For a function that only kernels call. It is inlined into them, and cached as a part of them.

    Left as a call, it would resolve to one optimised copy in the process that compiled it and to another
    when loaded from the cache. Their sums round differently, so a first run would not equal later ones.
    """
    options = ALWAYS | options | {"forceinline": True}
    return numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)


def whole(**options: Any) -> Decorator:
    """A kernel made of `part`s, optimised once as a whole. That compiles faster than deep `inlined` calls do."""
    if not LINKS_ONCE:
        return kernel(**options)
    from relicli.support.linking import AsWhole

    return kernel(pipeline_class=AsWhole, no_cfunc_wrapper=True, **options)


def part(**options: Any) -> Decorator:
    """For a function that only a `whole` and its other parts call. It has no machine code of its own."""
    if not LINKS_ONCE:
        return inlined(**options)
    from relicli.support.linking import AsPart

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
