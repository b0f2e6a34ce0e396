"""A cutting plan for people: like sticks in groups, with their marks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.display import Table, plural, safe
from evencut.engine.weights import Weights
from evencut.sticks.leftovers import waste_bounds
from evencut.sticks.units import Ruler

if TYPE_CHECKING:
    from evencut.sticks.cutting import Cutting

MOST_KINDS = 40  # rows of like sticks; past that, sticks are grouped by their number of pieces
MOST_BANDS = 20
MOST_MARKS = 60  # for one stick; more are elided
_SORTED_BY_HAND = 100_000  # sticks
_MARKS_WIDTH = 44


class Group(NamedTuple):
    """Sticks that are cut alike. Each pair holds the least and the greatest among them."""

    sticks: int
    stock: tuple[Fraction, Fraction]
    pieces: tuple[int, int]
    positions: Sequence[int] = ()  # only where the sticks are all the same


def groups(plan: Cutting, most: int = MOST_KINDS, bands: int = MOST_BANDS) -> list[Group]:
    """Like sticks in input order; or, past ``most`` kinds, by their pieces from most to fewest."""
    values = plan._weights.values
    if len(values) <= _SORTED_BY_HAND:
        kinds: dict[tuple[Any, int], list[int]] = defaultdict(list)
        for position, kind in enumerate(zip(values.tolist(), plan.pieces.tolist(), strict=True)):
            kinds[kind].append(position)
            if len(kinds) > most:
                break
        else:
            return [
                Group(len(where), (plan._stock(where[0]),) * 2, (pieces, pieces), where)
                for (_, pieces), where in kinds.items()
            ]
    return _by_pieces(plan, bands)[::-1]


def _by_pieces(plan: Cutting, bands: int) -> list[Group]:
    pieces, values = plan.pieces, plan._weights.values
    if pieces.max() < 1 << 20:
        level = pieces
        levels = np.arange(pieces.max() + 1)
    else:
        levels, level = np.unique(pieces, return_inverse=True)
    sticks = np.bincount(level)
    shortest, longest = (
        np.full(len(levels), values.max(), values.dtype),
        np.zeros_like(levels, values.dtype),
    )
    np.minimum.at(shortest, level, values)
    np.maximum.at(longest, level, values)
    taken = np.flatnonzero(sticks)

    def extreme(ends: NDArray[Any], pick: Callable[[Any], Any]) -> Fraction:
        return Weights(ends).at(int(pick(ends))) * plan._scale

    return [
        Group(
            int(sticks[band].sum()),
            (extreme(shortest[band], np.argmin), extreme(longest[band], np.argmax)),
            (int(levels[band[0]]), int(levels[band[-1]])),
        )
        for band in np.array_split(taken, min(bands, len(taken)))
    ]


def headline(plan: Cutting) -> str:
    """How many pieces, and how long."""
    return (
        f"{plural(plan._count, 'piece')} of length {Ruler(plan.unit).full(plan.length, plan.step)}"
    )


def totals(plan: Cutting) -> str:
    """Cuts, spare pieces and waste."""
    low, high = waste_bounds(plan)
    ruler = Ruler(plan.unit)
    if low != high:
        waste = "~" + ruler.short(low).lstrip("~")
    elif plan.unit is None and low.denominator < 10**12:
        waste = ruler.full(low)
    else:
        waste = ruler.short(low)
    spare = [] if plan._k is None else [plural(plan.spare, "spare piece")]
    if plan._length_was_given and plan._k is not None:
        spare = [f"{plural(plan.spare, 'spare piece')} beyond {plan._k:,}"]
    return ", ".join([plural(plan.cuts, "cut"), *spare, f"waste {waste}"])


def instructions(plan: Cutting) -> list[str]:
    """How to use the marks."""
    show = Ruler(plan.unit).given
    lines = []
    if plan.trim:
        lines.append(f"Trim {show(plan.trim)} off each end, then measure from one trimmed end.")
    elif plan.kerf:
        lines.append("Measure the marks from one end.")
    if plan.kerf:
        lines.append(f"Saw just beyond each mark: the kerf takes {show(plan.kerf)}.")
    return lines


def span(pair: tuple[Any, Any], show: Callable[[Any], str]) -> str:
    """One value, or the range between two."""
    return show(pair[0]) if pair[0] == pair[1] else f"{show(pair[0])} to {show(pair[1])}"


def offcut_text(plan: Cutting, group: Group) -> str:
    """A group's offcuts; empty where its sticks give different numbers of pieces."""
    fewest, most = group.pieces
    if fewest != most:
        return ""
    low, high = (plan._offcut(stock, most) for stock in group.stock)
    return span((low, high), Ruler(plan.unit).short)


def names_text(plan: Cutting, group: Group, most: int = 3) -> str:
    """The names in a group, each once."""
    names = plan._weights.names
    if names is None:
        return ""
    distinct = list(dict.fromkeys(safe(names[position]) for position in group.positions))
    more = [f"and {len(distinct) - most:,} more"] if len(distinct) > most else []
    return " ".join([", ".join(distinct[:most]), *more])


def table(plan: Cutting) -> Table:
    """The plan for a terminal or notebook."""
    found = groups(plan)
    rows = [row for group in found for row in _rows(plan, group)]
    columns = {
        "Name": "l",
        "Sticks": "r",
        "Length": "r",
        "Pieces": "r",
        "Offcut": "r",
        "Marks": "l",
    }
    shown = [place for place in range(len(columns)) if any(row[place] for row in rows)]
    above = [headline(plan), totals(plan)]
    below = instructions(plan)
    if any("~" in cell for row in rows for cell in row[1:]):
        below.append("~ is rounded down.")
    if not found[0].positions:
        below.append(
            f"{plural(len(plan.pieces), 'stick')}, grouped by the pieces each gives. "
            "CSV and JSON list every one."
        )
    headings, align = list(columns), list(columns.values())
    return Table(
        above,
        [headings[place] for place in shown],
        [[row[place] for place in shown] for row in rows],
        "".join(align[place] for place in shown),
        below,
    )


def _rows(plan: Cutting, group: Group) -> Iterator[list[str]]:
    ruler = Ruler(plan.unit)
    cells = [
        names_text(plan, group),
        f"{group.sticks:,}",
        span(group.stock, ruler.given if group.positions else ruler.short),
        span(group.pieces, "{:,}".format),
        offcut_text(plan, group),
    ]
    for line in _wrapped(marks_text(plan, group)):
        yield [*cells, line]
        cells = [""] * len(cells)


def marks_text(plan: Cutting, group: Group) -> list[str]:
    """A group's marks; a long run is cut down to its first two and its last."""
    show = Ruler(plan.unit).short
    count = plan._cuts_in(group.stock[1], group.pieces[1])
    if count <= (MOST_MARKS if group.positions else 8):
        return [show(plan._mark(number)) for number in range(1, count + 1)]
    first, second, last = (show(plan._mark(number)) for number in (1, 2, count))
    return [first, second, f"... {last}"]


def _wrapped(marks: Sequence[str]) -> list[str]:
    """Lines of marks; no mark is split, though it may hold spaces."""
    lines = [""]
    for position, mark in enumerate(marks, 1):
        if lines[-1] and len(lines[-1]) + len(mark) > _MARKS_WIDTH:
            lines.append("")
        lines[-1] += mark + (", " if position < len(marks) else "")
    return [line.rstrip() for line in lines]
