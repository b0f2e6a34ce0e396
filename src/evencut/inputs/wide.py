"""Columns of a wide frame that hold something other than one entry's numbers."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.containers import Frame, Values, is_empty
from evencut.inputs.numbers import to_exact
from evencut.text import quote

_ENOUGH_ROWS = 200


def is_saved_index(heading: Hashable) -> bool:
    """Whether this is what pandas or Polars calls an index that has become a column."""
    text = str(heading)
    return text in ("index", "level_0", "row_nr") or text.startswith(("Unnamed: ", "__index_level"))


def is_total(position: int, headings: Sequence[Hashable], columns: Sequence[Values]) -> bool:
    """Whether a column's heading and its numbers both say that it adds up other columns."""
    kind = _total_kind(headings[position])
    if kind == vocabulary.NO_TOTAL:
        return False
    numbers = np.array([[_rough(cell) for cell in column[:_ENOUGH_ROWS]] for column in columns])
    entries = [j for j, h in enumerate(headings) if _total_kind(h) <= vocabulary.MAYBE_TOTAL]
    own, others = numbers[position], numbers[[j for j in entries if j != position]]
    # A total may still include columns that have been dropped.
    if kind > vocabulary.MAYBE_TOTAL and (own >= others.sum(axis=0) * (1 - 1e-9)).all():
        return bool(others.any())
    runs = (numbers[:position][::-1], numbers[position + 1 :])
    sums = [total for run in runs for total in run.cumsum(axis=0)[1:]]
    sums += [others.sum(axis=0)] if len(others) > 1 else []
    return bool(own.any()) and any(np.allclose(own, total, rtol=1e-9, atol=0) for total in sums)


def sounds_like_total(heading: Hashable) -> bool:
    """Whether ``is_total`` could be true of a column with this heading."""
    return _total_kind(heading) != vocabulary.NO_TOTAL


def _total_kind(heading: Hashable) -> int:
    if isinstance(heading, tuple):  # as in a pivot table of several levels
        return max(map(_total_kind, heading), default=vocabulary.NO_TOTAL)
    if heading == "All":  # what pandas calls its margins
        return vocabulary.TOTAL
    is_likely = isinstance(heading, str) and vocabulary.may_be_total(heading)
    return vocabulary.total_kind(str(heading)) if is_likely else vocabulary.NO_TOTAL


def _rough(cell: object) -> float:
    try:
        return 0.0 if is_empty(cell) else float(to_exact(cell, "a cell"))
    except (InputError, OverflowError):
        return 0.0


def refuse_leftover_columns(frame: Frame, what: str) -> None:
    """Refuse a saved index or a total, which would otherwise get a share."""
    headings = list(frame.headings.keys)
    for position, heading in enumerate(headings):
        if is_saved_index(heading):
            kind = "numbers the rows"
        elif is_total(position, headings, frame.columns):
            kind = "is the sum of other columns"
        else:
            continue
        raise InputError(
            f"has the column {quote(heading)}, which {kind}",
            "drop it, or rename it if it is an entry",
            place=what,
        )
