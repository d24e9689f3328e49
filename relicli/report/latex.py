"""Tables in LaTeX that need no package, compile with pdflatex whatever their text, and fit a page.

LaTeX breaks neither a wide nor a long tabular, so the size of each cell is estimated here. Long text is wrapped, and a
table is cut into panels that each repeat the header and the first columns.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

# In points. The page is that of the class article, the narrowest of the usual ones with one column.
PAGE_WIDTH = 340
FONT_SIZE = 8
PADDING = 4  # on each side of a column
WIDEST_TEXT = 130
WIDEST_HEADER = 70
MOST_LINES = 40  # in a panel, which leaves room for a caption and a note
SMALL = rf"\fontsize{{{FONT_SIZE}}}{{9.5}}\selectfont\setlength{{\tabcolsep}}{{{PADDING}pt}}"
RULE = r"\noalign{\smallskip}\hline\noalign{\smallskip}"

_GREEK = {
    unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}"): rf"$\{name}$"
    for case, names in [
        ("SMALL", "alpha beta gamma delta zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"),
        ("SMALL", "phi chi psi omega"),
        ("CAPITAL", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    ]
    for name in names.split()
}
_SYMBOLS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **_GREEK,
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': "''",
    "\N{GREEK SMALL LETTER EPSILON}": r"$\varepsilon$",
    "\N{GREEK SMALL LETTER OMICRON}": "o",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{MINUS SIGN}": "$-$",
    "\N{DEGREE SIGN}": r"$^\circ$",
    "\N{LESS-THAN OR EQUAL TO}": r"$\leq$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\geq$",
    "\N{RIGHTWARDS ARROW}": r"$\rightarrow$",
    "\N{SUPERSCRIPT TWO}": "$^2$",
    "\N{SUPERSCRIPT THREE}": "$^3$",
    "\N{DAGGER}": r"$\dagger$",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{LEFT SINGLE QUOTATION MARK}": "`",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{LEFT DOUBLE QUOTATION MARK}": "``",
    "\N{RIGHT DOUBLE QUOTATION MARK}": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "\N{LATIN SMALL LETTER DOTLESS I}": r"\i{}",
}
# Combining accents, and their commands.
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))
# Widths in ems of Computer Modern, rounded up.
_WIDTHS = {
    **dict.fromkeys("0123456789*/$", 0.5),
    **dict.fromkeys("abdghknopquvxy", 0.56),
    **dict.fromkeys("cez", 0.45),
    **dict.fromkeys("rstI()_", 0.4),
    **dict.fromkeys("fijl.,:;[]'- ", 0.34),
    **dict.fromkeys("mw%", 0.84),
    **dict.fromkeys("MW\N{EM DASH}\N{RIGHTWARDS ARROW}Æ", 1.03),
}
OTHER_WIDTH = 0.8
SMALL_FONTS_WIDER = 1.07  # small fonts are wider, relative to their size, than the 10-point design
BOLD_WIDER = 1.16


class Cell(NamedTuple):
    text: str
    is_number: bool = False
    is_bold: bool = False
    mark: str = ""  # a superscript, such as a dagger


def _printable(text: str) -> str:
    return "".join(map(_printable_character, unicodedata.normalize("NFC", text)))


@cache
def _printable_character(character: str) -> str:
    """The character if LaTeX's basic fonts have it; or else its NFKC form, or failing that its code point."""
    if _is_printable(character):
        return character
    plain = unicodedata.normalize("NFKC", character)
    return plain if all(map(_is_printable, plain)) else f"[U+{ord(character):04X}]"


def _is_printable(character: str) -> bool:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    return character in _SYMBOLS or (" " <= letter <= "~" and all(accent in _ACCENTS for accent in accents))


def escaped(text: str) -> str:
    return "".join(map(_escaped_character, _printable(text)))


@cache
def _escaped_character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    letter, *accents = list(unicodedata.normalize("NFD", character))
    for accent in accents:
        letter = rf"\{_ACCENTS[accent]}{{{letter}}}"
    return letter


def _number(text: str) -> str:
    """With a true minus sign, powers of ten, and a dash for no value."""
    if text == "-":
        return "--"
    text = re.sub(r"(?<![\w-])-(?=\d)", "$-$", escaped(text))
    text = text.replace(r" $\pm$ ", r"\,$\pm$\,")
    return re.sub(r"(?<=[\d)])e(-?\d+)", r"${\\times}10^{\1}$", text)


def _width(text: str) -> float:
    return FONT_SIZE * SMALL_FONTS_WIDER * sum(_WIDTHS.get(character, OTHER_WIDTH) for character in text)


def _wrapped(text: str, widest: float) -> list[str]:
    """Lines that end at a space or a punctuation mark where they can."""
    if _width(text) <= widest:
        return [text]
    lines = [""]
    for word in re.findall(r"[^ ,_/=\[]*[ ,_/=\[]?", text):
        pieces = [word] if _width(word) <= widest else list(word)
        for piece in pieces:
            if lines[-1] and _width((lines[-1] + piece).rstrip()) > widest:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


class _Typeset(NamedTuple):
    source: str
    width: float
    lines: int


def _typeset(cell: Cell, widest: float, alignment: str) -> _Typeset:
    text = _printable(cell.text)
    if cell.is_number:
        lines = [text]
        sources = [_number(text)]
        width = _width(re.sub(r"(?<=[\d)])e", "+10", text))
    else:
        lines = _wrapped(text, widest)
        sources = [escaped(line) for line in lines]
        width = max(map(_width, lines))
    source = sources[0]
    if len(sources) > 1:
        source = rf"\begin{{tabular}}[t]{{@{{}}{alignment}@{{}}}}" + r"\\".join(sources) + r"\end{tabular}"
    if cell.is_bold:
        source = rf"\textbf{{{source}}}"
        width *= BOLD_WIDER
    if cell.mark:  # it hangs in the padding, so that the digits stay aligned
        source += rf"\rlap{{\textsuperscript{{{escaped(cell.mark)}}}}}"
    return _Typeset(source, width, len(lines))


class Tabulars(NamedTuple):
    panels: list[str]
    width: float  # of the widest, in points at the small font


def tabulars(
    header: Sequence[str], rows: Sequence[Sequence[Cell]], footer: Sequence[Sequence[Cell]] = (), key_columns: int = 1
) -> Tabulars:
    """The table cut into panels that fit a page, each of which repeats the first `key_columns`.

    The `footer` follows the last row, below a rule.
    """
    columns = range(len(header))
    alignments = ["r" if any(row[column].is_number for row in rows) else "l" for column in columns]
    widest = WIDEST_TEXT / max(1, key_columns * 0.75)
    head = [
        _typeset(Cell(text), WIDEST_HEADER if alignment == "r" else widest, alignment)
        for text, alignment in zip(header, alignments)
    ]
    body = [[_typeset(cell, widest, alignment) for cell, alignment in zip(row, alignments)] for row in [*rows, *footer]]
    widths = [max(row[column].width for row in [head, *body]) + 2 * PADDING for column in columns]
    column_sets = _column_sets(widths, key_columns)
    panels = []
    for chosen in column_sets:
        heights = [max(row[column].lines for column in chosen) for row in body]
        for page in _pages(heights, MOST_LINES - max(head[column].lines for column in chosen)):
            lines = [rf"\begin{{tabular}}{{{''.join(alignments[column] for column in chosen)}}}", RULE]
            lines += [_line(head, chosen), RULE]
            for number in page:
                if number == len(rows) and number != page[0]:
                    lines.append(RULE)
                lines.append(_line(body[number], chosen))
            panels.append("\n".join([*lines, RULE, r"\end{tabular}"]))
    return Tabulars(panels, max(sum(widths[column] for column in chosen) for chosen in column_sets))


def _line(row: list[_Typeset], chosen: list[int]) -> str:
    return " & ".join(row[column].source for column in chosen) + r" \\"


def _column_sets(widths: list[float], key_columns: int) -> list[list[int]]:
    """The columns of each panel: as few panels as fit the page's width, and about equally wide."""
    keys = list(range(min(key_columns, len(widths))))

    def packed(room: float) -> list[list[int]]:
        sets = [list(keys)]
        for column in range(len(keys), len(widths)):
            if len(sets[-1]) > len(keys) and sum(widths[each] for each in sets[-1]) + widths[column] > room:
                sets.append(list(keys))
            sets[-1].append(column)
        return sets

    fewest = len(packed(PAGE_WIDTH))
    return next(sets for room in range(PAGE_WIDTH // 2, PAGE_WIDTH + 1, 10) if len(sets := packed(room)) == fewest)


def _pages(heights: list[int], room: int) -> list[list[int]]:
    """The row numbers of each page. `heights` and `room` are in lines of text."""
    pages: list[list[int]] = [[]]
    used = 0
    for number, height in enumerate(heights):
        if pages[-1] and used + height > room:
            pages.append([])
            used = 0
        pages[-1].append(number)
        used += height
    return pages


def plain_table(header: Sequence[str], rows: Sequence[Sequence[Cell]], key_columns: int = 1) -> str:
    """A table to put inside the user's own float. A small one is a bare tabular, in the document's font."""
    panels, width = tabulars(header, rows, key_columns=key_columns)
    at_twelve_points = (width - 2 * PADDING * len(header)) * 12 / FONT_SIZE + 12 * len(header)
    if len(panels) == 1 and at_twelve_points < PAGE_WIDTH and len(rows) < MOST_LINES * FONT_SIZE / 12:
        return panels[0] + "\n"
    joined = "\n\\par\\medskip\\noindent\n".join(panels)
    return f"{{{SMALL}\\noindent\n{joined}\\par}}\n"


FLOATS_AT_ONCE = 8  # LaTeX can queue only so many unplaced floats, so a page break follows this many


def floats(tables: Sequence[tuple[str, list[str], str]]) -> str:
    """Each table is a caption, its panels and a note. A panel is a float, and those of one table share a number."""
    parts: list[str] = []
    for caption, panels, note in tables:
        for number, panel in enumerate(panels):
            lines = [r"\begin{table}[!htbp]", r"\centering"]
            if number:
                lines += [r"\addtocounter{table}{-1}", r"\caption[]{(continued)}"]
            else:
                lines.append(rf"\caption{{{_breakable(caption)}}}")
            lines += [SMALL, panel]
            if note and number == len(panels) - 1:
                lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{\raggedright {_breakable(note)}}}")
            lines.append(r"\end{table}")
            if len(parts) % FLOATS_AT_ONCE == FLOATS_AT_ONCE - 1:
                lines.append(r"\clearpage")
            parts.append("\n".join(lines))
    return "\n\n".join(parts) + "\n"


def _breakable(text: str) -> str:
    """The text escaped, with line breaks allowed inside long words, since a label may be longer than a line."""
    words = [_wrapped(word, WIDEST_TEXT) for word in _printable(text).split()]
    return " ".join(r"\allowbreak{}".join(map(escaped, pieces)) for pieces in words)
