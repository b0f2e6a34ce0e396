"""Lists of sticks as people type them: a name, a length and a count on each line, in any order."""

from __future__ import annotations

import re
from functools import partial
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from evencut.inputs import vocabulary
from evencut.messages import Doubt
from evencut.reading.formats.delimited import numbered_lines
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, make_grid
from evencut.reading.formats.text import join_units
from evencut.reading.number_format import is_number
from evencut.reading.source import IsValue, ReadOptions
from evencut.sticks.lumber import count_in, is_section
from evencut.text import quote

_SIGN = re.compile(r"[;\t|=:]|,(?!\d)|(?<!\d),| [-–] ")
_BULLET = re.compile(r"(?:[-*•]|\d{1,2}[.)]) +")
_PIECES = re.compile(r"(?<![\w/.,])(\d+)(?: ?(?:pcs?\b\.?|pieces?\b)(?: of\b)?| of\b)", re.I)
_OPEN_INCHES = re.compile(r"(.*(?:ft\.?|feet|foot|['’′])) (\d\d?)", re.I)
_COUNT_WORDS = vocabulary.QUANTITIES | vocabulary.words("of x ea boards sticks lengths")


class _Line(NamedTuple):
    name: str
    length: str
    quantity: int | None = None
    count_is: str = ""  # "before" or "after" the length if it is bare, and "beside" without a sign

    def is_more_than_a_length(self) -> bool:
        """Whether the line has a count, or what could be taken for one, as in `Oak 2 400 mm`."""
        return self.quantity is not None or bool(self.name and re.match(r"\d+ \d{3}", self.length))


def stick_list(text: str, label: str, options: ReadOptions, is_value: IsValue) -> Grid | None:
    """A row of name, length and count for each line, if some have a count and all can be read."""
    head = list(islice(numbered_lines(text), SAMPLE_ROWS))
    titles = list(takewhile(lambda line: not re.search(r"\d", line[1]), head))
    if any(map(_may_be_header, (line for _, line in titles))) or _is_a_table(options, head):
        return None
    sample = [line for _, line in head[len(titles) :]]
    # `Oak, 2400, 45` may hold anything, but a colon or a unit shows what kind of list this is.
    has_unit = any(_unit_in(c, is_value) for line in sample for _, c in _cells(line, is_value))
    if not (has_unit or all(":" in line for line in sample)):
        return None
    read = partial(_read_line, is_value=is_value)
    first = list(map(read, sample))
    if None in first or not any(line and line.is_more_than_a_length() for line in first):
        return None
    numbered = {n: read(line) for n, line in islice(numbered_lines(text), len(titles), None)}
    lines = {n: line for n, line in numbered.items() if line}
    if len(lines) < len(numbered) or _are_numbered(list(lines.values())):
        return None
    return _as_grid(label, lines, titles)


def _as_grid(label: str, lines: dict[int, _Line], titles: list[tuple[int, str]]) -> Grid:
    has_names = any(line.name for line in lines.values())
    ways = {line.count_is for line in lines.values()}
    rows, notes = [], [f"{label}: left out the title {quote(title)}" for _, title in titles]
    for number, (name, length, count, _) in lines.items():
        # `8 ft 3` has three inches, unless other lines have their count in that very place.
        if count is None and "beside" in ways and (split := _OPEN_INCHES.fullmatch(length)):
            length, count = split[1], int(split[2])
        cells = [name, length] if has_names else [length]
        rows.append((number, [*cells, f"x{1 if count is None else count}"]))
    counts = [line.quantity for line in lines.values() if line.count_is == "before"]
    if len(counts) == len(lines) > 1 and all(a and b and a < b for a, b in pairwise(counts)):
        notes.append(Doubt(f"{label}: took the numbers before the lengths for counts, not names"))
    return make_grid(label, rows, " ")._replace(header=False, notes=notes)


def _may_be_header(line: str) -> bool:
    is_split = _SIGN.search(line.rstrip(":"))
    return bool(is_split) or vocabulary.mentions(line, vocabulary.HEADINGS - vocabulary.THINGS)


def _is_a_table(options: ReadOptions, lines: list[tuple[int, str]]) -> bool:
    """Whether the signs make even columns, which an option counts on or which nobody has typed."""
    is_chosen = options.name or options.value or options.quantity or options.where
    widths = {len(_SIGN.split(line)) for _, line in lines}
    is_long = len(lines) == SAMPLE_ROWS and min(widths) > 2
    return options.header is not None or (len(widths) == 1 and bool(is_chosen or is_long))


def _are_numbered(lines: list[_Line]) -> bool:
    """1, 2, 3 in front of the lengths number the lines, as does `Board 1` above `Board 2`."""
    counts = [str(line.quantity) for line in lines if line.count_is == "before"]
    is_enough = len(lines) > 2 or (len(lines) == 2 and lines[0].name == lines[1].name != "")
    return len(counts) == len(lines) and is_enough and vocabulary.counts_up(counts)


def _cells(line: str, is_value: IsValue) -> list[tuple[int, str]]:
    """The line's words and values, each with the number of the field that it stands in."""
    line = line[bullet.end() :] if (bullet := _BULLET.match(line)) else line
    is_csv = re.search(r"[^\d\s],\S", line)  # in which a comma is never part of a number
    cells: list[tuple[int, str]] = []
    for field, text in enumerate(_SIGN.split(line.replace(",", ";") if is_csv else line)):
        for cell in join_units(_PIECES.sub(r" (\1) ", text).split(), is_value):
            last_field, last = cells[-1] if cells else (-1, "")
            # `2 400 mm` is one length, and so is `8 ft, 3 in`.
            is_grouped = last_field == field and last.isdecimal() and cell.endswith("m")
            goes_on = _unit_in(last, is_value) and _unit_in(cell, is_value)
            if (is_grouped or goes_on) and is_value(f"{last} {cell}"):
                cells[-1] = field, f"{last} {cell}"
            else:
                cells.append((field, cell))
    return cells


def _unit_in(cell: str, is_value: IsValue) -> bool:
    """Whether the cell is a length that has a unit, or a size that implies one."""
    is_length = is_value(cell) and not (is_number(cell) or is_section(cell))
    return is_length and bool(re.search(r"[^\d\s.,/x×*+¼-¾⅐-⅞-]|[x×].*[x×]", cell))


def _read_line(line: str, is_value: IsValue) -> _Line | None:
    """None if the line has no length or several, or a number that is neither length nor count."""
    if len(line) > 300 or re.search(r'(?:^|[,;\t]) *"', line):  # a quoted cell
        return None
    found = _cells(line, is_value)
    fields, cells = [field for field, _ in found], [cell for _, cell in found]
    is_word = [vocabulary.fold(cell) in _COUNT_WORDS for cell in cells]
    lengths = [n for n, cell in enumerate(cells) if _unit_in(cell, is_value)]
    values = [n for n, cell in enumerate(cells) if is_value(cell) and not is_section(cell)]
    alone = [n for n in values if fields.count(fields[n]) == 1]
    if lengths[1:] or not (lengths or alone):
        return None
    at = (lengths or alone)[0]
    numbers = [n for n, cell in enumerate(cells) if n != at and (n in values or count_in(cell))]
    worded = [n for n in numbers if count_in(cells[n]) or any(is_word[max(0, n - 1) : n + 2])]
    # A number among the words of another field is part of the name, as in `Shelf 2, 8 ft`.
    counts = worded or [n for n in numbers if n in alone or fields[n] == fields[at]]
    near = {n + step for n in worded for step in (-1, 1, 2)}
    words = (n for n in range(len(cells)) if n not in (at, *counts))
    name = " ".join(cells[n] for n in words if not (n in near and is_word[n]))
    if not counts:
        return _Line(name, cells[at])
    cell = cells[counts[0]]
    count = count_in(cell) or (int(cell) if re.fullmatch(r"0|[1-9][0-9]{0,2}", cell) else None)
    is_told_apart = lengths or worded or len(cell) < len(re.split(r"\D", cells[at])[0])
    if counts[1:] or count is None or not is_told_apart:
        return None
    after = "beside" if fields[counts[0]] == fields[at] else "after"
    return _Line(name, cells[at], count, "" if worded else "before" if counts[0] < at else after)
