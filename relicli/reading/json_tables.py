"""The table in a JSON or JSON Lines text. A nested field becomes a column such as `fields.created`."""

import json
import re
from collections.abc import Iterator
from typing import Any

from relicli.reading.columns import Columns
from relicli.reading.dates import is_date
from relicli.reading.findings import Findings
from relicli.reading.options import FileOptions
from relicli.support import limits
from relicli.support.advice import Advice, Option
from relicli.support.errors import InputError, suggest
from relicli.support.wording import comma_list

_ENDINGS = re.compile(r"\.(json|jsonl|ndjson|geojson)(\.gz)?$", re.IGNORECASE)
_OPENING = re.compile(r'\{\s*["}]|\[\s*[\[{"]|\[[-+\d.eE,\s]*\]?\s*$')
_REMARK = re.compile(r"^[ \t]*(//|#|```).*", re.MULTILINE)  # not JSON, but often pasted with it
_SURROGATE = re.compile(r"(\\ud[89ab]..\\ud[c-f]..|\\\\)|\\ud[89a-f]..", re.IGNORECASE)
SAMPLE_CHARACTERS = 10_000
SAMPLE = 50  # records that show what a list holds

Fields = dict[str, Any]  # of one record


def is_json(text: str, name: str) -> bool:
    start = _REMARK.sub("", text[:SAMPLE_CHARACTERS]).lstrip()
    return bool(_OPENING.match(start) or (_ENDINGS.search(name) and start.startswith(("[", "{"))))


def json_columns(text: str, name: str, options: FileOptions, findings: Findings) -> Columns:
    """In a JSON document, the records' numbers from 1 serve as line numbers."""
    limits.check_table(name, 0, text.count(",") + text.count("{") // 2)
    if _REMARK.search(text, 0, SAMPLE_CHARACTERS):
        text = _REMARK.sub("", text)
    if "\\ud" in text or "\\uD" in text:  # half of a surrogate pair could never be printed
        text = _SURROGATE.sub(lambda found: found[1] or "\ufffd", text)
    try:
        document, lines = _parsed(text, name)
        tables = dict(_tables_in(document, path="", depth=1))
        records = _choose_table(tables, name, options.sheet, findings)
        cells = _as_columns(records, name)
    except RecursionError:
        raise InputError(
            f"{name}: JSON may be nested {limits.JSON_DEPTH} deep, but this is deeper. Flatten it."
        ) from None
    numbers = lines if len(lines) == len(records) else list(range(1, len(records) + 1))
    return Columns(name, cells, numbers, options, findings)


def _parsed(text: str, name: str) -> tuple[Any, list[int]]:
    """The document; or for JSON Lines, the list of them, and the line on which each begins."""
    decoder = json.JSONDecoder(strict=False)
    value_start = re.compile(r"\S")
    documents = []
    lines = []
    line = 1
    counted_to = 0
    end = 0
    try:
        while found := value_start.search(text, end):
            line += text.count("\n", counted_to, found.start())
            counted_to = found.start()
            document, end = decoder.raw_decode(text, found.start())
            documents.append(document)
            lines.append(line)
    except json.JSONDecodeError as error:
        problem = f"{name}:{error.lineno}: is not valid JSON ({error.msg}, column {error.colno})."
        raise InputError(f"{problem} Correct it there.") from error
    except ValueError as error:
        raise InputError(f"{name}:{line}: has a number of thousands of digits. Correct it.") from error
    return (documents[0], []) if len(documents) == 1 else (documents, lines)


def _check_depth(value: Any, depth: int) -> None:
    if isinstance(value, dict | list):
        if depth > limits.JSON_DEPTH:
            raise RecursionError
        for item in value.values() if isinstance(value, dict) else value:
            _check_depth(item, depth + 1)


def _flat(record: Fields, depth: int, prefix: str = "") -> Fields:
    """Flattens nested fields. A list of scalars becomes one text; other lists are kept for `_with_inner_records`."""
    if depth > limits.JSON_DEPTH:
        raise RecursionError
    flat: Fields = {}
    for key, value in record.items():
        if type(value) is str:
            flat[prefix + key] = value.strip()
        elif type(value) is dict:
            flat |= _flat(value, depth + 1, f"{prefix}{key}.")
        elif type(value) is list:
            _check_depth(value, depth + 1)
            is_nested = any(isinstance(item, dict | list) for item in value)
            flat[prefix + key] = value if is_nested else ", ".join(map(str, value))
        else:
            flat[prefix + key] = value
    return flat


def _tables_in(value: Any, path: str, depth: int) -> Iterator[tuple[str, list[Fields]]]:
    """Each list of records in a document, by its path."""
    if depth > limits.JSON_DEPTH:
        raise RecursionError
    records = _as_records(value, path)
    if records:
        yield path, _with_inner_records([_flat(record, depth + 1) for record in records], depth + 2)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _tables_in(item, f"{path}.{key}" if path else key, depth + 1)


def _as_records(value: Any, path: str) -> list[Fields]:
    """A table in any of the layouts that pandas, R and web services write; empty for anything else."""
    if isinstance(value, list):
        return _list_as_records(value, path.rpartition(".")[2] or "value")
    if not isinstance(value, dict) or not value:
        return []
    items = list(value.values())
    names = value.get("columns")
    if isinstance(names, list) and isinstance(value.get("data"), list):
        return _list_as_records([names, *value["data"]], "value")
    if len(items) > 1 and all(_is_column(item) and len(item) == len(items[0]) for item in items):
        return [dict(zip(value, row)) for row in zip(*items)]
    if all(isinstance(item, dict) and _is_index(item) for item in items):
        return [_keyed(key, {name: item.get(key) for name, item in value.items()}) for key in items[0]]
    if _is_index(value):
        return [_keyed(key, item if isinstance(item, dict) else {"value": item}) for key, item in value.items()]
    return []


def _list_as_records(items: list[Any], name: str) -> list[Fields]:
    if items and all(isinstance(item, list) for item in items):
        has_header = all(isinstance(cell, str) and not is_date(cell) for cell in items[0])
        names = items[0] if has_header else [str(place) for place in range(1, max(map(len, items)) + 1)]
        return [dict(zip(names, row)) for row in items[has_header:]]
    return [item if isinstance(item, dict) else {name: item} for item in items]


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, dict | list) for item in value)


def _is_index(mapping: Fields) -> bool:
    """Whether the keys number or date the rows, and so are no names of fields."""
    return len(mapping) > 1 and all(key.isdecimal() or is_date(key) for key in list(mapping)[:SAMPLE])


def _keyed(key: str, record: Fields) -> Fields:
    is_row_number = key.isdecimal() and len(key) < 10 and not 1900 <= int(key) <= 2100
    return {"index" if is_row_number else "date": key, **record}


def _has_dates(records: list[Any]) -> bool:
    return any(is_date(cell) for record in records[:SAMPLE] for cell in record.values() if isinstance(cell, str))


def _with_inner_records(records: list[Fields], depth: int) -> list[Fields]:
    """Where each record is a unit with a list of its failures, a row for each of those, with the unit's fields."""
    fields = (key for record in records[:SAMPLE] for key, value in record.items() if isinstance(value, list))
    field = next(fields, None)
    if field is None or _has_dates(records):
        return records
    rows = []
    for record in records:
        inner = record.get(field)
        for item in inner if isinstance(inner, list) else []:
            rows.append(record | _flat({field: item}, depth - 1))
    return rows if _has_dates(rows) else records


def _choose_table(tables: dict[str, list[Fields]], name: str, wanted: str | None, findings: Findings) -> list[Fields]:
    """The list that the user named, or else the longest with dates."""
    if not tables:
        raise InputError(f"{name}: holds no list of records. Check that this is the right file.")
    if wanted is not None:
        if wanted not in tables:
            raise InputError(f"{name}: has no list '{wanted}'. {suggest(wanted, filter(None, tables))}")
        return tables[wanted]
    best = max(tables, key=lambda path: (_has_dates(tables[path]), len(tables[path])))
    others = [path for path in tables if path != best]
    if others:
        fact = f"Read the list '{best}' of {name}; it also has {comma_list(others, 5)}."
        if any(tables[path][0].keys() == tables[best][0].keys() for path in others):
            findings.warn(f"{fact} To confirm this one, set ", Advice(sheet=best), ".")
        else:
            findings.note(f"{fact} ", Option("sheet"), " picks one.")
    return tables[best]


def _as_columns(records: list[Fields], name: str) -> dict[str, list[Any]]:
    names = dict.fromkeys(key for record in records for key in record)
    limits.check_table(name, len(records), len(records) * len(names))
    columns = {key: [record.get(key) for record in records] for key in names}
    kept = {key: cells for key, cells in columns.items() if key and list not in set(map(type, cells))}
    # A field that is null in some records and an object in the others leaves an empty column beside its parts.
    parents = {key.rpartition(".")[0] for key in kept}
    kept = {key: cells for key, cells in kept.items() if key not in parents or any(cells)}
    if not kept:
        raise InputError(f"{name}: its records hold no numbers or dates. Check that this is the right file.")
    return kept
