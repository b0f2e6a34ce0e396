"""What every picture shares: a figure without global state, safe labels, colours and saving.

``result.plot(path=None)`` returns the Figure, which a notebook shows, and saves it to a path::

    with drawing(8, 5) as figure:
        axes = figure.subplots()
        axes.set_title(label(name))
    return finish(figure, path)
"""

from __future__ import annotations

import functools
import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO

from evencut.errors import bad_value, import_extra
from evencut.reports.write import replacing
from evencut.text import safe
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, then some of Paul Tol's: both sets were made for colour-blind readers.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"),
    *("#332288", "#999933", "#882255", "#44AA99", "#000000"),
)
INK, GREY, PALE = "#1A1A1A", "#6B6B6B", "#E4E4E4"

_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 11,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    # Text stays text in an SVG: it can be searched, and the viewer finds a font for any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "evencut",
}
# Without a date, the same result gives the same file.
_METADATA: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def require_matplotlib() -> Any:
    """Matplotlib, or an error that says how to install it."""
    return import_extra("matplotlib", "plot", "a picture")


def picture_format(path: FilePath) -> str:
    """The format that a file's ending asks for."""
    ending = os.path.splitext(path)[1].lower().lstrip(".")
    if ending not in _METADATA:
        raise bad_value("the picture's name", str(path), "end it in .svg, .png or .pdf")
    return ending


def label(text: object, most: int = 28) -> str:
    """A user's text for a picture: on one line, without control codes, cut short if long.

    >>> label("a very long name", 8)
    'a very…'
    """
    # XML has no way to hold the last two code points of the basic plane.
    shown = safe(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
    return shown if len(shown) <= most else shown[: most - 1].rstrip() + "…"


@contextmanager
def drawing(width: float, height: float, layout: str | None = "constrained") -> Iterator[Figure]:
    """A new figure of this size in inches. Text added in the block is never read as maths."""
    with _style():
        yield _figure_class()(figsize=(width, height), layout=layout, facecolor="white")


def finish(figure: Figure, path: FilePath | None) -> Figure:
    """Save the figure atomically if there is a path, and return it."""
    if path is not None:
        kind = picture_format(path)
        with replacing(path) as stream:
            save(figure, stream, kind)
    return figure


def save(figure: Figure, stream: BinaryIO, kind: str) -> None:
    """Write the figure as svg, png or pdf."""
    figure.savefig(stream, format=kind, dpi=150, metadata=_METADATA[kind])


@contextmanager
def _style() -> Iterator[None]:
    with require_matplotlib().rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield


@functools.cache
def _figure_class() -> Any:
    from matplotlib.figure import Figure

    class Picture(Figure):
        """Keeps its style whoever draws it, and shows in a notebook without pyplot."""

        def draw(self, renderer: Any) -> None:
            with _style():
                super().draw(renderer)

        def savefig(self, *args: Any, **options: Any) -> None:
            with _style():
                super().savefig(*args, **options)

        def _repr_png_(self) -> bytes:
            picture = io.BytesIO()
            self.savefig(picture, format="png", dpi=100)
            return picture.getvalue()

    return Picture
