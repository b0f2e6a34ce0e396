"""A division of cake: each person's valuation, above a strip that shows who gets what."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from evencut.cake.division import Division, details_of
from evencut.reports.division_text import landmarks_of, people_in, percent, promise
from evencut.reports.figure import GREY, INK, PALE, PALETTE, drawing, finish, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.typing import FilePath

_WIDTH = 10  # inches
_PEAK = 0.78  # the height of a valuation, in rows
_STRIP = (-0.85, 0.6)  # the bottom and height of the strip of shares
_LETTERS = 95  # about so many fit across the cake
_SLIVER = 0.004  # a share narrower than this part of the cake is pointed at


def plot_division(division: Division, path: FilePath | None = None) -> Figure:
    """Draw the division, and save it if given a path."""
    people = people_in(division)
    n, values = len(people), division.values
    length = details_of(division).parts[-1].end
    # Positions are drawn as they are, unless floats cannot hold them.
    unit = Fraction(1) if 1e-100 < length < 1e100 else length
    with drawing(_WIDTH, 1.9 + n * (0.75 if n <= 8 else 0.45)) as figure:
        axes = figure.subplots()
        for agent in range(n):
            base = n - 1 - agent
            _draw_valuation(axes, division, agent, base, unit)
            axes.annotate(
                f"gets {percent(values[agent][agent])}",
                (1, base + _PEAK / 2),
                xytext=(8, 0),
                xycoords=axes.get_yaxis_transform(),
                textcoords="offset points",
                va="center",
                color=INK,
            )
        _draw_shares(axes, division, unit)
        rows = [n - 1 - agent + _PEAK / 2 for agent in range(n)]
        axes.set_yticks([*rows, _STRIP[0] + _STRIP[1] / 2], [*map(label, people), "Shares"])
        axes.tick_params(axis="y", length=0, pad=8)
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.set(xlim=(0, float(length / unit)), ylim=(_STRIP[0], n - 0.1))
        _label_segments(axes, division, unit)
        axes.set_xlabel(
            "Height: how much a person values that stretch. Hatched: left over.", color=GREY
        )
        axes.set_title(promise(division.guarantee), loc="left")
    return finish(figure, path)


def _colour(agent: int) -> str:
    return PALETTE[agent % len(PALETTE)]


def _profile(division: Division, agent: int) -> tuple[list[Fraction], list[float]]:
    """Edges, and the value per unit of width between them, scaled to a peak of 1."""
    details = details_of(division)
    if segments := details.segments[agent]:
        edges = [Fraction(tick, segments.edges.unit) for tick in segments.edges.ticks]
        worths = [Fraction(high - low) for low, high in pairwise(segments.worth.ticks)]
    else:
        # Of the caller's own object, only its answers about the parts are known.
        edges = [Fraction(0), *(part.end for part in details.parts)]
        worths = [part.worth[agent] for part in details.parts]
    densities = [worth / (b - a) for worth, (a, b) in zip(worths, pairwise(edges), strict=True)]
    peak = max(densities)
    return edges, [float(density / peak) for density in densities]


def _draw_valuation(axes: Any, division: Division, agent: int, base: int, unit: Fraction) -> None:
    """The valuation in grey, and over it the part under the agent's own share in colour."""
    from matplotlib.path import Path

    edges, heights = _profile(division, agent)
    xs = [float(edge / unit) for edge in edges]
    tops = [base + _PEAK * height for height in (*heights, 0)]
    axes.fill_between(xs, base, tops, step="post", facecolor=PALE, edgecolor=GREY, linewidth=0.6)
    area = axes.fill_between(xs, base, tops, step="post", facecolor=_colour(agent), linewidth=0)
    spans = [(float(start / unit), float(end / unit)) for start, end in division.shares[agent]]
    corners = [
        corner
        for left, right in spans
        for corner in ((left, base), (left, base + 1), (right, base + 1), (right, base))
    ]
    area.set_clip_path(Path(corners), axes.transData)
    area.set_in_layout(False)
    left, right = max(spans, key=lambda span: span[1] - span[0])
    if right - left < _SLIVER * xs[-1]:
        axes.plot((left + right) / 2, base + _PEAK / 2, "D", color=_colour(agent), clip_on=False)


def _draw_shares(axes: Any, division: Division, unit: Fraction) -> None:
    people, length = people_in(division), details_of(division).parts[-1].end
    for owner in (None, *range(len(people))):
        spans = details_of(division).spans(owner)
        bars = [(float(start / unit), float((end - start) / unit)) for start, end in spans]
        if owner is None:
            axes.broken_barh(bars, _STRIP, facecolor="white", edgecolor="#B8B8B8", hatch="////")
            continue
        # The outline keeps a sliver visible.
        axes.broken_barh(bars, _STRIP, color=_colour(owner), linewidth=0.8, zorder=2)
        name = label(people[owner])
        for start, end in spans:
            if (end - start) / length * _LETTERS > len(name) + 1:
                axes.text(
                    float((start + end) / 2 / unit),
                    _STRIP[0] + _STRIP[1] / 2,
                    name,
                    ha="center",
                    va="center",
                    fontsize=9,
                    color=INK,
                    bbox={"facecolor": "white", "linewidth": 0, "boxstyle": "round,pad=0.2"},
                )


def _label_segments(axes: Any, division: Division, unit: Fraction) -> None:
    """Put the table's own headings under their segments, as many as there is room for."""
    _, labels, points = landmarks_of(division)
    if points is None:
        return
    edges = [float(points.point(i) / unit) for i in range(points.segments + 1)]
    shown = [label(text, 20) for text in labels]
    letters = max(map(len, shown)) + 1
    narrowest = min(right - left for left, right in pairwise(edges)) / edges[-1]
    upright = letters <= narrowest * _LETTERS
    room = 0 if upright else edges[-1] * 3.5 / _LETTERS
    ticks, texts, last = [], [], -math.inf
    for text, (left, right) in zip(shown, pairwise(edges), strict=True):
        if (left + right) / 2 - last >= room:
            last = (left + right) / 2
            ticks.append(last)
            texts.append(text)
    slant = {} if upright else {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(ticks, texts, fontsize=10, **slant)
    if len(ticks) == len(labels):
        axes.set_xticks(edges, minor=True)
        axes.tick_params(axis="x", which="major", length=0, pad=6)
        axes.tick_params(axis="x", which="minor", length=5)
