"""The methods side by side: each entry's seats, coloured by their distance from its quota."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from evencut.reports.figure import INK, drawing, finish, label
from evencut.reports.table import short_names
from evencut.seats.comparison import Comparison
from evencut.text import plural, rounded
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_comparison(
    comparison: Comparison,
    house: int,
    shown: list[int],
    names: Sequence[Hashable],
    quotas: Sequence[Fraction],
    path: FilePath | None,
) -> Figure:
    """A row for each entry that is shown, under its name, and a column for each method."""
    methods = comparison.methods
    seats = comparison.seats[:, shown].T.tolist()
    gaps = np.array([[float(n - q) for n in row] for row, q in zip(seats, quotas, strict=True)])
    # One far-off method, as Imperiali often is, would wash out all the others.
    farthest = np.abs(gaps).max()
    reach = min(2.0, max(1.0, farthest))
    names = short_names(names, 24)
    column = max(0.62, 0.11 * len(str(max(map(max, seats)))))
    with drawing(5.5 + column * len(methods), 2.6 + 0.27 * len(shown)) as figure:
        axes = figure.subplots()
        # Purple and orange stay apart for colour-blind readers.
        mesh = axes.pcolormesh(
            gaps, cmap="PuOr_r", vmin=-reach, vmax=reach, edgecolors="white", linewidth=1
        )
        for (row, place), gap in np.ndenumerate(gaps):
            axes.text(
                place + 0.5,
                row + 0.53,
                str(seats[row][place]),
                ha="center",
                va="center",
                size=10,
                color="white" if abs(gap) >= 0.55 * reach else INK,
                weight="bold" if abs(gap) >= 1 else "normal",
            )
        rows = [f"{label(n)} ({rounded(q, 4)})" for n, q in zip(names, quotas, strict=True)]
        axes.set_yticks(np.arange(len(shown)) + 0.5, rows, size=10)
        axes.set_xticks(np.arange(len(methods)) + 0.5, map(label, methods), rotation=40, ha="left")
        axes.xaxis.tick_top()
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        ends = "both" if farthest > reach else "neither"
        figure.colorbar(mesh, label="seats less quota", extend=ends, aspect=max(10, len(shown)))
        size = comparison.seats.shape[1]
        part = f", {len(shown)} of {size:,} entries" if len(shown) < size else ""
        figure.suptitle(f"{plural(house, 'seat')} (quotas in brackets{part})")
    return finish(figure, path)
