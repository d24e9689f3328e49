"""Runs a heuristic that is written as an ordered list of small rules. Each rule's docstring gives its reason."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Answer = TypeVar("Answer")


def first_answer(rules: Iterable[Callable[..., Answer | None]], *evidence: object) -> Answer | None:
    """The first answer that a rule gives for the evidence. A rule that does not apply returns None."""
    for rule in rules:
        answer = rule(*evidence)
        if answer is not None:
            return answer
    return None
