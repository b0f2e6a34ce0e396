"""A cutting plan for people: like sticks in groups, with their marks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.weights import Counts, Weights
from evencut.reports.table import Table
from evencut.sticks.details import PlanDetails, waste_bounds
from evencut.sticks.units import LengthFormat
from evencut.text import plural, safe

MOST_MARKS = 100  # in all; past that, one list or one rule serves every stick
_HEADINGS = ("Name", "Sticks", "Length", "Pieces", "Offcut", "Marks from one end")
_ALIGN = "lrrrrl"

MOST_KINDS = 40  # rows of like sticks; past that, sticks are grouped by their number of pieces
MOST_BANDS = 20
_MOST_MATCHED = 100_000  # sticks, among which like ones are looked for


def headline(plan: PlanDetails, most: int | None = None) -> str:
    """How many pieces, and how long: exactly, unless that takes more than ``most`` characters."""
    length = LengthFormat(plan.unit).full(plan.length, plan.step, most)
    return f"{plural(plan.count, 'piece')} of length {length}"


def totals(plan: PlanDetails) -> str:
    """Cuts, spare pieces and waste."""
    low, high = waste_bounds(plan)
    style = LengthFormat(plan.unit)
    waste = style.short(low) if plan.unit else style.full(low, most=26)
    if low != high:
        waste = "~" + style.short(low).lstrip("~")
    spare = [] if plan.k is None else [plural(plan.spare, "spare piece")]
    if plan.leaves_whole:
        whole = plan.labels.size - plan.used.values.size
        spare = [f"{plural(plan.used.values.size, 'stick')} used and {whole:,} left whole"]
    elif plan.length_was_given and plan.k is not None:
        spare = [f"{plural(plan.spare, 'spare piece')} beyond {plan.k:,}"]
    return ", ".join([plural(plan.cuts, "cut"), *spare, f"waste {waste}"])


def instructions(plan: PlanDetails) -> list[str]:
    """How to use the marks."""
    show = LengthFormat(plan.unit).given
    lines = []
    if plan.trim:
        lines.append(f"Trim {show(plan.trim)} off each end, then measure from one trimmed end.")
    if plan.kerf:
        lines.append(f"Saw just beyond each mark: the kerf takes {show(plan.kerf)}.")
    return lines


def span(pair: tuple[Any, Any], show: Callable[[Any], str]) -> str:
    """One value, or the range between two."""
    return show(pair[0]) if pair[0] == pair[1] else f"{show(pair[0])} to {show(pair[1])}"


def stock_text(plan: PlanDetails, group: StickGroup) -> str:
    """A group's length, or the range of its lengths."""
    style = LengthFormat(plan.unit)
    return span(group.stock, style.given if group.positions else style.short)


def offcut_text(plan: PlanDetails, group: StickGroup) -> str:
    """A group's offcuts; empty where its sticks give different numbers of pieces, or stay whole."""
    fewest, most = group.pieces
    if fewest != most or not plan.is_cut(most):
        return ""
    low, high = (plan.offcut(stock, most) for stock in group.stock)
    return span((low, high), LengthFormat(plan.unit).short)


def names_text(plan: PlanDetails, group: StickGroup, most: int = 3) -> str:
    """The names in a group, each once."""
    names = plan.names if group.positions else None
    if names is None:
        return ""
    distinct = list(dict.fromkeys(safe(names[position]) for position in group.positions))
    more = [f"and {len(distinct) - most:,} more"] if len(distinct) > most else []
    return " ".join([", ".join(distinct[:most]), *more])


def plan_table(plan: PlanDetails) -> Table:
    """The plan for a terminal or notebook."""
    found = group_sticks(plan)
    alike = bool(found[0].positions)
    marks_in_rows = alike and sum(most_cuts(plan, group) for group in found) <= MOST_MARKS
    rows = [row for group in found for row in _rows(plan, group, marks_in_rows)]
    below = [] if marks_in_rows else shared_marks(plan, found, 76)
    below += instructions(plan)
    above = [headline(plan), totals(plan)]
    if any("~" in text for texts in (above, below, *(row[1:] for row in rows)) for text in texts):
        below.append("~ is rounded down.")
    if not alike:
        sticks = plural(len(plan.sticks.values), "stick")
        below.append(f"{sticks}, grouped by the pieces each gives. CSV and JSON list every one.")
    shown = [place for place in range(len(_HEADINGS)) if any(row[place] for row in rows)]
    return Table(
        above,
        [_HEADINGS[place] for place in shown],
        [[row[place] for place in shown] for row in rows],
        "".join(_ALIGN[place] for place in shown),
        below,
    )


def _rows(plan: PlanDetails, group: StickGroup, with_marks: bool) -> Iterator[list[str]]:
    cells = [
        names_text(plan, group),
        f"{group.sticks:,}",
        stock_text(plan, group),
        span(group.pieces, "{:,}".format),
        offcut_text(plan, group),
    ]
    marks = _mark_lines(plan, most_cuts(plan, group) if with_marks else 0, 36)
    for line in marks if plan.is_cut(group.pieces[1]) else ["left whole"]:
        yield [*cells, line]
        cells = [""] * len(cells)


def shared_marks(plan: PlanDetails, found: Sequence[StickGroup], width: int) -> list[str]:
    """The marks as one list, which serves every stick since all pieces are equal."""
    count = max(most_cuts(plan, group) for group in found)
    if not count:
        return []
    intro = "Marks from one end; on each stick, use one for each piece that it gives:"
    return [intro, *("  " + line for line in _mark_lines(plan, count, width))]


def _mark_lines(plan: PlanDetails, count: int, width: int) -> list[str]:
    """Lines of marks, or the rule for too many. No mark is split, though it may hold spaces."""
    style = LengthFormat(plan.unit)
    if count > MOST_MARKS:
        pitch = style.full(plan.length + plan.kerf, most=60)
        return [f"{style.short(plan.length)}, then every {pitch}"]
    lines = [""]
    for number in range(1, count + 1):
        mark = style.short(plan.mark(number))
        if lines[-1] and len(lines[-1]) + len(mark) > width:
            lines.append("")
        lines[-1] += mark + (", " if number < count else "")
    return [line.rstrip() for line in lines]


class StickGroup(NamedTuple):
    """Sticks that are cut alike. Each pair holds the least and the greatest among them."""

    sticks: int
    stock: tuple[Fraction, Fraction]
    pieces: tuple[int, int]
    positions: Sequence[int] = ()  # only where the sticks are all the same


def group_sticks(
    plan: PlanDetails, most: int = MOST_KINDS, bands: int = MOST_BANDS
) -> list[StickGroup]:
    """Like sticks in input order; or, past ``most`` kinds, by their pieces from most to fewest.

    Sticks that are left whole come last.
    """
    values = plan.sticks.values
    if len(values) <= _MOST_MATCHED:
        kinds: dict[tuple[Any, int], list[int]] = defaultdict(list)
        for position, kind in enumerate(zip(values.tolist(), plan.pieces.tolist(), strict=True)):
            kinds[kind].append(position)
            if len(kinds) > most:
                break
        else:
            groups = [
                StickGroup(len(where), (plan.stick_length(where[0]),) * 2, (pieces, pieces), where)
                for (_, pieces), where in kinds.items()
            ]
            return sorted(groups, key=lambda group: not plan.is_cut(group.pieces[1]))
    return _by_pieces(plan, bands)[::-1]


def _by_pieces(plan: PlanDetails, bands: int) -> list[StickGroup]:
    blocks = [_gather(pieces, 1, values, values) for values, pieces in plan.counter.blocks()]
    levels, sticks, shortest, longest = _gather(*map(np.concatenate, zip(*blocks, strict=True)))

    def extreme(ends: NDArray[Any], pick: Callable[[Any], Any]) -> Fraction:
        return Weights(ends).at(int(pick(ends))) * plan.scale

    return [
        StickGroup(
            int(sticks[band].sum()),
            (extreme(shortest[band], np.argmin), extreme(longest[band], np.argmax)),
            (int(levels[band[0]]), int(levels[band[-1]])),
        )
        for band in np.array_split(np.arange(len(levels)), min(bands, len(levels)))
    ]


def _gather(
    pieces: Counts, sticks: Counts | int, shortest: NDArray[Any], longest: NDArray[Any]
) -> tuple[NDArray[Any], ...]:
    """The four columns, with the rows that give equally many pieces merged."""
    top = int(pieces.max())
    if top < len(pieces):
        levels, level = np.arange(top + 1), pieces
    else:
        levels, level = np.unique(pieces, return_inverse=True)
    counts = np.zeros(len(levels), np.int64)
    low = np.full(len(levels), shortest.max(), shortest.dtype)
    high = np.zeros_like(low)
    np.add.at(counts, level, sticks)
    np.minimum.at(low, level, shortest)
    np.maximum.at(high, level, longest)
    return tuple(column[counts > 0] for column in (levels, counts, low, high))


def most_cuts(plan: PlanDetails, group: StickGroup) -> int:
    """The cuts in a group's longest stick."""
    return plan.cuts_in(group.stock[1], group.pieces[1])
