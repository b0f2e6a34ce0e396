"""A chamber seen from above: one dot for each seat, and each party's name at the rim."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.reports.figure import GREY, INK, label
from evencut.reports.names import short_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]

_INNER = 0.4  # the radius of the innermost row, where the outermost has 1
_LABEL_ROOM = 0.49  # between the names' start and the edge of the picture
_LEVEL_LABELS = 8  # more names than this are set along the radius


class _Tag(NamedTuple):
    """A party's name, and the edge of the seat that it points at."""

    name: str
    seats: int
    color: Any
    angle: float
    radius: float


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
    # Spoke after spoke is filled inward and outward in turn, which keeps small parties together.
    spokes = np.arange(seats) // rows
    order = order[np.lexsort((-angles[order], radii[order] * (-1) ** spokes, spokes))]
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
    parties = np.split(np.arange(total), np.cumsum(seats)[:-1])
    marked = [_seat_to_mark(own, angles, radii) for own in parties]
    shown = map(label, short_names(names, 16))
    tags = map(_Tag, shown, seats, colors, angles[marked], radii[marked] + dot)
    # Neighbours share a spoke, so the names go by their seats' angles, or lines would cross.
    in_turn = sorted(tags, key=lambda tag: -tag.angle)
    (_label_level if len(names) <= _LEVEL_LABELS else _label_radial)(axes, in_turn, inches)


def _seat_to_mark(own: NDArray[np.intp], angles: Floats, radii: Floats) -> int:
    """The seat that a party's name points at: of its outermost, the nearest to its middle."""
    return int(own[np.lexsort((np.abs(angles[own] - angles[own].mean()), -radii[own]))[0]])


def type_size(texts: Sequence[str], size: float, inches: float) -> float:
    """This size of type, or less if a line would be wider than so many inches."""
    widths = [_width(line, size) for text in texts for line in text.splitlines() if line]
    return float(size * min(1, 72 * inches / max([1, *widths])))


@lru_cache(maxsize=1024)  # the page draws the same names again after each change
def _width(line: str, size: float) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=size)
    return float(text_to_path.get_text_width_height_descent(line, font, False)[0])


def _label_level(axes: Axes, tags: list[_Tag], inches: float) -> None:
    # Level text needs more of the rim at the top than at the sides, so count in labels.
    rim = np.linspace(0, math.pi, 91)
    labels = np.cumsum(math.pi / 90 / (0.15 + 0.45 * np.sin(rim) ** 2))
    wanted = np.interp([tag.angle for tag in tags], rim, labels).tolist()
    spread = np.interp(_spread(wanted, 1, labels[-1]), labels, rim).tolist()
    texts = [f"{tag.name}\n{tag.seats:,}" for tag in tags]
    size = type_size(texts, 11, _LABEL_ROOM * inches)
    for tag, text, angle in zip(tags, texts, spread, strict=True):
        _line(axes, [tag.radius, 1.03, 1.1], [tag.angle, tag.angle, angle], GREY, 0.6)
        x, y = math.cos(angle), math.sin(angle)
        side = "center" if abs(x) < 0.35 else "left" if x > 0 else "right"
        base = "bottom" if y > 0.8 else "center"
        axes.text(1.12 * x, 1.12 * y, text, size=size, color=INK, ha=side, va=base)


def _label_radial(axes: Axes, tags: list[_Tag], inches: float) -> None:
    spread = _spread([tag.angle for tag in tags], min(0.08, math.pi / len(tags)), math.pi)
    texts = [f"{tag.name} {tag.seats:,}" for tag in tags]
    size = type_size(texts, 9, (_LABEL_ROOM - 0.03) * inches)
    for tag, text, angle in zip(tags, texts, spread, strict=True):
        # So many lines would hide the dots, so they stop at the rim and a colour leads on.
        _line(axes, [1.015, 1.09], [tag.angle, angle], GREY, 0.6)
        _line(axes, [1.09, 1.135], [angle, angle], tag.color, 6)
        x, y = math.cos(angle), math.sin(angle)
        axes.text(
            1.15 * x,
            1.15 * y,
            text,
            size=size,
            color=INK,
            ha="right" if x < 0 else "left",
            va="center",
            rotation=math.degrees(angle) - 180 * (x < 0),
            rotation_mode="anchor",
        )


def _line(axes: Axes, radii: list[float], angles: list[float], color: Any, width: float) -> None:
    x, y = np.cos(angles) * radii, np.sin(angles) * radii
    axes.plot(x, y, color=color, linewidth=width, solid_capstyle="butt", clip_on=False)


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
