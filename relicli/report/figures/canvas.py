"""What the figures share: colours, layout and plain tick labels.

Margins are set in inches here, because matplotlib's layout engines draw every figure twice.
"""

import io
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from relicli.report.figures.fonts import add_fonts
from relicli.report.tables import cell
from relicli.support.wording import tick_label

WIDTH = 8.4
CHARACTER = 0.077  # the width of a character in inches, at the font size below
# Okabe and Ito's colours, then Tol's: both sets are safe for colour-blind readers.
COLOURS = [
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#332288",
    "#882255",
    "#999933",
    "#661100",
    "#AA4499",
]
MARKERS = "osD^vPX<>"
INK = "#222222"
GREY = "#777777"
PALE = "#eeeeee"
STYLE: Any = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "text.parse_math": False,  # a $ in a name is a $
    "svg.fonttype": "none",
    "svg.hashsalt": "reli",
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
DATES: Any = {"timezone": "UTC"}  # a style cannot set this


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    figure: Figure

    def encoded(self, form: str) -> bytes:
        content = io.BytesIO()
        undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        if form != "svg":  # an SVG keeps its text as text, which the browser draws in its own fonts
            add_fonts(self.figure)
        self.figure.savefig(content, format=form, metadata=undated.get(form))
        return content.getvalue()


@contextmanager
def styled() -> Iterator[None]:
    """From matplotlib's own defaults, so that nothing in the user's matplotlibrc reaches a figure."""
    with matplotlib.style.context(["default", STYLE]), matplotlib.rc_context(DATES), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # add_fonts warns once, and only where it matters
        yield


class Palette:
    """A method keeps its colour and marker in every figure."""

    def __init__(self, methods: Iterable[str]) -> None:
        # Colours repeat once they run out, so each method gets one before the other variants of a sweep do.
        methods = list(methods)
        firsts: dict[str, str] = {}
        for method in methods:
            firsts.setdefault(method.partition("[")[0], method)
        self._places = {method: place for place, method in enumerate(dict.fromkeys([*firsts.values(), *methods]))}

    def colour(self, method: str) -> str:
        return COLOURS[self._places.setdefault(method, len(self._places)) % len(COLOURS)]

    def marker(self, method: str) -> str:
        return MARKERS[self._places.setdefault(method, len(self._places)) % len(MARKERS)]

    def key(self, method: str, label: str | None = None) -> Line2D:
        return key(label or method, color=self.colour(method), marker=self.marker(method), markersize=4)


def key(label: str, **style: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=short(label, 42), **style)


def short(label: object, most: int = 30) -> str:
    text = cell(label)
    return text if len(text) <= most else f"{text[: most // 2 - 1]}\u2026{text[-(most // 2) :]}"


def panels(
    title: str, count: int = 1, columns: int = 1, height: float = 2.5, left: float = 0.9, right: float = 0.35,
    keys: Sequence[Line2D] = (), widths: Sequence[float] | None = None, above: float = 0, below: float = 0.55,
) -> tuple[Figure, list[Axes]]:  # fmt: skip
    """`count` axes, each `height` inches tall, under a title and a legend. The margins are in inches too."""
    rows = math.ceil(count / columns)
    labels = [str(each.get_label()) for each in keys]
    across = max(1, int((WIDTH - 0.3) // (0.65 + CHARACTER * max(map(len, labels), default=0))))
    top = above + 0.5 + 0.2 * math.ceil(len(keys) / across) + 0.2 * (count > 1)
    between = 0.85
    total = top + rows * height + (rows - 1) * between + below
    figure = Figure(figsize=(WIDTH, total))
    width = (WIDTH - left - right - (columns - 1) * 0.9) / columns
    grid = figure.add_gridspec(
        rows, columns, left=left / WIDTH, right=1 - right / WIDTH, bottom=below / total, top=1 - top / total,
        wspace=0.9 / width, hspace=between / height, width_ratios=widths,
    )  # fmt: skip
    figure.text(0.1 / WIDTH, 1 - 0.08 / total, short(title, 90), va="top", fontweight="bold", fontsize=10)
    if keys:
        corner = (0.05 / WIDTH, 1 - 0.28 / total)
        figure.legend(
            keys, labels, loc="upper left", bbox_to_anchor=corner, ncols=across, frameon=False, borderaxespad=0
        )
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def margin_for(labels: Iterable[str]) -> float:
    return 0.35 + CHARACTER * max(map(len, labels))


def ticks(axes: Axes, side: str, label: str, values: Any = None, most: int = 5, whole: bool = False) -> None:
    """Labels an axis, and makes it logarithmic if its `values` are positive and span a wide range."""
    axis = getattr(axes, f"{side}axis")
    values = np.asarray([] if values is None else values, dtype=float)
    values = values[np.isfinite(values)]
    if len(values) and values.min() > 0 and values.max() > (15 if most > 3 else 100) * values.min():
        getattr(axes, f"set_{side}scale")("log")
        narrow = values.max() < 300 * values.min() and most > 3
        axis.set_major_locator(LogLocator(subs=(1, 3), numticks=9) if narrow else LogLocator(numticks=most + 1))
        axis.set_minor_locator(NullLocator())
    else:
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value)))
    axis.set_label_text(short(label, 45))
    # A fixed place spares matplotlib measuring every tick label to find one.
    box = axes.get_position()
    size = axes.figure.get_size_inches()  # type: ignore[union-attr]
    place = (0.5, -0.33 / (box.height * size[1])) if side == "x" else (-0.66 / (box.width * size[0]), 0.5)
    axis.set_label_coords(*place)


def widen_if_flat(axes: Axes, side: str, values: Any) -> None:
    """Values that differ only in their last digits would get labels that cannot be told apart."""
    low = float(np.nanmin(values))
    high = float(np.nanmax(values))
    if high - low < 0.02 * abs(high):
        getattr(axes, f"set_{side}lim")(low - 0.01 * abs(high), high + 0.01 * abs(high))


def dataset_title(sample: Any) -> str:
    return f"{short(sample.dataset, 40)}{' (synthetic)' if sample.synthetic else ''}"


def method_label(sample: Any) -> str:
    return f"{short(sample.method)}{' (on test)' if sample.tuned_on_test else ''}"
