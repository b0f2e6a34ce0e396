"""Percentages, which meet a threshold as they are written even where some are not listed."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import Exact
from evencut.messages import Message, Option
from evencut.reading.table.input_table import InputTable
from evencut.text import rounded

_SIGNS = {"%": 100, "‰": 1000}


def whole_of(table: InputTable, columns: Sequence[int], total: Exact) -> int | None:
    """What the values are shares of, if they are; ``total`` is their largest sum in a district."""
    signs = "".join(cell for j in columns[:40] for cell in table.cells(j)[:5])
    whole = next((per for sign, per in _SIGNS.items() if sign in signs), None)
    headings = [table.heading(j) for j in columns]
    is_percent = all(map(vocabulary.is_percent, headings))
    if whole is None and (is_percent or all(map(_says_share, headings))):
        # `Shares` may be a company's, so the sum must agree with the heading.
        fitting = (n for n in (1, 100) if (is_percent or n < 2 * total) and 100 * total <= 102 * n)
        whole = next(fitting, 100 if is_percent and table.options.sum else None)
    if whole and table.options.sum and 100 * total > 105 * whole:
        raise InputError(
            f"has percentages that add up to {rounded(total)}, since each place has its own",
            Message("choose the counts of votes with ", Option("value")),
            place=table.label,
        )
    if whole and not 999 * whole < 1000 * total < 1001 * whole:
        table.notes.append(
            f"{table.label}: the shares add up to {rounded(total)} of {whole}; "
            "each meets a threshold as it is written"
        )
    return whole


def _says_share(heading: str) -> bool:
    return vocabulary.mentions(heading, vocabulary.SHARES - {"shares"})
