"""A header with one cell fewer than every row of data: which column lacks its heading?"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from evencut.inputs import vocabulary
from evencut.messages import Doubt
from evencut.reading.detect.sample import GridSample

_NUMBER_HEADINGS = vocabulary.VOTES | vocabulary.LENGTHS | vocabulary.QUANTITIES | vocabulary.SEATS


def completed(
    sample: GridSample,
    headings: list[list[str]],
    data: Sequence[list[str]],
    numeric: Collection[int],
    notes: list[str],
) -> list[list[str]]:
    """The headings with an empty one in front or at the end, if the cells show where."""
    width, grid = len(headings) + 1, sample.grid
    is_short = headings and {len(row) for row in data} == {width} and any(row[-1] for row in data)
    if not is_short or grid.separator in (None, "", " "):
        return headings
    texts = [vocabulary.bare(" ".join(parts)) for parts in headings]
    lead = _fit(texts, numeric, 1) - _fit(texts, numeric, 0)
    # R leaves out the heading of the names, and says nothing else of them.
    is_first = lead > 0 or (lead == 0 and 0 not in numeric and 1 in numeric)
    is_trusted = sample.wide or sample.is_value_named or (is_first and lead > 0)
    if grid.separator == "," and _may_be_torn(data, numeric, is_trusted, texts, is_first):
        return headings
    side = "first" if is_first else "last"
    notes.append(
        Doubt(f"{grid.label}: the header is one cell short, so the {side} column has no heading")
    )
    return [[], *headings] if is_first else [*headings, []]


def _fit(texts: list[str], numeric: Collection[int], shift: int) -> int:
    """How many more known headings stand above their own kind of cell than above the other."""
    fits = [
        (j in numeric) == (text in _NUMBER_HEADINGS)
        for j, text in enumerate(texts, shift)
        if text in vocabulary.HEADINGS
    ]
    return 2 * sum(fits) - len(fits)


def _may_be_torn(
    data: Sequence[list[str]],
    numeric: Collection[int],
    is_trusted: bool,
    texts: list[str],
    is_first: bool,
) -> bool:
    """Whether the extra cell may be the end of a number with a comma, as in `A,1,234`."""
    pairs = [j for j in numeric if j + 1 in numeric]
    says_numbers = any(text in _NUMBER_HEADINGS for text in texts)
    if is_trusted and not (says_numbers and not is_first):
        return False

    def is_like(pattern: str, column: int) -> bool:
        return all(re.fullmatch(pattern, f"{row[column]},{row[column + 1]}") for row in data)

    if any(is_like(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?\D*", j) for j in pairs):
        return True
    # Where only one number has a heading, its decimals may have become the next column.
    return not is_trusted and len(numeric) == 2 and any(is_like(r"\d+,\d+\D*", j) for j in pairs)
