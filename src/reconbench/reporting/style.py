"""The look that all figures share."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import cycle
from pathlib import Path
from typing import IO, Any, NamedTuple

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, NullFormatter

from reconbench.base.errors import InputError, notice, some_of
from reconbench.base.files import atomic_write
from reconbench.metrics.table import METRICS
from reconbench.reporting.titles import metric_label


class MetricStyle(NamedTuple):
    """Named as matplotlib's keywords: `axes.plot(x, y, **METRIC_STYLES[name]._asdict())`."""

    label: str
    color: str
    marker: str


# Okabe and Ito's colour-blind-safe palette, for series that are not metrics.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
FONT_SIZE = 8  # of all text, in points
PAGE_WIDTH = 8.8  # of the report, in inches
PRINT_DPI = 300  # what journals ask for
GUIDE_COLOR = "#666666"
HALO_COLOR = "#F5C04A"
# The marker and the colour of each kind of event.
EVENT_MARKS = {
    "speciation": ("o", "white"),
    "duplication": ("s", "#0072B2"),
    "transfer": ("^", "#009E73"),
}
LOSS_COLOR = "#D55E00"
MAX_NAME_LENGTH = 40
_MOST_PIXELS = 15_000
_NO_GLYPH = r"Glyph \d+ .*missing|Matplotlib currently does not support"
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

# The metrics most often drawn together get that palette, the rest Paul Tol's muted one. No
# sixteen colours are safe all at once, so markers tell the metrics apart too.
_LOOKS = {
    "rf": ("#0072B2", "o"),
    "lrf": ("#D55E00", "s"),
    "elrf": ("#009E73", "^"),
    "plr": ("#CC79A7", "D"),
    "grf": ("#E69F00", "v"),
    "cm": ("#56B4E9", "P"),
    "cd": ("#882255", "X"),
    "rf_jaccard": ("#332288", "h"),
    "elrf_exact": ("#117733", "*"),
    "plr_path": ("#AA4499", "<"),
    "plr_label": ("#CC6677", ">"),
    "kc": ("#DDCC77", "p"),
    "hp": ("#000000", "d"),
    "hp_bound": ("#888888", "H"),
    "ortholog_precision": ("#44AA99", "+"),
    "ortholog_recall": ("#999933", "x"),
}
# Any other metric takes its look from its place in the table.
METRIC_STYLES = {
    name: MetricStyle(metric_label(name), *_LOOKS.get(name, look))
    for name, look in zip(METRICS, zip(cycle(PALETTE), cycle("osD^v")), strict=False)
}

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "axes.titleweight": "bold",
    "figure.labelsize": "medium",
    "figure.titlesize": "medium",
    "figure.titleweight": "bold",
    "font.size": FONT_SIZE,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse the default Type 3 fonts
    "savefig.dpi": 150,
    "text.parse_math": False,  # a $ in a user's name is a $
}


@contextmanager
def own_style() -> Iterator[None]:
    """Make figures in this block. A user's own settings neither change them nor are changed."""
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", _NO_GLYPH)  # `render` tells of them
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


def _escaped(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def _escape_texts(figure: Figure) -> list[Text]:
    """Escape the unprintable characters in all of a figure's texts, and return those texts."""
    texts = figure.findobj(Text)
    for text in texts:
        text.set_text(_escaped(text.get_text()))
    return texts


def render(figure: Figure, stream: IO[bytes], **options: Any) -> None:
    """Save a figure. Unprintable characters are escaped, and missing letters get a notice."""
    texts = _escape_texts(figure)
    with own_style():
        letters = get_font(findfont(FontProperties())).get_charmap()
        lacking = [
            t.get_text()
            for t in texts
            if any(ord(c) not in letters for c in t.get_text().replace("\n", ""))
        ]
        # If an SVG file holds text and not outlines, the viewer's own fonts supply the letters.
        mpl.rcParams["svg.fonttype"] = "none" if lacking else "path"
        figure.savefig(stream, **options)
    if lacking and options["format"] != "svg":
        notice(
            "missing_letters",
            "the font lacks some letters, which are drawn as boxes.",
            "An SVG file shows them.",
            example=f"They are in {some_of(lacking, 2)}.",
        )


def new_figure(width: float, height: float) -> Figure:
    """A figure of that size in inches, whose parts are laid out so as not to overlap."""
    return Figure(figsize=(width, height), layout="constrained")


def text_figure(text: str) -> Figure:
    """A sentence that takes the place of a figure which has no data."""
    figure = new_figure(7, 0.6)
    figure.text(0.5, 0.5, text, ha="center", va="center")
    return figure


def add_legend(figure: Figure, columns: int = 5) -> None:
    """One legend above all the panels, with each label once."""
    handles: dict[str, Artist] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    figure.legend(handles.values(), handles, loc="outside upper center", ncols=columns)


def label_log_axis(axis: Axis) -> None:
    """Write a logarithmic axis's ticks as plain numbers; the default needs math text."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def save_drawing(figure: Figure, path: str | os.PathLike[str], dpi: float = 150) -> None:
    """Save a figure as PNG, PDF or SVG, according to the path's ending."""
    file_format = Path(path).suffix.lower().removeprefix(".")
    if file_format not in ("png", "pdf", "svg"):
        raise InputError(
            "reconbench cannot draw that format.",
            "End the file's name in .png, .pdf or .svg.",
            place=path,
        )
    with atomic_write(path, "wb") as stream:
        dpi = min(dpi, _MOST_PIXELS / figure.get_size_inches().max())
        render(figure, stream, format=file_format, dpi=dpi)


def shortened(text: str, limit: int = MAX_NAME_LENGTH) -> str:
    text = _escaped(text)
    return text if len(text) <= limit else f"{text[: limit // 2]}…{text[-limit // 2 + 1 :]}"


def _fix_layout(figure: Figure) -> None:
    """Lay a figure out, once. While it has any layout engine, each saving draws it twice."""
    _escape_texts(figure)
    with own_style():
        if figure.axes and (engine := figure.get_layout_engine()):
            figure.set_dpi(mpl.rcParams["savefig.dpi"])
            FigureCanvasAgg(figure)
            with suppress(ValueError):  # as matplotlib does when it draws
                engine.execute(figure)
        figure.set_layout_engine(None)


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write `path` as .png and as .pdf, with no date or version that would change the bytes."""
    _fix_layout(figure)
    for suffix, metadata in (
        ("png", {"Software": None}),
        ("pdf", {"CreationDate": None, "Creator": None, "Producer": None}),
    ):
        with atomic_write(Path(path).with_suffix(f".{suffix}"), "wb") as file:
            render(figure, file, format=suffix, metadata=metadata)
