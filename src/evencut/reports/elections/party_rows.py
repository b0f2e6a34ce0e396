"""One list of parties as rows of a table that holds many such lists."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from evencut.engine.quotients import total
from evencut.inputs.weights import Counts, Weights
from evencut.reports.names import short_names
from evencut.reports.seats.text import number, percent
from evencut.text import plural

BELOW = "below the threshold"
_MOST_LISTED = 12  # in a longer list, the small parties with no seat are counted as one
_NAME_WIDTH = 40


def party_rows(
    title: str,
    votes: Weights,
    seats: Counts,
    extra: Sequence[Sequence[str]] = (),
    keep: Sequence[int] = (),
) -> Iterator[list[str]]:
    """Name, votes, share, seats and any ``extra`` cells. Only the first row bears the title."""
    names, values, whole, always = votes.labels.keys, votes.exact(), total(votes), set(keep)
    shown = [
        i
        for i, value in enumerate(values)
        if len(values) <= _MOST_LISTED or seats[i] or i in always or 50 * value >= whole
    ]
    for place, i in enumerate(shown):
        cells = [number(values[i]), percent(values[i], whole), str(seats[i])]
        yield ["" if place else title, str(names[i]), *cells, *(extra[i] if extra else ())]
    if len(shown) < len(values):
        rest = whole - sum(values[i] for i in shown)
        name = f"({plural(len(values) - len(shown), 'other')})"
        yield ["" if shown else title, name, number(rest), percent(rest, whole), "0"]


def fitted(rows: list[list[str]], width: int, parties: Sequence[Hashable]) -> list[list[str]]:
    """Rows of equal length, with long names cut."""
    full = [str(party) for party in parties]
    short = dict(zip(full, short_names(full, _NAME_WIDTH), strict=True))
    grid = [row + [""] * (width - len(row)) for row in rows]
    return [[row[0], short.get(row[1], row[1]), *row[2:]] for row in grid]
