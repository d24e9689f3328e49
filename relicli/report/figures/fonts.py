"""Fonts for labels in scripts that matplotlib's own font lacks."""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from relicli.support.errors import shown
from relicli.support.observer import current

OWN_FONT = "DejaVu Sans"


def add_fonts(figure: Figure) -> None:
    """Gives each label the installed fonts that it needs, or warns that there are none."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    needed = {character for text in texts for character in text.get_text() if character.isprintable()}
    families, missing = _families_for(frozenset(needed))
    for text in texts:
        text.set_fontfamily(list(families))
    if missing:
        current().warn_once(
            f"No installed font has the characters {shown(''.join(sorted(missing)), 20)}, so they are drawn as boxes. "
            "Install one, such as Noto Sans CJK, or save the figure as SVG."
        )


@cache
def _families_for(characters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """The families to try in turn, and the characters that none has."""
    families = [OWN_FONT]
    missing = _lacking(font_manager.findfont(OWN_FONT), characters)
    # matplotlib's list of fonts is cached, and would miss one that was installed on our advice.
    for path in sorted(font_manager.findSystemFonts()) if missing else []:
        with suppress(OSError, RuntimeError, ValueError):  # a font that FreeType cannot scale or read
            if (left := _lacking(path, missing)) != missing:
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                missing = left
        if not missing:
            break
    return tuple(families), missing


def _lacking(path: str, characters: frozenset[str]) -> frozenset[str]:
    font = font_manager.get_font(path)
    return frozenset(character for character in characters if not font.get_char_index(ord(character)))
