"""Text that is typed as on a command line: ``A=5200 B=3100``, on one line or on several."""

from __future__ import annotations

import re

from evencut.reading.formats.delimited import numbered_lines
from evencut.reading.formats.grid import Grid, make_grid
from evencut.reading.source import IsValue

_NAME = re.compile(r'[^\t;,|"]*')
_BEFORE_A_NAME = re.compile(r"[\s,;]+(?=[^\W\d])")
_LONGEST_PAIR = 200  # characters


def pairs_grid(text: str, label: str, is_value: IsValue) -> Grid | None:
    """A row for each pair, if the text holds nothing else."""
    sign = re.search("[=:]", text[:_LONGEST_PAIR])
    if sign is None:
        return None
    numbers, rows = [], []
    for number, line in numbered_lines(text):
        if not (pairs := _pairs(line, sign[0], is_value)):
            return None
        numbers.append(number)
        rows += pairs
    if len(rows) > len(numbers):
        grid = make_grid(label, enumerate(rows, 1), " ")
        return grid._replace(header=False, row_noun="value")
    # A lone colon may as well be part of a name.
    return make_grid(label, zip(numbers, rows, strict=True), " ") if sign[0] == "=" else None


def _pairs(line: str, sign: str, is_value: IsValue) -> list[list[str]] | None:
    first, *rest = line.rstrip(",; ").split(sign)
    cells = [first]
    for between in rest[:-1]:
        # The value is as long as it can be, since `2.4 m Oak` has a unit before the next name.
        gaps = reversed(list(_BEFORE_A_NAME.finditer(between[:_LONGEST_PAIR])))
        gap = next((gap for gap in gaps if is_value(between[: gap.start()].strip())), None)
        if gap is None:
            return None
        cells += [between[: gap.start()], between[gap.end() :]]
    cells = [cell.strip() for cell in (*cells, *rest[-1:])]
    names, values = cells[::2], cells[1::2]
    are_names = all(_NAME.fullmatch(name) and any(map(str.isalpha, name)) for name in names)
    if not (values and are_names and is_value(values[-1])):
        return None
    return [list(pair) for pair in zip(names, values, strict=True)]
