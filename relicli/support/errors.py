"""The errors that a user can repair, and the wording they share."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from relicli.support.advice import Interface, Message, Part, render
from relicli.support.wording import comma_list


class InputError(ValueError):
    """Bad input. The message is one line: where, the rule, the value, the repair."""

    def __init__(self, *parts: Part) -> None:
        self.message: str = Message(*map(_on_one_line, parts))
        super().__init__(self.message)


def _on_one_line(part: Part) -> Part:
    """A name from a file may hold a line break."""
    if isinstance(part, Message):
        return Message(*map(_on_one_line, part.parts))
    return re.sub(r"[\r\n]+", " ", part) if isinstance(part, str) else part


class SettingError(InputError):
    """Bad input that belongs to a key of the spec; whoever holds the spec adds its file and line."""

    def __init__(self, key: str | tuple[str, ...], message: str) -> None:
        super().__init__(message)
        self.args = (key, message)  # so that it can be pickled
        self.key = tuple(key.split(".")) if isinstance(key, str) else key

    def __str__(self) -> str:
        return self.message


@contextmanager
def errors_for(interface: Interface) -> Iterator[None]:
    """Rewords an InputError so that it names options in this interface's syntax.

    Its `message` keeps the options as data, so that an enclosing call can reword it for another interface.
    """
    try:
        yield
    except InputError as error:
        reworded = InputError(error.message)
        reworded.args = (render(error.message, interface),)
        raise reworded from error


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def suggest(word: str, known: Iterable[str]) -> str:
    """The repair for a name that is not known: the nearest one, or the choices."""
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.65)
    if close:
        return f"Did you mean '{by_lower_case[close[0]]}'?"
    return f"Choose from: {comma_list(by_lower_case.values(), 30)}." if by_lower_case else "Leave it out."


def cause_of(error: BaseException) -> str:
    """Any exception as one line."""
    text = " ".join(str(error).split())
    if not isinstance(error, InputError):
        return f"{type(error).__name__}: {text}"
    return error.message if text == error.message else text
