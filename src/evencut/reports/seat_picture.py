"""The picture of an election: a hemicycle above each party's share of votes and of seats."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.quotients import total
from evencut.errors import InputError, UnknownNameError, bad_value
from evencut.inputs.containers import as_column, is_empty, is_single
from evencut.inputs.labels import Labels, match
from evencut.inputs.numbers import Exact
from evencut.inputs.options import for_each
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Option
from evencut.reports.figure import GREY, INK, PALE, PALETTE, drawing, finish, label
from evencut.reports.seat_text import percent
from evencut.reports.table import short_names
from evencut.text import plural, quote
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_SEATS = 10_000
_COLORS = Option("colors")
_MOST_NAMED = 60
_MOST_WITHOUT_SEATS = 5
_WIDTH, _RADIUS, _BAR_ROW = 10.0, 3.05, 0.34  # inches
_OTHERS, _VOTES = (0.55, 0.55, 0.55), "#B4B4B4"

Floats = NDArray[np.float64]

_INNER = 0.4  # the radius of the innermost row, where the outermost has 1
_LABEL_ROOM = 0.49  # between the names' start and the edge of the picture
_LEVEL_LABELS = 8  # more names than this are set along the radius


class _Party(NamedTuple):
    name: str
    share: Fraction  # of the votes
    seats: int
    color: tuple[float, float, float]


def check_drawable(seats: int) -> None:
    """Refuse more seats than there is room for dots."""
    if seats > MAX_SEATS:
        raise InputError(
            f"a hemicycle has a dot for each seat and holds {MAX_SEATS:,} at most, not {seats:,}",
            "leave the picture out",
        )


def plot_seats(
    votes: Weights,
    seats: Counts,
    title: str,
    path: FilePath | None,
    colors: Colors | None,
    blank: Exact = 0,
) -> Figure:
    """Draw any seats beside their votes; ``colors`` are by name or by position."""
    check_drawable(int(seats.sum()))
    with drawing(_WIDTH, 1, layout=None) as figure:
        parties = _parties(votes, seats, colors, blank)
        seated = [party for party in parties if party.seats]
        per_column = len(parties) if len(parties) <= 14 else -(-len(parties) // 2)
        bars = per_column * _BAR_ROW
        above = 1.65 if len(seated) > 8 else 1.3
        floor = bars + 1.35
        height = floor + above * _RADIUS
        figure.set_size_inches(_WIDTH, height)

        def axes_at(left: float, bottom: float, wide: float, tall: float) -> Axes:
            return figure.add_axes((left / _WIDTH, bottom / height, wide / _WIDTH, tall / height))

        chamber = axes_at(0, floor, _WIDTH, above * _RADIUS)
        reach = _WIDTH / 2 / _RADIUS
        chamber.set(xlim=(-reach, reach), ylim=(0, above))
        chamber.set_axis_off()
        names, _, counts, fills = zip(*seated, strict=True) if seated else ((), (), (), ())
        draw_hemicycle(chamber, names, counts, fills, _RADIUS)

        heading = f"Share of the votes (grey, above) and of the seats (below): {label(title, 48)}"
        figure.text(0.5, (bars + 0.5) / height, heading, ha="center", color=INK)
        house = max(1, sum(counts))
        widest = max(max(float(party.share), party.seats / house) for party in parties)
        if per_column == len(parties):
            _draw_shares(axes_at(2.6, 0.3, 6.6, bars), parties, per_column, house, widest, 2.4)
        else:
            for left, part in ((1.75, parties[:per_column]), (6.65, parties[per_column:])):
                _draw_shares(axes_at(left, 0.3, 2.9, bars), part, per_column, house, widest, 1.55)
    return finish(figure, path)


def _draw_shares(
    axes: Axes, parties: list[_Party], rows: int, house: int, widest: float, name_room: float
) -> None:
    places = np.arange(len(parties))
    fills = np.array([party.color for party in parties])
    of_votes, of_seats = [p.share for p in parties], [Fraction(p.seats, house) for p in parties]
    above, below = np.array([of_votes, of_seats], float)
    axes.barh(places - 0.2, above, 0.36, color=_VOTES)
    axes.barh(places + 0.2, below, 0.36, color=fills, edgecolor=fills * 0.7, linewidth=0.5)
    for offset, shares, ink in ((-0.2, of_votes, GREY), (0.2, of_seats, INK)):
        for place, share in enumerate(shares):
            x, y = float(share) + widest / 80, place + offset + 0.02
            axes.text(x, y, percent(share, 1), size=8.5, va="center", color=ink)
    names = list(map(label, short_names([party.name for party in parties], int(12 * name_room))))
    axes.set_yticks(places, names, size=type_size(names, 10, name_room))
    axes.set(xlim=(0, widest * 1.1), ylim=(rows - 0.5, -0.5), xticks=[])
    axes.tick_params(length=0)
    axes.spines["bottom"].set_visible(False)
    axes.spines["left"].set_color(PALE)


def _parties(votes: Weights, seats: Counts, colors: Colors | None, blank: Exact) -> list[_Party]:
    """The entries worth a name, in input order, and then all the others as one."""
    listed = total(votes)
    everything = Fraction(votes.whole or listed + blank or 1)
    shown = _worth_a_name(votes, seats, everything)
    names = [f"#{i + 1}" if votes.names is None else str(votes.names[i]) for i in shown]
    shares = [votes.at(i) / everything for i in shown]
    fills = _fills(_given_colors(votes.labels, shown, colors), names, seats[shown].tolist())
    parties = list(map(_Party, names, shares, seats[shown].tolist(), fills))
    if len(shown) < len(seats):
        rest = int(seats.sum() - seats[shown].sum())
        name = plural(len(seats) - len(shown), "other")
        parties.append(_Party(name, listed / everything - sum(shares), rest, _OTHERS))
    return parties


def _worth_a_name(votes: Weights, seats: Counts, everything: Fraction) -> list[int]:
    seated = np.flatnonzero(seats)
    if len(seated) > _MOST_NAMED:
        largest = np.argsort(-seats[seated], kind="stable")[: _MOST_NAMED - 1]
        return sorted(seated[largest].tolist())
    others = np.flatnonzero(seats == 0)
    if len(others) > _MOST_WITHOUT_SEATS:
        ranked = np.argpartition(votes.values[others], -_MOST_WITHOUT_SEATS)
        others = others[ranked[-_MOST_WITHOUT_SEATS:]]
        others = others[[100 * votes.at(i) >= everything for i in others.tolist()]]
    return sorted([*seated.tolist(), *others.tolist()])


def fills_for(
    labels: Labels, shown: list[int], colors: Colors | None
) -> list[tuple[float, float, float]]:
    """The colours of some entries that have seats."""
    names = [str(labels.keys[i]) for i in shown]
    return _fills(_given_colors(labels, shown, colors), names, [1] * len(shown))


def _given_colors(labels: Labels, shown: list[int], colors: Colors | None) -> list[str | None]:
    if colors is None:
        return [None] * len(shown)
    if is_single(colors):
        raise bad_value(_COLORS, colors, "give a mapping by name, or one for each entry")
    column = as_column(colors, _COLORS)
    if column.is_mapping and (unknown := match(labels, column.labels, _COLORS).unknown):
        cause = f"has {quote(unknown[0])}, which is nobody's name"
        raise UnknownNameError(cause, "check its spelling", place=_COLORS)
    each = for_each(column, labels, _COLORS)
    return [None if is_empty(each[i]) else each[i] for i in shown]


def _fills(
    given: list[str | None], names: list[str], seats: list[int]
) -> list[tuple[float, float, float]]:
    from matplotlib.colors import to_rgb

    chosen = [
        _rgb(color, name) if color else None for color, name in zip(given, names, strict=True)
    ]
    palette = [to_rgb(color) for color in PALETTE]
    spare = cycle([color for color in palette if color not in chosen] or palette)
    return [
        color or (next(spare) if n else _OTHERS) for color, n in zip(chosen, seats, strict=True)
    ]


def _rgb(color: str, name: str) -> tuple[float, float, float]:
    from matplotlib.colors import is_color_like, to_rgb

    text = color
    if isinstance(color, str):
        text = color.replace(" ", "")
        text = "#" + text if re.fullmatch(r"[0-9a-fA-F]{6}", text) else text
    if not is_color_like(text) or str(text).lower() == "none":
        fix = "give one such as #0072B2 or orange, or leave it empty"
        raise bad_value(f"the color of {quote(name)}", color, fix)
    return to_rgb(text)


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
    marked = [_seat_to_mark(dots, angles, radii) for dots in parties]
    shown = map(label, short_names(names, 16))
    tags = map(_Tag, shown, seats, colors, angles[marked], radii[marked] + dot)
    # Neighbours share a spoke, so the names go by their seats' angles, or lines would cross.
    in_turn = sorted(tags, key=lambda tag: -tag.angle)
    (_label_level if len(names) <= _LEVEL_LABELS else _label_radial)(axes, in_turn, inches)


def _seat_to_mark(dots: NDArray[np.intp], angles: Floats, radii: Floats) -> int:
    """The seat that a party's name points at: of its outermost, the nearest to its middle."""
    return int(dots[np.lexsort((np.abs(angles[dots] - angles[dots].mean()), -radii[dots]))[0]])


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
            rotation=math.degrees(angle) - (180 if x < 0 else 0),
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
