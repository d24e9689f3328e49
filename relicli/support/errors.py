"""The errors that a user can repair, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec


class InputError(ValueError):
    """Bad input. The message is one line: where, the rule, the value, the repair."""


class SettingError(InputError):
    """Bad input that belongs to a key of the spec; whoever holds the spec adds its file and line."""

    def __init__(self, key: str | tuple[str, ...], message: str) -> None:
        super().__init__(key, message)
        self.key = tuple(key.split(".")) if isinstance(key, str) else key
        self.message = message

    def __str__(self) -> str:
        return self.message


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def listing(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def suggest(word: str, known: Iterable[str]) -> str:
    """The repair for a name that is not known: the nearest one, or the choices."""
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.65)
    if close:
        return f"Did you mean '{by_lower_case[close[0]]}'?"
    return f"Choose from: {listing(by_lower_case.values(), 30)}." if by_lower_case else "Leave it out."


def cause_of(error: BaseException) -> str:
    """Any exception as one line."""
    text = " ".join(str(error).split())
    return text if isinstance(error, InputError) else f"{type(error).__name__}: {text}"


def require_extra(module: str, extra: str, user: str) -> None:
    if find_spec(module) is None:
        raise InputError(
            f'{user} needs {module}, which is not installed. In the reli checkout, run: pip install ".[{extra}]"'
        )
