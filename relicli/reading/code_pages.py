"""The Windows code page of a text that is not UTF-8. On the few words of a log, a general detector often errs."""

import re
from itertools import islice
from typing import NamedTuple

from relicli.support.rules import first_answer

SAMPLE_LINES = 200
EVERYDAY_SHARE = 0.9  # an East Asian code page fits if this share of the characters is in its everyday set
_OTHER_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]

_WESTERN_SIGNS = "\xa0\xad€£¥¢§©®™°±µ²³¹¼½¾×÷ªº¿¡«»·•…´¨\u2013\u2014\u2018\u2019\u201a\u201c\u201d\u201e"
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
# Central European and Turkish letters, read as Western ones, stand where no Western language has them.
_MISPLACED = re.compile(
    "|".join(
        [
            r"[£¥¼¾][a-zà-ü]{2}|[a-zà-ü][³¹¿¾][a-zà-ü]|[a-z]{3}[³¹¿¾]|\b³[a-zà-ü]",  # Ł, ł, ą, ż and ľ, as signs
            r"\b[èìùò]\w|\w[ìùò]\w|[ae]ò\b",  # č, ě, ů and ň; Italian has these accents only at the end of a word
            r"\wè[aeiouíkn]\w|[aeiouí]è\b|\bè\.",  # č, where French has no è
            r"ø[aeiíáì]",  # ř before a vowel
            r"ñ(?![aeiouáéíóú])",  # ń; the Spanish letter comes before a vowel
            r"œ(?![uid])|\w\wæ\b|ê[bdgkpz]",  # ś, ć and ę
            r"õ(?!e)",  # ő
            r"[a-z]º[a-z]{2}(?<!nº..)",  # ş
        ]
    ),
    re.IGNORECASE,
)
_ALPHABETS = [
    ("cp1254", "çğıöşüâîûİ"),  # Turkish
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),  # Czech and Slovak
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1250", "čćđšž"),  # Croatian and Slovene
    ("cp1250", "ăâîşţ"),  # Romanian
]
# The two-byte codes of each language's everyday characters. Korean comes first, as its codes are valid Chinese too.
_EVERYDAY = {
    "cp949": re.compile(rb"[\xa1\xb0-\xc8][\xa1-\xfe]"),
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]"),
}
_RUSSIAN_WORD = re.compile("[\u0410-\u042f\u0401]?[\u0430-\u044f\u0451]+|[\u0410-\u042f\u0401]+")
_COMMON_RUSSIAN = "оеаинтсрвлкд"


class CodePage(NamedTuple):
    name: str
    is_sure: bool


def guess_code_page(content: bytes, expected: str) -> CodePage:
    """Guesses from the lines that are not ASCII. `expected` is a column name that the text should hold, or ""."""
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, SAMPLE_LINES))
    rules = (_western, _central_european, _russian, _east_asian, _by_detector)
    guess = _holding(expected, sample) or first_answer(rules, sample)
    return guess or CodePage("latin-1", is_sure=False)


def _holding(expected: str, sample: bytes) -> CodePage | None:
    """The first code page under which the text contains the column name that the user typed, unless that is ASCII."""
    for page in [] if expected.isascii() else [*_OTHER_PAGES, *_EVERYDAY]:
        if expected.casefold() in sample.decode(page, "replace").casefold():
            return CodePage(page, is_sure=True)
    return None


def _is_written_in(text: str, letters: str) -> bool:
    """Whether all non-ASCII characters are these letters or common signs, and stand among ASCII ones, not in runs."""
    foreign = {character for character in text if not character.isascii()}
    is_latin = not re.search(r"[^\x00-\x7f]{4}|(?<![A-Za-z])[^\x00-\x7f]{2,}(?![A-Za-z])", text.replace("\xa0", " "))
    return is_latin and foreign <= {*letters, *letters.upper(), *_WESTERN_SIGNS}


def _western(sample: bytes) -> CodePage | None:
    """cp1252, if it gives only Western letters, and none in a position where no Western language has it."""
    text = sample.decode("cp1252", "replace")
    fits = _is_written_in(text, _WESTERN_LETTERS) and not _MISPLACED.search(text)
    return CodePage("cp1252", is_sure=True) if fits else None


def _central_european(sample: bytes) -> CodePage | None:
    """The code page under which all letters belong to one of `_ALPHABETS`, or else cp1252 if they are Western.

    The guess is never sure: these letters share their codes with Western ones, so a single odd word may mislead.
    """
    pages = [page for page, letters in _ALPHABETS if _is_one_language(sample.decode(page, "replace"), letters)]
    if not pages and _is_written_in(sample.decode("cp1252", "replace"), _WESTERN_LETTERS):
        pages = ["cp1252"]
    return CodePage(pages[0], is_sure=False) if pages else None


def _is_one_language(text: str, letters: str) -> bool:
    has_sign_in_a_word = re.search(r"[^\W\d][³¹¿¾¼£¥º]|[³¹¿¾¼£¥º][^\W\d]", text)
    return _is_written_in(text, letters) and not has_sign_in_a_word


def _russian(sample: bytes) -> CodePage | None:
    """cp1251, if it gives normally capitalised words that consist mostly of the commonest Russian letters."""
    found = set(re.findall(r"[^\x00-\x7f\u2116\xab\xbb\xa0\xb0\u2013\u2014]+", sample.decode("cp1251", "replace")))
    letters = "".join(filter(_RUSSIAN_WORD.fullmatch, found)).lower()
    if len(re.findall(rb"[a-z][\xc0-\xff]|[\xc0-\xff][a-z]", sample)) > len(letters) / 5:  # accents in Latin words
        return None
    may_be_east_asian = bool(_east_asian_pages(sample))
    if len(letters) < 0.8 * sum(map(len, found)) or (len(letters) < 6 and may_be_east_asian):
        return None
    is_common = 2 * sum(letter in _COMMON_RUSSIAN for letter in letters) > len(letters)
    return CodePage("cp1251", is_sure=not may_be_east_asian) if is_common else None


def _east_asian_pages(sample: bytes) -> list[str]:
    pairs = re.findall(rb"[\x80-\xff].?", sample)
    shares = {page: sum(map(bool, map(codes.fullmatch, pairs))) / len(pairs) for page, codes in _EVERYDAY.items()}
    pages = [page for page in sorted(shares, key=shares.__getitem__, reverse=True) if shares[page] >= EVERYDAY_SHARE]
    if len(set(pairs)) <= 2 and "gb18030" in pages:  # so few characters may fit Korean by chance: put it last
        pages.sort(key="cp949".__eq__)
    return [page for page in pages if "\ufffd" not in sample.decode(page, "replace")]


def _east_asian(sample: bytes) -> CodePage | None:
    """The code page whose everyday set holds nearly all the characters. The guess is sure if only one does."""
    pages = _east_asian_pages(sample)
    return CodePage(pages[0], is_sure=len(pages) == 1) if pages else None


def _by_detector(sample: bytes) -> CodePage | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_OTHER_PAGES, *_EVERYDAY]).best()
    return CodePage(best.encoding, is_sure=False) if best else None
