"""Lists of sticks as people type them: a name, a length and a count on each line, in any order."""

from __future__ import annotations

import re
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from evencut.inputs import vocabulary
from evencut.messages import Doubt
from evencut.reading.formats.delimited import numbered_lines
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, make_grid
from evencut.reading.formats.text import join_units
from evencut.reading.number_format import is_number, is_spoilt
from evencut.reading.source import IsValue
from evencut.sticks.lumber import count_in, is_section
from evencut.text import quote

_SIGN = re.compile(r"[;\t|=:]|,(?!\d)|(?<!\d),| [-–] ")
_BULLET = re.compile(r"(?:[-*•]|\d{1,2}[.)]) +")
_PIECES = re.compile(r"(?<![\w/.,])(\d+)(?: ?(?:pcs?\b\.?|pieces?\b)(?: of\b)?| of\b)", re.I)
_OPEN_INCHES = re.compile(r"(.*(?:ft\.?|feet|foot|['’′])) (\d\d?)", re.I)
_BRACKETED = re.compile(r"\(([^()]+)\)")
_NUMBERS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_NUMBER_WORD = re.compile(rf"^({'|'.join(_NUMBERS)})(?= (?:of |pieces |boards )?\d)", re.I | re.A)
_COUNT_WORDS = vocabulary.QUANTITIES | vocabulary.words("of off x ea st boards sticks lengths")


class _Line(NamedTuple):
    cells: dict[str, str]  # the "name", "length" and "count" that it has, in their order
    count_is: str = ""  # of a bare count: "before" the length, "after" a sign, or "beside" it


def stick_list(text: str, label: str, is_value: IsValue) -> Grid | None:
    """A row of name, length and count for each line, if some have a count and all can be read."""
    head = list(islice(numbered_lines(text), SAMPLE_ROWS))
    titles = list(takewhile(lambda line: not re.search(r"\d", line), (line for _, line in head)))
    sample = [line for _, line in head[len(titles) :]]
    if any(map(_may_be_header, titles)) or _is_a_table(sample):
        return None
    # `Oak, 2400, 45` may hold anything, but a colon or a unit shows what kind of list this is.
    has_unit = any(_has_unit(c, is_value) for line in sample for _, c in _cells(line, is_value))
    if not (has_unit or all(re.search("[:=]", line) for line in sample)):
        return None
    first = [_read_line(line, is_value) for line in sample]
    if None in first or not any(line and _seems_counted(line) for line in first):
        return None
    lines = {}
    for number, written in islice(numbered_lines(text), len(titles), None):
        if (line := _read_line(written, is_value)) is None:
            return None
        lines[number] = line
    return None if _are_numbered(list(lines.values())) else _as_grid(label, lines, titles)


def _may_be_header(line: str) -> bool:
    is_split = _SIGN.search(line.rstrip(":"))
    return bool(is_split) or vocabulary.mentions(line, vocabulary.HEADINGS - vocabulary.THINGS)


def _is_a_table(lines: list[str]) -> bool:
    """Whether the signs make even columns, and more columns or rows than people type."""
    widths = {len(_SIGN.split(line.replace(":", " "))) for line in lines}
    return len(widths) == 1 and min(widths) > (2 if len(lines) == SAMPLE_ROWS else 3)


def _seems_counted(line: _Line) -> bool:
    """Whether the line has a count, or what could be taken for one, as in `Oak 2 400 mm`."""
    is_grouped = "name" in line.cells and re.match(r"\d+ \d{3}", line.cells["length"])
    return "count" in line.cells or bool(is_grouped)


def _are_numbered(lines: list[_Line]) -> bool:
    """1, 2, 3 in front of the lengths number the lines, as does `Board 1` above `Board 2`."""
    counts = [line.cells["count"] for line in lines if line.count_is == "before"]
    names = [line.cells.get("name") for line in lines]
    is_first = len(lines) > 2 and next(iter(lines[0].cells)) == "count"
    is_in_name = len(lines) > 1 and len(set(names)) == 1 and names[0] is not None
    return len(counts) == len(lines) and (is_first or is_in_name) and vocabulary.counts_up(counts)


def _as_grid(label: str, lines: dict[int, _Line], titles: list[str]) -> Grid:
    """The columns stand as in the fullest line, so that options find them where they were typed."""
    by_fullness = sorted((line.cells for line in lines.values()), key=len, reverse=True)
    columns = dict.fromkeys(part for cells in (*by_fullness, ["count"]) for part in cells)
    ways = {line.count_is for line in lines.values()}
    rows, notes = [], [f"{label}: left out the title {quote(title)}" for title in titles]
    for number, (cells, _) in lines.items():
        length, count = cells["length"], cells.get("count")
        # `8 ft 3` has three inches, unless other lines have their count in that very place.
        if count is None and "beside" in ways and (split := _OPEN_INCHES.fullmatch(length)):
            length, count = split.groups()
        row = {"name": cells.get("name", ""), "length": length, "count": f"x{count or 1}"}
        rows.append((number, [row[part] for part in columns]))
        if count is None and _seems_counted(lines[number]) and not notes[len(titles) :]:
            one = f"{label}, row {number}: read {quote(length)} as one length"
            notes.append(Doubt(f"{one}; for a count, write {length.replace(' ', ' x ', 1)}"))
    counts = [int(line.cells["count"]) for line in lines.values() if line.count_is == "before"]
    if len(counts) == len(lines) > 1 and all(a < b for a, b in pairwise(counts)):
        notes.append(Doubt(f"{label}: took the numbers before the lengths for counts, not names"))
    return make_grid(label, rows, " ")._replace(header=False, notes=notes)


def _cells(line: str, is_value: IsValue) -> list[tuple[int, str]]:
    """The line's words and values, each with the number of the field that it stands in."""
    line = line[bullet.end() :] if (bullet := _BULLET.match(line)) else line
    line = _BRACKETED.sub(
        lambda part: f" {part[1]} " if _has_unit(part[1], is_value) else part[0], line
    )
    line = _NUMBER_WORD.sub(lambda word: str(_NUMBERS.index(word[1].lower()) + 1), line)
    is_csv = re.search(r"[^\d\s],\S", line)  # in which a comma is never part of a number
    cells: list[tuple[int, str]] = []
    for field, text in enumerate(_SIGN.split(line.replace(",", ";") if is_csv else line)):
        for cell in join_units(_PIECES.sub(r" (\1) ", text).split(), is_value):
            last_field, last = cells[-1] if cells else (-1, "")
            # `2 400 mm` is one length, and so is `8 ft, 3 in`.
            is_grouped = last_field == field and last.isdecimal() and cell.endswith("m")
            goes_on = _has_unit(last, is_value) and _has_unit(cell, is_value)
            if (is_grouped or goes_on) and is_value(f"{last} {cell}"):
                cells[-1] = field, f"{last} {cell}"
            else:
                cells.append((field, cell))
    return cells


def _has_unit(cell: str, is_value: IsValue) -> bool:
    """Whether the cell is a length that has a unit, or a size that implies one."""
    is_length = is_value(cell) and not (is_number(cell) or is_section(cell))
    return is_length and bool(re.search(r"[^\d\s.,/x×*+¼-¾⅐-⅞-]|[x×].*[x×]", cell))


def _read_line(line: str, is_value: IsValue) -> _Line | None:
    """None if the line has no length or several, or a number that is neither length nor count."""
    if len(line) > 300 or re.search(r'(?:^|[,;\t]) *"', line):  # a quoted cell
        return None
    found = _cells(line, is_value)
    fields, cells = [field for field, _ in found], [cell for _, cell in found]
    lengths = [n for n, cell in enumerate(cells) if _has_unit(cell, is_value)]
    values = [n for n, cell in enumerate(cells) if is_value(cell) and not is_section(cell)]
    alone = [n for n in values if fields.count(fields[n]) == 1]
    # Without a unit, all but one field must be numbers, or one may be a length that went wrong.
    is_plain = alone and len(alone) >= fields[-1]
    if lengths[1:] or not (lengths or is_plain):
        return None
    at = (lengths or alone)[0]
    if any(is_spoilt(c) and not (is_value(c) or count_in(c)) for c in cells[at + 1 :]):
        return None  # a count that went wrong is no part of the name
    is_word = [vocabulary.fold(cell) in _COUNT_WORDS for cell in cells]
    numbers = [n for n, cell in enumerate(cells) if n != at and (n in values or count_in(cell))]
    worded = [n for n in numbers if count_in(cells[n]) or any(is_word[max(0, n - 1) : n + 2])]
    # A number among the words of another field is part of the name, as in `Shelf 2, 8 ft`.
    counts = worded or [n for n in numbers if n in alone or fields[n] == fields[at]]
    parts: dict[str, str] = {}
    for n, cell in enumerate(cells):
        part = "length" if n == at else "count" if n in counts else "name"
        if not (is_word[n] and any(-1 <= n - count <= 2 for count in worded)):
            parts[part] = f"{parts.get(part, '')} {cell}".lstrip()
    if not counts:
        return _Line(parts)
    parts["count"] = str(count_in(parts["count"]) or parts["count"])
    is_told_apart = lengths or worded or len(parts["count"]) < len(re.split(r"\D", cells[at])[0])
    most = 999 if worded or "name" in parts else 99  # `2400 mm, 900` are two lengths
    if not (is_told_apart and re.fullmatch(r"0|[1-9][0-9]*", parts["count"])):
        return None
    if int(parts["count"]) > most:
        return None
    after = "beside" if fields[counts[0]] == fields[at] else "after"
    return _Line(parts, "" if worded else "before" if counts[0] < at else after)
