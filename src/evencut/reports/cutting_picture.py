"""The cutting diagram: a bar for each group of like sticks, to scale, with its dimensions."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from evencut.reports.cutting_text import (
    StickGroup,
    group_sticks,
    headline,
    instructions,
    most_cuts,
    names_text,
    offcut_text,
    shared_marks,
    stock_text,
    totals,
)
from evencut.reports.figure import GREY, INK, PALE, PALETTE, drawing, finish, label
from evencut.sticks.details import PlanDetails
from evencut.sticks.units import LengthFormat
from evencut.text import plural
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The page is laid out in inches from its top left, so that type keeps its size on any plan.
# web/static/results.css crops the first two lines off by these measures.
WIDTH, MARGIN = 8.27, 0.45
SPAN = WIDTH - 2 * MARGIN
ROW, BAR, LINE = 1.2, 0.36, 0.26
MOST_BARS = 12
MOST_DRAWN = 100  # pieces on a bar; more would blur, and are drawn as one run
LETTER = 0.0089  # a digit's width in inches, for each point of type size
PIECE, OFFCUT, TRIM, WHOLE = "#BFE0F5", PALE, PALETTE[1], "white"


def plot_cutting(plan: PlanDetails, path: FilePath | None = None) -> Figure:
    """Draw the plan, and save it if there is a path."""
    groups = group_sticks(plan, MOST_BARS, MOST_BARS)
    lines = [totals(plan), *instructions(plan)]
    if not groups[0].positions:
        sticks = plural(len(plan.pieces), "stick")
        lines.append(f"{sticks}, grouped by the pieces each gives; a bar shows a group's longest.")
    longest = max(group.stock[1] for group in groups)
    # Where the marks may crowd each other out of the drawing, they are also listed.
    if any(most_cuts(plan, g) for g in groups) and plan.length * 12 < longest:
        lines += shared_marks(plan, groups, 70)
    top = 1.05 + LINE * len(lines)
    height = top + ROW * len(groups) + 0.55
    with drawing(WIDTH, height, layout=None) as figure:
        page = figure.add_axes((0, 0, 1, 1), xlim=(-MARGIN, SPAN + MARGIN), ylim=(height, 0))
        page.set_axis_off()
        _fitted(page, 0.65, headline(plan, 36), 24, weight="bold")
        for number, line in enumerate(lines):
            _fitted(page, 1.02 + LINE * number, line, 13)
        for number, group in enumerate(groups):
            _draw_group(page, plan, group, top + ROW * number, longest)
        _draw_key(page, plan, height - 0.4)
    return finish(figure, path)


def _fitted(page: Any, y: float, text: str, size: float, weight: str = "normal") -> None:
    """A line of text, in smaller type if it would leave the page."""
    text = label(text, 130)
    letter = LETTER * (1.02 if weight == "bold" else 0.9)
    page.text(0, y, text, size=min(size, SPAN / (letter * len(text))), weight=weight, color=INK)


def _draw_group(
    page: Any, plan: PlanDetails, group: StickGroup, y: float, longest: Fraction
) -> None:
    stock, pieces = group.stock[1], group.pieces[1]

    def show(length: Fraction) -> str:
        return LengthFormat(plan.unit).short(length).removesuffix(f" {plan.unit}")

    def x(along: Fraction) -> float:
        return float(along / longest) * SPAN

    _fitted(page, y + 0.24, _caption(plan, group), 14, weight="bold")
    y += 0.34
    trim = min(plan.trim, stock / 2) * plan.is_cut(pieces)
    _box(page, 0, x(stock), y, OFFCUT if plan.is_cut(pieces) else WHOLE)
    if pieces:
        run = (x(trim), x(trim + plan.mark(pieces)))
        _box(page, *run, y, PIECE)
        if pieces > MOST_DRAWN:
            _inside(page, *run, y, f"{pieces:,} × {show(plan.length)}")
    if trim:
        _box(page, 0, x(trim), y, TRIM)
        _box(page, x(stock - trim), x(stock), y, TRIM)
    cuts = most_cuts(plan, group)
    drawn = range(1, pieces + 1) if pieces <= MOST_DRAWN else ()
    for number in drawn:
        end = trim + plan.mark(number)
        _inside(page, x(end - plan.length), x(end), y, show(plan.length))
        if number <= cuts:
            _box(page, x(end), x(min(end + plan.kerf, stock - trim)), y, INK)
    offcut = plan.offcut(stock, pieces)
    if offcut:
        _inside(page, x(stock - trim - offcut), x(stock - trim), y, show(offcut), GREY)
    numbers = [cuts] if cuts and not drawn else range(1, cuts + 1)
    marks = [(x(trim + plan.mark(n)), show(plan.mark(n))) for n in numbers]
    _draw_marks(page, marks, y + BAR)


def _caption(plan: PlanDetails, group: StickGroup) -> str:
    stock = stock_text(plan, group)
    fewest, most = group.pieces
    gives = plural(most, "piece") if fewest == most else f"{fewest:,} to {most:,} pieces"
    nothing = "left whole" if plan.leaves_whole else "no piece"
    parts = [gives + (" each" if group.sticks > 1 else "") if most else nothing]
    if most and group.positions and plan.offcut(group.stock[1], most):
        parts.append(f"offcut {offcut_text(plan, group)}")
    names = label(names_text(plan, group, 2), 26)
    return f"{group.sticks:,} × {stock}{f' ({names})' if names else ''}: {', '.join(parts)}"


def _box(page: Any, left: float, right: float, y: float, colour: str) -> None:
    xs, ys = (left, right, right, left), (y, y, y + BAR, y + BAR)
    page.fill(xs, ys, facecolor=colour, edgecolor=INK, linewidth=0.9, clip_on=False)


def _inside(page: Any, left: float, right: float, y: float, text: str, colour: str = INK) -> None:
    """A dimension within its part of the bar, if it fits in readable type."""
    size = min(14, (right - left - 0.1) / (LETTER * len(text)))
    if size >= 9:
        middle = ((left + right) / 2, y + BAR / 2)
        page.text(*middle, text, size=size, color=colour, ha="center", va="center_baseline")


def _draw_marks(page: Any, marks: list[tuple[float, str]], y: float) -> None:
    """Marks under a bar: on one line, or two in turn, or else as many as there is room for."""
    if not marks:
        return
    letters = max(len(text) for _, text in marks) + 1.5
    gap = marks[1][0] - marks[0][0] if len(marks) > 1 else SPAN
    lines = 1 if gap >= LETTER * 11 * letters else 2
    size = min(14, gap / (LETTER * letters)) if lines == 1 else 11
    room = LETTER * size * letters
    free = [-SPAN] * lines
    line = 0
    for at, text in marks:
        half = LETTER * size * len(text) / 2
        centre = min(max(at, half - MARGIN / 2), SPAN + MARGIN / 2 - half)
        if at < free[line] - 1e-9:
            continue
        page.plot((at, at), (y, y + 0.06 + 0.17 * line), color=INK, linewidth=0.9)
        page.text(centre, y + 0.08 + 0.17 * line, text, size=size, ha="center", va="top", color=INK)
        # The next label on this line must clear this one, and so must any tick.
        free = [max(start, at + room / 2) for start in free]
        free[line] = at + room
        line = (line + 1) % lines


def _draw_key(page: Any, plan: PlanDetails, y: float) -> None:
    parts = [("piece", PIECE), ("offcut", OFFCUT), *([("trim", TRIM)] if plan.trim else [])]
    for number, (name, colour) in enumerate(parts):
        left = 0.95 * number
        xs, ys = (left, left + 0.2, left + 0.2, left), (y, y, y + 0.16, y + 0.16)
        page.fill(xs, ys, facecolor=colour, edgecolor=INK, linewidth=0.6)
        page.text(left + 0.27, y + 0.135, name, size=11, color=INK)
    legend = (
        f"Marks{f' in {plan.unit}' if plan.unit not in (None, 'in', 'ft') else ''} under each bar."
    )
    if any("~" in text.get_text() for text in page.texts):
        legend += " ~ is rounded down."
    page.text(SPAN, y + 0.135, legend, size=11, color=GREY, ha="right")
