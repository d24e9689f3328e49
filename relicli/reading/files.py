"""A file's bytes: from a path or standard input, and out of a gzip or zip archive."""

import gzip
import io
import os
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import BinaryIO, NamedTuple, cast

from relicli.support import limits
from relicli.support.advice import Advice
from relicli.support.errors import InputError, cause_of, suggest
from relicli.support.wording import comma_list

STANDARD_INPUT = "-"
ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
_CHUNK = 1 << 20  # bytes
_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".ods")
_DATA_ENDINGS = (".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".parquet", ".xls", ".gz", *_WORKBOOK_ENDINGS)


class File(NamedTuple):
    name: str
    content: bytes
    sheet: str | None = None  # the user's `sheet`, unless it has picked this file from an archive


def display_name(path: str | os.PathLike[str]) -> str:
    """The last part of a path, as text that can be printed and saved whatever bytes it has."""
    name = os.fsencode(Path(path).name).decode("utf-8", "replace")
    return "stdin" if os.fspath(path) == STANDARD_INPUT else name


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size > limit:
                raise _too_large(str(path), limit)
            return b"".join(_chunks(file, str(path), limit))
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    except ValueError as error:
        raise InputError(f"{str(path)!r}: is not a valid path. Check it.") from error


def read_standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("stdin: - stands for standard input, but nothing is piped in. Pipe a file in, or name one.")
    return b"".join(_chunks(sys.stdin.buffer, "stdin", limits.DATA_BYTES))


def _chunks(stream: BinaryIO | io.BufferedIOBase, name: str, limit: int, state: str = "") -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        if size > limit:
            raise _too_large(name, limit, state)
        yield chunk


def _too_large(name: str, limit: int, state: str = "") -> InputError:
    return InputError(f"{name}: a file of this kind may have {limit // 10**6} MB{state}, but this is larger. Split it.")


def unpacked(file: File) -> File:
    """The data in an archive; any other file as it is. A workbook is a zip file too, and stays one."""
    for _ in range(limits.ARCHIVE_DEPTH + 1):
        try:
            inner = _from_gzip(file) if file.content.startswith(_GZIP_MARK) else _from_zip(file)
        except (OSError, EOFError, zlib.error, zipfile.BadZipFile, UnicodeError, NotImplementedError) as error:
            problem = f"{file.name}: cannot be unpacked ({cause_of(error)})."
            raise InputError(f"{problem} It may be cut short: fetch or pack it again.") from error
        if inner is None:
            return file
        file = inner
    raise InputError(f"{file.name}: lies more than {limits.ARCHIVE_DEPTH} archives deep. Unpack it first.")


def _inflated(open_stream: Callable[[], BinaryIO | io.BufferedIOBase], name: str) -> bytes:
    """Decompresses a stream. An archive may misstate its size, so a first pass measures it without storing it."""
    with open_stream() as stream:
        size = sum(map(len, _chunks(stream, name, limits.DATA_BYTES, " once unpacked")))
    with open_stream() as stream:
        return stream.read(size)


def _from_gzip(file: File) -> File:
    content = _inflated(lambda: gzip.GzipFile(fileobj=io.BytesIO(file.content)), file.name)
    return file._replace(content=content)


def _from_zip(file: File) -> File | None:
    if not file.content.startswith(ZIP_MARK) or file.name.lower().endswith(_WORKBOOK_ENDINGS):
        return None
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        return None
    members = [member for member in archive.infolist() if not member.is_dir() and not _is_hidden(member.filename)]
    data = [member for member in members if member.filename.lower().endswith(_DATA_ENDINGS)] or members
    if len(data) == 1:
        member = data[0]
        sheet = None if file.sheet == member.filename else file.sheet
    else:
        member = _chosen_member(file, members, data)
        sheet = None
    if member.flag_bits & 1:
        raise InputError(f"{file.name}: has a password. Unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others cannot be read in pieces
        raise InputError(f"{file.name}: is packed by another method than deflate. Unpack it first.")
    content = _inflated(lambda: cast(BinaryIO, archive.open(member)), file.name)
    return File(f"{file.name}/{member.filename}", content, sheet)


def _is_hidden(name: str) -> bool:
    """Whether this is a hidden or temporary file, such as macOS and Excel put beside the data."""
    return any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(name).parts)


def _chosen_member(file: File, members: list[zipfile.ZipInfo], data: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
    if not members:
        raise InputError(f"{file.name}: holds no file. Check that this is the right archive.")
    if file.sheet is None:
        names = comma_list(member.filename for member in data)
        largest = max(data, key=lambda member: member.file_size).filename
        raise InputError(
            f"{file.name}: holds several files: {names}. To read the largest, set ", Advice(sheet=largest), "."
        )
    for member in members:
        if file.sheet in (member.filename, PurePosixPath(member.filename).name):
            return member
    hint = suggest(file.sheet, [member.filename for member in members])
    raise InputError(f"{file.name}: holds no file '{file.sheet}'. {hint}")
