"""Bytes to text, for data files and specs alike."""

import codecs
import re
import unicodedata
from pathlib import Path

from relicli.support.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]
_RUSSIAN_WORD = re.compile("[\u0410-\u042f\u0401]?[\u0430-\u044f\u0451]+|[\u0410-\u042f\u0401]+")
_COMMON_RUSSIAN = "оеаинтсрвлкд"


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1) if path.stat().st_size <= limit else None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    except ValueError as error:
        raise InputError(f"{str(path)!r}: is not a valid path. Check it.") from error
    if content is None or len(content) > limit:
        raise InputError(f"{path}: a file of this kind may have {limit // 10**6} MB, but this is larger. Split it.")
    return content


def decode(content: bytes, name: str, encoding: str | None = None, expected: str = "") -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be guessed. `expected` is a word that it should hold."""
    notes = []
    encoding = encoding or _declared(content)
    if encoding is None:
        encoding = _guess(content, expected)
        notes.append(f"{name} is not UTF-8; it was read as {encoding}. If names look wrong, set dataset.encoding.")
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
        raise InputError(f"{name}: is neither text nor a workbook. Save it as CSV, xlsx, xls or ods.")
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text), notes


def _declared(content: bytes) -> str | None:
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


def _guess(content: bytes, expected: str) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in content[:1_000_000].splitlines() if not line.isascii()][:200])
    if not expected.isascii():
        for page in _CODE_PAGES:
            if expected.casefold() in sample.decode(page, "replace").casefold():
                return page
    for page, fits in (("cp1252", _is_western), ("cp1251", _is_russian), ("gb18030", _is_chinese)):
        if fits(sample):  # on the few words of a header, the detector often errs
            return page
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"


def _is_western(sample: bytes) -> bool:
    """Accents stand among plain letters, not in runs."""
    if "\ufffd" in sample.decode("cp1252", "replace") or re.search(rb"[\x80-\xff]{3}", sample):
        return False
    return bool(re.search(rb"[A-Za-z][\x80-\xff]|(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])", sample))


def _is_russian(sample: bytes) -> bool:
    """Words have regular capitals, and the commonest letters of the language make up most of them."""
    text = sample.decode("cp1251", "replace")
    found = set(re.findall(r"[^\x00-\x7f\u2116\xab\xbb\xa0\xb0\u2013\u2014]+", text))
    letters = "".join(filter(_RUSSIAN_WORD.fullmatch, found)).lower()
    if len(letters) < 0.8 * sum(map(len, found)) or (len(letters) < 6 and _is_chinese(sample)):
        return False
    return 2 * sum(letter in _COMMON_RUSSIAN for letter in letters) > len(letters)


def _is_chinese(sample: bytes) -> bool:
    """Nearly all characters are of GB 2312's everyday set, and not only of the rows that Korean shares with it."""
    pairs = re.findall(rb"[\x80-\xff].?", sample)
    everyday = [pair for pair in pairs if 0xA1 <= pair[0] <= 0xD7 and pair[1:] >= b"\xa1"]
    past_korean = sum(pair[0] > 0xC8 for pair in everyday)
    is_kana = any(pair[0] in (0xA4, 0xA5) for pair in everyday)
    return len(everyday) >= 0.9 * len(pairs) and not is_kana and (past_korean > 0 or len(pairs) <= 2)
