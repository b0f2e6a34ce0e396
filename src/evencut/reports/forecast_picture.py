"""The picture of a forecast: a histogram of seats for each party and each coalition."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evencut.elections.forecast import Forecast, labels_of
from evencut.inputs.weights import Counts
from evencut.reports.figure import GREY, INK, PALE, drawing, finish, label
from evencut.reports.seat_picture import fills_for
from evencut.reports.table import short_names
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PARTIES, _MOST_BARS = 30, 400
_ROW, _TALL = 0.46, 0.8  # a row in inches, and its highest bar as a part of it
_WITH, _WITHOUT = "#0072B2", "#B4B4B4"  # a majority


class Ridge(NamedTuple):
    """One row of the picture."""

    name: str
    seats: Counts  # in each draw
    low: int
    median: int
    high: int
    majority: str


def plot_forecast(
    forecast: Forecast,
    parties: Sequence[Ridge],
    coalitions: Sequence[Ridge],
    title: str,
    path: FilePath | None,
    colors: Colors | None,
) -> Figure:
    """The parties that ever win a seat, from the largest down, above the coalitions."""
    means = np.array([ridge.seats.mean() for ridge in parties])
    seated = sorted(np.flatnonzero(means).tolist() or [0], key=lambda j: -means[j])
    shown = sorted(seated[:_MOST_PARTIES])
    rows = [len(shown) + 0.6, *([1.5 * len(coalitions) + 0.6] if coalitions else [])]
    with drawing(9, _ROW * sum(rows) + 0.75 * len(rows) + 0.5) as figure:
        fills = dict(zip(shown, fills_for(labels_of(forecast), shown, colors), strict=True))
        axes = figure.subplots(len(rows), squeeze=False, height_ratios=rows)[:, 0]
        figure.suptitle(label(title, 90), color=INK)
        for row, j in enumerate(seated[:_MOST_PARTIES]):
            _draw_bars(axes[0], row, parties[j].seats, np.ones(len(forecast), bool), fills[j])
        hidden = len(seated) - len(shown)
        _frame(axes[0], [parties[j] for j in seated[:_MOST_PARTIES]], forecast.house)
        axes[0].set_xlim(left=-0.5)
        axes[0].set_xlabel(
            f"Seats ({hidden:,} smaller parties are not shown)" if hidden else "Seats"
        )
        if coalitions:
            _draw_coalitions(axes[1], coalitions, forecast.house)
    return finish(figure, path)


def _draw_coalitions(axes: Axes, coalitions: Sequence[Ridge], house: Counts) -> None:
    for row, ridge in enumerate(coalitions):
        _draw_bars(axes, row, ridge.seats, np.ones(house.size, bool), _WITHOUT)
        _draw_bars(axes, row, ridge.seats, ridge.seats > house // 2, _WITH)
    _frame(axes, coalitions, house, marks_majority=True)
    axes.set_xlabel("Seats of each coalition; the draws with a majority are blue")


def _draw_bars(axes: Axes, row: int, seats: Counts, chosen: Any, color: Any) -> None:
    least, span = int(seats.min()), int(seats.max() - seats.min()) + 1
    width = -(-span // _MOST_BARS)
    bins = (seats - least) // width
    heights = np.bincount(bins[chosen], minlength=int(bins.max()) + 1) / np.bincount(bins).max()
    places = least + width * np.arange(heights.size) + (width - 1) / 2
    axes.bar(places, -_TALL * heights, 0.86 * width, bottom=row, color=color, linewidth=0)


def _frame(
    axes: Axes, ridges: Sequence[Ridge], house: Counts, marks_majority: bool = False
) -> None:
    """The names at the left, the figures at the right, and the line of the majority."""
    from matplotlib.ticker import MaxNLocator

    middles = np.arange(len(ridges)) - 0.3
    axes.set_yticks(middles, list(map(label, short_names([ridge.name for ridge in ridges], 28))))
    for row, ridge in enumerate(ridges):
        axes.axhline(row, color=PALE, linewidth=0.8, zorder=0)
        spread = f"{ridge.median}  ({ridge.low} to {ridge.high})"
        _write_beside(axes, middles[row], (spread, ridge.majority), color=INK, size=10)
    _write_beside(axes, -1.05, ("Median (90% range)", "Majority"), color=GREY, size=9)
    half = int(np.median(house)) // 2
    if marks_majority or any(ridge.seats.max() > half for ridge in ridges):
        axes.axvline(half + 0.5, color=INK, linewidth=1, linestyle="--")
        needed = f"{half + 1:,} for a majority"
        if np.ptp(house):
            needed += f" of {int(np.median(house)):,}"
        axes.text(half + 0.5, -1.32, needed, ha="center", va="bottom", color=INK, size=9)
    axes.set_ylim(len(ridges) - 0.9, -1.3)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def _write_beside(axes: Axes, y: float, texts: Sequence[str], **style: Any) -> None:
    for points, text in zip((10, 120), texts, strict=True):
        place: Any = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
        axes.annotate(text, (1, y), (points, 0), va="center", **place, **style)
