"""Dates that name their month, in English, German, French, Spanish, Portuguese, Italian or Dutch."""

import re
from datetime import datetime
from functools import cache
from typing import Any

from relicli.reading.words import without_accents

_NAMES = [
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
]
# Any beginning of three letters or more, but for "jui", which begins two months.
_SPELLINGS = [
    sorted({name[:length] for name in names.split() for length in range(3, len(name) + 1)} - {"jui"})
    for names in _NAMES
]
_MONTHS = {spelling: month for month, spellings in enumerate(_SPELLINGS, 1) for spelling in spellings}
_FILLERS = re.compile(r"(?<=\d)(st|nd|rd|th|er|o)\b|\b(of|de|del)\b")


def month_number(word: str) -> int | None:
    return _MONTHS.get(without_accents(word).lower().strip(". "))


def full_year(year: int) -> int:
    """Two digits stand for 1969 to 2068, as in POSIX, whatever today's date is."""
    if year >= 100:
        return year
    return year + (2000 if year < 69 else 1900)


def words_and_numbers(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", _FILLERS.sub(" ", without_accents(text).lower()))


def with_month_name(text: str, year_first: bool) -> datetime | None:
    """A month with one number is that month of a year. Raises ValueError for a day that the month lacks."""
    parts = words_and_numbers(text)
    numbers = [part for part in parts if part.isdecimal()]
    words = [part for part in parts if not part.isdecimal()]
    if len(words) != 1 or words[0] not in _MONTHS or not any(len(number) in (2, 4) for number in numbers):
        return None
    if len(numbers) == 1:
        return datetime(full_year(int(numbers[0])), _MONTHS[words[0]], 1)
    if len(numbers) != 2 or any(len(number) not in (1, 2, 4) for number in numbers) or min(map(len, numbers)) > 2:
        return None
    if not year_first and len(numbers[0]) < 4 and len(numbers[1]) < 2:
        return None
    found: datetime = _parser().parse(" ".join(parts), default=datetime.min, yearfirst=year_first)
    return found if found.year > datetime.min.year else None


@cache
def _parser() -> Any:
    from dateutil import parser

    class Languages(parser.parserinfo):
        MONTHS = [tuple(spellings) for spellings in _SPELLINGS]  # noqa: RUF012

        def convertyear(self, year: int, century_specified: bool = False) -> int:
            return year if century_specified else full_year(year)

    return parser.parser(Languages())
