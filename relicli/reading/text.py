"""Bytes to text, for data files and specs alike."""

import codecs
import re
import unicodedata

from relicli.reading.code_pages import guess_code_page
from relicli.reading.findings import Findings
from relicli.reading.options import FileOptions
from relicli.support.advice import Advice, Option
from relicli.support.errors import InputError, shown

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode_data(content: bytes, name: str, options: FileOptions, findings: Findings) -> str:
    """Decodes a data file. A guessed code page gets a note, or a warning if the guess is unsure."""
    encoding = options.encoding or _declared(content)
    if encoding:
        return decode(content, name, encoding)
    page = guess_code_page(content, options.column or "")
    text = decode(content, name, page.name)
    fact = f"{name} is not UTF-8; it was read as {page.name}"
    if page.is_sure:
        findings.note(f"{fact}. If names look wrong, set ", Option("encoding"), ".")
    else:
        word = re.search(r"\w{0,20}[^\x00-\x7f]+\w{0,20}", text)
        findings.warn(
            f"{fact}, which gives {shown(word[0] if word else '', 30)}. If that is right, set ",
            Advice(encoding=page.name),
            "; if not, name the file's code page, or save it as UTF-8.",
        )
    return text


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    encoding = encoding or _declared(content) or guess_code_page(content, "").name
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"{name}: '{encoding}' is not an encoding. Give one such as utf-8 or cp1252.") from None
    except ValueError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(
            f"{name}:{line}: is not valid {encoding} text here. Correct it, or save it as UTF-8."
        ) from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}:{line}: has a NUL byte, so it is not text. Unpack it, or save it as CSV or xlsx.")
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _declared(content: bytes) -> str | None:
    """The Unicode encoding that a byte order mark or the bytes themselves show; None for a legacy code page."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    if start.count(0) > len(start) // 4:  # UTF-16 without a mark
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # UTF-8 with a stray byte is still UTF-8: a code page would garble all the rest.
    text = content.decode("utf-8", "replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    accented = len(text) - len(text.encode("ascii", "ignore")) - broken
    return "utf-8" if broken == 0 or accented > 2 * broken else None
