"""How long work reports its progress. The base Observer ignores progress; the command's subclass prints it."""

import warnings
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

COMPILING = "Compiling the numerical kernels. This is done once."

Item = TypeVar("Item")


class Observer:
    def inform(self, message: str) -> None:
        pass

    def warn_once(self, message: str) -> None:
        """Warns of something that no result records. Python's own warnings show each text once."""
        warnings.warn(message, stacklevel=2)

    def track(self, items: Sequence[Item], activity: str) -> Iterator[Item]:
        """The items of a loop that may take long."""
        return iter(items)

    def planned(self, name: str, runs: int, reused: int) -> None:
        pass

    def scored(self, label: str, done: int, expected: int | None) -> None:
        """A long search has scored `done` candidates."""

    def finished(self, label: str) -> None:
        pass

    def ended(self) -> None:
        pass


# The command sets this, so that it can call the public functions and still show their progress.
OBSERVER: ContextVar[Observer | None] = ContextVar("observer", default=None)


def current() -> Observer:
    return OBSERVER.get() or Observer()
