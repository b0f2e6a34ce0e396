"""Columns of a wide frame that would win a share though they are no entries."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.containers import Values, is_empty
from evencut.inputs.headings import FACT_PARTS, describes_rows, is_saved_index
from evencut.inputs.judge import judge
from evencut.inputs.labels import FEW
from evencut.inputs.lines import Finding
from evencut.inputs.numbers import to_signed
from evencut.inputs.totals import NamedLines
from evencut.inputs.vocabulary import total_kind
from evencut.text import quote

_ENOUGH_ROWS = 200
_TELLING_WORDS = vocabulary.TOTAL_PARTS | FACT_PARTS


def holds_digits(cells: Values) -> bool:
    """Whether a column holds whole numbers as text."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind not in "OU":
        return False
    filled = (cell for cell in cells[:_ENOUGH_ROWS] if not is_empty(cell))
    are_digits = (isinstance(cell, str) and cell.isdecimal() for cell in filled)
    return next(are_digits, False) and all(are_digits)


def holds_labels(cells: Values) -> bool:
    """Whether a column has something in it, and no number."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "iuf":
        return False
    filled = (cell for cell in cells if not is_empty(cell))
    are_labels = (not _is_number(cell) for cell in filled)
    return next(are_labels, False) and all(are_labels)


@lru_cache(maxsize=1024)
def is_word(text: str) -> bool:
    """Whether text is no number."""
    return not _is_number(text)


def _is_number(cell: object) -> bool:
    try:
        to_signed(cell, "a cell")
    except InputError:
        return isinstance(cell, float | Decimal)
    return True


def has_leading_zeros(cells: Values) -> bool:
    """Whether a column holds codes such as 01, which no count is written as."""
    return holds_digits(cells) and any(
        isinstance(cell, str) and cell[:1] == "0" and cell[1:] for cell in cells[:_ENOUGH_ROWS]
    )


def holds_codes(position: int, columns: Sequence[Values]) -> bool:
    """Whether a column's digits have leading zeros, or are text where others are numbers."""
    if not holds_digits(columns[position]):
        return False
    firsts = (next((cell for cell in cells if not is_empty(cell)), "") for cells in columns)
    return has_leading_zeros(columns[position]) or not all(isinstance(c, str) for c in firsts)


def is_total(position: int, headings: Sequence[Hashable], columns: Sequence[Values]) -> bool:
    """Whether a column's heading and its numbers both say that it adds up other columns."""
    return bool(total_kind(headings[position])) and position in totals_among(headings, columns)


def totals_among(headings: Sequence[Hashable], columns: Sequence[Values]) -> list[int]:
    """The columns that are totals, or are meant as such."""
    findings = judge_columns(headings, columns) if any(map(total_kind, headings)) else []
    return [i for found in findings if found.is_left_out or found.is_fault for i in found.positions]


def judge_columns(headings: Sequence[Hashable], columns: Sequence[Values]) -> list[Finding]:
    """The findings on the first rows of columns that nobody has checked yet."""
    figures = np.array([_rough_column(cells[:_ENOUGH_ROWS]) for cells in columns])
    return judge(NamedLines(headings, figures, are_votes=False)) if figures.any() else []


def _rough_column(cells: Values) -> NDArray[np.float64]:
    is_machine = type(cells) is np.ndarray and cells.dtype.kind in "iuf"
    numbers = np.array(cells if is_machine else list(map(_rough, cells)), float)
    return np.where(np.abs(numbers) < 1e300, numbers, 0)


def _rough(cell: object) -> float:
    try:
        return 0.0 if is_empty(cell) else float(to_signed(cell, "a cell"))
    except (InputError, OverflowError):
        return 0.0


def refuse_leftover_columns(
    headings: Sequence[Hashable], columns: Sequence[Values], what: str
) -> None:
    """Refuse an index, a code or a total among the columns of entries."""
    if len(headings) > FEW and _say_nothing(headings) and not any(map(holds_digits, columns)):
        return
    totals = totals_among(headings, columns)
    for position, heading in enumerate(headings):
        fix = "drop it, or rename it if it is an entry"
        if is_saved_index(heading):
            doubt = "is headed like a saved index"
        elif describes_rows(heading):
            doubt = "seems to describe the rows"
        elif holds_codes(position, columns):
            doubt, fix = "holds codes as text", "drop it, or convert it to numbers"
        elif position in totals:
            doubt = "seems to be a total of other columns"
        else:
            continue
        raise InputError(f"has the column {quote(heading)}, which {doubt}", fix, place=what)


def _say_nothing(headings: Sequence[Any]) -> bool:
    """Whether no heading can be refused, which spares thousands of columns the rules."""
    are_words = set(map(type, headings)) == {str} and "" not in headings
    return are_words and _TELLING_WORDS.isdisjoint(vocabulary.words_in(headings))
