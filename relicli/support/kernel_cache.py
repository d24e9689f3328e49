"""Numba's cache of compiled kernels, with damaged files detected and rebuilt.

Numba loads whatever its index (.nbi) and code (.nbc) files hold. A truncated file raises an error, and garbled machine
code may crash the process or give wrong numbers. So each file gets a checksum beside it when it is saved, and a file
that does not match its checksum is deleted before Numba reads it. Numba then compiles the kernel again.
"""

import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any


class CheckedCache:
    """Wraps the cache of one kernel, and passes on all that it does not define."""

    def __init__(self, cache: Any, kernel_name: str) -> None:
        self._cache = cache
        self._folder = Path(cache.cache_path)
        self._pattern = f"*.{kernel_name}-*.nb[ic]"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        """The compiled kernel, or None if it must be compiled."""
        for path in self._folder.glob(self._pattern):
            if not _is_intact(path):
                try:
                    path.unlink(missing_ok=True)
                except OSError:
                    self._cache.disable()  # the damaged file stays, so it must not be read
        return self._cache.load_overload(*arguments)

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError):  # on a full disk the kernel still runs, and the next process compiles it again
            self._cache.save_overload(*arguments)
            for path in self._folder.glob(self._pattern):
                if not _is_intact(path):
                    _checksum_path(path).write_bytes(_checksum(path))


def _is_intact(path: Path) -> bool:
    try:
        return _checksum_path(path).read_bytes() == _checksum(path)
    except OSError:
        return False


def _checksum(path: Path) -> bytes:
    return b"%08x" % zlib.crc32(path.read_bytes())


def _checksum_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.crc")
