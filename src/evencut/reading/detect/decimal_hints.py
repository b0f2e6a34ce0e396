"""What else speaks for a decimal mark, where no cell of a column proves one."""

from __future__ import annotations

import re
from collections.abc import Iterable

from evencut.inputs import vocabulary
from evencut.reading.detect.marks import unmarked
from evencut.reading.detect.number_format import EITHER, is_number, mark_shown


def mark_among(cells: Iterable[str]) -> str | None:
    """The one decimal mark that these cells of other columns show. `1.` is a rank."""
    numbers = (cell for cell in cells if is_number(cell) and not cell.endswith("."))
    shown = set(map(mark_shown, numbers)) - {None, EITHER}
    return shown.pop() if len(shown) == 1 else None


def looks_grouped(cells: Iterable[str], heading: str) -> bool:
    """Whether whole numbers beside those like 5.200 make more sense if that is 5200."""
    plain = list(map(unmarked, cells))
    pointed = [float(cell) for cell in plain if re.fullmatch(r"\d{1,3}\.\d{3}", cell, re.A)]
    largest = max((int(cell) for cell in plain if len(cell) < 10 and cell.isdecimal()), default=0)
    if not pointed or not 0 < largest < 1000:
        return False
    return vocabulary.mentions(heading, vocabulary.COUNTED) or largest > 20 * min(pointed)
