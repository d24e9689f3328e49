import matplotlib
import pytest
from matplotlib import font_manager

from relicli.report.figures import fonts
from relicli.report.figures.canvas import Picture, panels, styled

# Double-struck and bold letters, of which matplotlib's STIX fonts have both, and DejaVu Sans only the first.
LABEL = "\U0001d538\U0001d400"


def drawn(title):
    fonts._families_for.cache_clear()
    with styled():
        figure, _ = panels(title)
        return figure, Picture("name", "", figure).encoded("png")


def test_a_label_gets_an_installed_font_that_has_its_characters(monkeypatch, recwarn):
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [font_manager.findfont("STIXGeneral")])
    figure, _ = drawn(LABEL)
    assert figure.texts[0].get_fontfamily() == ["DejaVu Sans", "STIXGeneral"] and not recwarn.list


def test_a_label_that_no_font_has_gets_a_warning(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    with pytest.warns(UserWarning, match="No installed font has the characters '泵'"):
        drawn("泵 1")


def test_the_users_settings_do_not_reach_a_figure():
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black", "savefig.bbox": "tight"}):
        theirs = drawn("a_b")[1]
    assert theirs == drawn("a_b")[1]
