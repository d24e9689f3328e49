"""The labels of methods and datasets: how a sweep extends them, and how a user picks some by name."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from relicli.support.errors import InputError, suggest

Names = str | Iterable[str] | None  # a list of names, or one text with commas between them
# Methods that differ in one of these forecast different things, so they are not ranked against each other.
QUESTION_KEYS = ("forecast", "horizon", "stride", "split")


def labelled(label: str, swept: Mapping[str, Any]) -> str:
    """The label followed by its swept values, such as svr[lags=3]."""
    values = ",".join(f"{key.rpartition('.')[2]}={value}" for key, value in swept.items())
    return f"{label}[{values}]" if swept else label


def without_swept(label: str, swept: Mapping[str, Any], is_dropped: Callable[[str], bool]) -> str:
    """The label without the swept values whose keys `is_dropped` selects: svr[lags=3,C=1] may become svr[C=1]."""
    for key, value in swept.items():
        if is_dropped(key):
            item = labelled("", {key: value})[1:-1]
            for old, new in [(f"[{item}]", ""), (f"[{item},", "["), (f",{item},", ","), (f",{item}]", "]")]:
                label = label.replace(old, new, 1)
    return label


def split_scope(key: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Splits a key into its scope and the rest: `methods.a.lags` is `lags` in the scope `methods.a`.

    `dataset.split` is treated as the top-level `split`.
    """
    if key[0] in ("methods", "datasets") and len(key) > 2:
        return key[:2], key[2:]
    return (), key[1:] if key[:2] == ("dataset", "split") else key


def setting_of(swept_key: str) -> str:
    """`lags` for methods.svr.lags, and `split` for split.test."""
    return split_scope(tuple(swept_key.split(".")))[1][0]


def changes_question(swept_key: str) -> bool:
    return setting_of(swept_key) in QUESTION_KEYS


def matching(name: str, labels: Iterable[str]) -> list[str]:
    """The labels that a name selects.

    An exact match is the only result. Otherwise the name selects its variants in a sweep (svr[lags=3]), the units of
    its fleet (fleet/pump), and the same name in each of several result folders (first:svr).
    """
    labels = list(labels)
    if name in labels:
        return [name]
    beginnings = (f"{name}[", f"{name}/", f"{name.removesuffix(']')},")
    return [label for label in labels if label.startswith(beginnings) or _without_folder(label, name, beginnings)]


def _without_folder(label: str, name: str, beginnings: tuple[str, ...]) -> bool:
    """Whether a label such as first:svr has this name after its folder's."""
    own = label.partition(":")[2]
    return bool(own) and (own == name or own.startswith(beginnings))


def chosen(names: Names, labels: Iterable[str], kind: str) -> set[str]:
    """The labels that these names pick; all of them for None. `kind` is method or dataset."""
    labels = list(labels)
    if names is None:
        return set(labels)
    wanted = _split_names(names, labels) if isinstance(names, str) else [str(name) for name in names]
    if not wanted:
        raise InputError(f"--{kind}s needs a name, but has none. {suggest('', labels)}")
    picked = set()
    for name in wanted:
        found = matching(name, labels)
        if not found:
            raise InputError(f"--{kind}s: there is no {kind} labelled '{name}'. {suggest(name, labels)}")
        picked.update(found)
    return picked


def _split_names(text: str, labels: list[str]) -> list[str]:
    """A label may itself hold commas, as svr[lags=3,C=1] does, so the longest run of pieces that names one wins."""
    pieces = text.split(",")
    names = []
    while pieces:
        lengths = range(len(pieces), 1, -1)
        length = next((n for n in lengths if matching(",".join(pieces[:n]).strip(), labels)), 1)
        names.append(",".join(pieces[:length]).strip())
        pieces = pieces[length:]
    return [name for name in names if name]


def control_labels(control: str, swept_by_label: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The labels of the control method: one, or several variants that differ only in swept QUESTION_KEYS."""
    names = {label: without_swept(label, swept, changes_question) for label, swept in swept_by_label.items()}
    found = [label for label, name in names.items() if name == control] or matching(control, names)
    if not found:
        raise InputError(f"the control must be a method, but none is labelled '{control}'. {suggest(control, names)}")
    different = list(dict.fromkeys(names[label] for label in found))
    if len(different) > 1:
        raise InputError(
            f"the control must be one method, but '{control}' stands for {len(different)}. "
            f"Choose one, such as {different[0]}."
        )
    return [label for label, name in names.items() if name == different[0]]
