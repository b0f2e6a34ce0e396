"""Checks on the rows of a body: totals to leave out, and cells that are empty or repeated."""

from __future__ import annotations

import shlex
from collections.abc import Hashable, Iterable, Sequence

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.reading.body import Body
from evencut.reading.columns import command_with, spelt
from evencut.reading.grid import cell_at
from evencut.reading.totals import Labelled, find_labels
from evencut.text import listing, quote


def without(body: Body, column: int, text: str) -> str:
    """The flag that leaves out the rows with this text."""
    return "--where " + shlex.quote(f"{spelt(body, column)}!={text}")


def total_rows(body: Body, name: int | None, values: Sequence[int]) -> dict[int, Labelled]:
    """The rows labelled as totals. Those with no figure at all are left out at once."""
    if body.how.keep_totals or body.source.typed or (name is None and body.width == 1):
        return {}
    labelled = _labelled(body, name, values)
    empty = [
        i
        for i, row in labelled.items()
        if row.kind > words.MAYBE_TOTAL and not any(cell_at(body.row(i), j) for j in values)
    ]
    if not empty:
        return labelled
    body.notes += [
        f"{labelled[i].place} ({quote(labelled[i].label)}) is a total: left out" for i in empty
    ]
    body.drop(empty)
    return _labelled(body, name, values)


def _labelled(body: Body, name: int | None, values: Sequence[int]) -> dict[int, Labelled]:
    column = next((j for j in range(body.width) if j not in values), 0) if name is None else name
    cells = body.cells(column)
    unusual = [(i, cells[i]) for i in body.unusual(column)]
    found = find_labels(unusual, lambda i, text: (body.row_place(i), without(body, column, text)))
    unnamed = [i for i, cell in unusual if not cell]
    for i in unnamed:
        # The label may stand in another column, or a sum may have none.
        texts = [cell for cell in body.row(i) if cell and words.may_be_total(cell)]
        kind, label = max(((words.total_kind(text), text) for text in texts), default=(0, ""))
        if kind or (name is not None and 2 * len(unnamed) < len(body)):
            way_out = without(body, column, "")
            found[i] = Labelled(
                label if kind else "", kind or words.MAYBE_TOTAL, body.row_place(i), way_out
            )
    return dict(sorted(found.items()))


def check_filled(body: Body, column: int, what: str, rows: Iterable[int] | None = None) -> None:
    """Refuse the first empty cell of a column."""
    cells = body.cells(column)
    for position in body.unusual(column) if rows is None else rows:
        if not cells[position]:
            raise empty_cell(body, position, column, what)


def empty_cell(body: Body, position: int, column: int, what: str) -> InputError:
    """The error for a cell that must not be empty."""
    fix = "" if body.source.typed else f", or leave such rows out with {without(body, column, '')}"
    return InputError(f"{body.place(position, column)} is empty: give {what}{fix}")


def check_unique(body: Body, keys: Iterable[tuple[int, Hashable]], name: int, value: int) -> None:
    """Refuse two rows with one key, and show the columns that tell them apart."""
    seen: dict[Hashable, int] = {}
    for position, key in keys:
        if seen.setdefault(key, position) != position:
            raise _repeated(body, seen[key], position, name, value)


def _repeated(body: Body, first: int, second: int, name: int, value: int) -> InputError:
    a, b = body.row(first), body.row(second)
    problem = (
        f"{body.place(second, name)} repeats the name {quote(body.name_of(b[name]))} "
        f"of {'argument' if body.source.typed else body.unit} {body.numbers[first]}"
    )
    if body.source.typed:
        return InputError(f"{problem}: give each name once")
    differing = [j for j in range(body.width) if j != value and cell_at(a, j) != cell_at(b, j)]
    # Columns that sort rows into kinds have few different cells.
    kinds = {j: len({cell_at(row, j) for row in body.sample}) for j in differing if j != name}
    if not kinds:
        return InputError(f"{problem}: give each name one row, or pick rows with --where COL=VALUE")
    column = min(kinds, key=lambda j: (not (cell_at(a, j) and cell_at(b, j)), kinds[j], j))
    lines = [
        f"{problem}; the rows differ in {listing([spelt(body, j) for j in kinds], 4)}.",
        "Pick the rows with --where, as in:",
        f"  {command_with(body, '--where', f'{spelt(body, column)}={cell_at(a, column)}')}",
    ]
    if words.bare(body.heading(column)) in words.DISTRICTS:
        lines.append("To apportion every district, give their seats with --districts FILE.")
    return InputError("\n".join(lines))
