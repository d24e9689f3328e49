"""What the experiment's report and the forecast's page share: the templates, and figures and tables inside them."""

import re
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from relicli.report import tables
from relicli.report.tables import Tabular

if TYPE_CHECKING:
    from relicli.report.paper_table import PaperTable

MOST_ROWS = 200


def fill_template(name: str, **values: Any) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("relicli.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return templates.get_template(name).render(values)


def figure_block(svg: bytes, caption: str, number: int) -> dict[str, Any]:
    """An SVG file made fit for inlining: without its prologue, and with ids that no other figure on the page has."""

    def with_own_names(tag: re.Match[str]) -> str:
        plain = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\1f{number}-", plain)

    inline = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg.decode(), flags=re.DOTALL)
    return {"svg": re.sub(r"<[^>]*>", with_own_names, inline[inline.index("<svg") :]), "caption": caption}


def table_block(title: str, table: Tabular, note: str = "", folded: bool = False) -> dict[str, Any]:
    shown = {name: table[name][:MOST_ROWS] for name in table}
    rows = max((len(table[name]) for name in table), default=0)
    if rows > MOST_ROWS:
        note += f" The first {MOST_ROWS} of {rows:,} rows."
    return {
        "title": title,
        "columns": list(shown),
        "numeric": tables.numeric_columns(shown),
        "rows": tables.cells(shown),
        "note": note,
        "folded": folded,
    }


def paper_table_block(table: "PaperTable") -> dict[str, Any]:
    rows = []
    for row in [*table.rows[:MOST_ROWS], *table.footer]:
        forms = [Markup("<strong>{}</strong>{}" if each.is_bold else "{}{}") for each in row]
        rows.append([form.format(each.text, each.mark) for form, each in zip(forms, row)])
    cut = f" The first {MOST_ROWS} of {len(table.rows):,} datasets." if len(table.rows) > MOST_ROWS else ""
    return {
        "title": table.caption.removesuffix("."),
        "columns": table.header,
        "numeric": [False, *[True] * (len(table.header) - 1)],
        "rows": rows,
        "note": f"{table.note}{cut} tables/results.tex, .md and .csv hold this table.",
        "folded": False,
    }
