"""Headers and labels as plain words, so that `ReportDate`, `REPORT_DATE` and `Report date` meet one rule."""

import re
import unicodedata
from functools import lru_cache

_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    text = _WORD_BREAK.sub(" ", without_accents(text.replace("°", "o ").replace("#", " no ")))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def label_key(text: str) -> str:
    """Equal for labels that differ only in letter case, blanks or full-width characters, and for 1 and 1.0."""
    key = "".join(unicodedata.normalize("NFKC", text).casefold().split())
    return re.sub(r"^(\d+)[.,]0$", r"\1", key) if key.endswith("0") else key


class Words:
    """Regular expressions for words, set apart by blanks. In them `_` is a blank, and `*` any more letters."""

    def __init__(self, words: str) -> None:
        choices = "|".join(without_accents(words).split()).replace("_", " ").replace("*", r"\w*")
        self._pattern = re.compile(rf"\b(?:{choices})\b")

    def found_in(self, text: str) -> bool:
        return bool(self._pattern.search(plain_words(text)))

    def match(self, text: str) -> bool:
        """Whether the text is one of the words and nothing else."""
        return bool(self._pattern.fullmatch(plain_words(text)))

    def removed_from(self, text: str) -> str:
        return " ".join(self._pattern.sub(" ", plain_words(text)).split())


DATE = Words(
    "(?<!to_)*(?<!up)(?<!candi)(?<!vali)dates? (?<!to_)date* *datum* *timestamp *zeitpunkt *zeitstempel fecha* "
    "data_d[aeio] dt_[a-z]+ [a-z]+_dt [a-z]+ed_(at|on) ^(created|opened|logged|reported|raised|occurred)$ "
    "дата *日期* *日付* *日時*"
)
YEAR = Words("years? yr yyyy fy *jahr année an año ano anno jaar rok год 年 年份 年度")
QUARTER = Words("quarters? qtr quartal trimestre kwartaal квартал 季度")
MONTH = Words("months? mon mth mm *monat mois mes mese maand месяц 月 月份 yyyymm yearmonth yearmon 年月")
WEEK = Words("weeks? wk *woche kw semaine semana settimana неделя 周")
DAY = Words("days? dd tag jour día giorno dag день 日")
PERIOD = Words("periods? période periodo период")
TOTAL = Words(
    "(grand_|sub_?)?totals? sum summe gesamt* totale totalt *totaal somme suma soma razem celkem toplam mean average "
    "итого всего 合计 总计 合計 総計 總計"
)
