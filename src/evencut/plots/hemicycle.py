"""A chamber seen from above: one dot for each seat, and each party's name at the rim."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evencut.plots.figure import GREY, INK, label
from evencut.seats.names import short_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]

_INNER = 0.4  # the radius of the innermost row, where the outermost has 1
_LEVEL_LABELS = 8  # more names than this are set along the radius


def places(seats: int) -> tuple[Floats, Floats, float]:
    """Each seat's angle and radius, from left to right, and the radius of a dot.

    >>> len(places(720)[0])
    720
    """
    rows = 1
    while sum(room := _room(rows)) < seats:
        rows += 1
    # The rows share the seats by their length, so that dots lie equally dense in all of them.
    counts = np.diff(np.cumsum([0, *room]) * seats // sum(room))
    angles = np.concatenate(
        [np.linspace(math.pi, 0, n) if n != 1 else [math.pi / 2] for n in counts]
    )
    radii = np.repeat(_radii(rows), counts)
    order = np.lexsort((radii, -angles.round(9)))
    return angles[order], radii[order], 0.42 * _spacing(rows)


def _spacing(rows: int) -> float:
    return (1 - _INNER) / max(rows - 0.5, 2)


def _radii(rows: int) -> Floats:
    return 1 - _spacing(rows) * (np.arange(rows, dtype=np.float64)[::-1] + 0.42)


def _room(rows: int) -> list[int]:
    return [int(math.pi * radius / _spacing(rows)) + 1 for radius in _radii(rows)]


def draw_hemicycle(
    axes: Axes, names: Sequence[str], seats: Sequence[int], colors: Sequence[Any], inches: float
) -> None:
    """Draw parties that all have seats; the axes show a radius of 1 as so many inches."""
    total = sum(seats)
    axes.text(0, 0.1, f"{total:,}", size=28, weight="bold", ha="center", color=INK)
    axes.text(0, 0, "seat" if total == 1 else "seats", size=12, ha="center", color=GREY)
    if not total:
        return
    angles, radii, dot = places(total)
    fills = np.repeat(np.array(colors), seats, axis=0)
    axes.scatter(
        radii * np.cos(angles),
        radii * np.sin(angles),
        s=(2 * dot * inches * 72) ** 2,
        facecolors=fills,
        # A darker rim keeps white and yellow dots visible.
        edgecolors=fills * 0.7,
        linewidths=min(0.6, 20 * dot),
        gid="seats",
        clip_on=False,
    )
    middles = [float(part.mean()) for part in np.split(angles, np.cumsum(seats)[:-1])]
    _label_rim(axes, names, seats, middles)


def _label_rim(
    axes: Axes, names: Sequence[str], seats: Sequence[int], middles: list[float]
) -> None:
    level = len(names) <= _LEVEL_LABELS
    if level:
        # Level text needs more of the rim at the top than at the sides, so count in labels.
        rim = np.linspace(0, math.pi, 91)
        labels = np.cumsum(math.pi / 90 / (0.15 + 0.45 * np.sin(rim) ** 2))
        wanted = np.interp(middles, rim, labels).tolist()
        spread = np.interp(_spread(wanted, 1, labels[-1]), labels, rim).tolist()
    else:
        spread = _spread(middles, min(0.08, math.pi / len(names)), math.pi)
    shown = [label(name) for name in short_names(names, 14)]
    for name, count, middle, angle in zip(shown, seats, middles, spread, strict=True):
        x, y = math.cos(angle), math.sin(angle)
        line = [1.015 * math.cos(middle), 1.1 * x], [1.015 * math.sin(middle), 1.1 * y]
        axes.plot(*line, color=GREY, linewidth=0.6, clip_on=False)
        style: dict[str, Any]
        if level:
            text = f"{name}\n{count:,}"
            side = "center" if abs(x) < 0.35 else "left" if x > 0 else "right"
            style = {"size": 11, "ha": side, "va": "bottom" if y > 0.8 else "center"}
        else:
            text = f"{name} {count:,}"
            turn = math.degrees(angle) - 180 * (x < 0)
            side = "right" if x < 0 else "left"
            style = {"size": 9, "ha": side, "va": "center", "rotation": turn}
        axes.text(1.12 * x, 1.12 * y, text, color=INK, rotation_mode="anchor", **style)


def _spread(angles: list[float], gap: float, top: float) -> list[float]:
    """The nearest angles, still falling from ``top`` to 0, that lie at least ``gap`` apart."""
    # With the gaps taken out they need only fall, so neighbours that do not are pooled.
    pools: list[list[float]] = []
    for position, angle in enumerate(angles):
        pools.append([angle + position * gap])
        while len(pools) > 1 and np.mean(pools[-1]) > np.mean(pools[-2]):
            pools[-2:] = [pools[-2] + pools[-1]]
    lowest = (len(angles) - 1) * gap
    means = [min(top, max(lowest, float(np.mean(pool)))) for pool in pools for _ in pool]
    return [mean - position * gap for position, mean in enumerate(means)]
