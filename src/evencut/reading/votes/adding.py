"""Before rows are added up: which of their places are totals, and whether they add up at all."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.inputs.sums import as_wholes
from evencut.messages import Doubt, Message, Option
from evencut.reading.detect.roles import holds_kinds
from evencut.reading.table.groups import Codes, Groups, groups_by
from evencut.reading.table.headings import column_spelling, sample_cells
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.totals.judge import entries_among
from evencut.reading.totals.lines import SHORT
from evencut.reading.totals.neighbours import has_large_sum
from evencut.reading.totals.rows import RowGroups, has_totals
from evencut.text import listing, plural, quote


def counted_places(
    table: InputTable, name: int, value: int, values: NDArray[Any], names: Groups
) -> Mask:
    """The rows of a long table, less those of a town or a nation that adds up other places."""
    everything = np.ones(len(table), bool)
    if not has_totals(table, name) or len(names.firsts) == len(table):
        return everything
    own = np.flatnonzero(names.codes == names.codes[np.argmax(values)])
    if len(own) > SHORT and not _may_hold_totals(table, own, values[own]):
        return everything
    others = (j for j in range(table.width) if j not in (name, value))
    codes = {j: found for j in others if _tells_places(found := table.name_codes(j), own, j, table)}
    if not codes:
        return everything
    places = groups_by(list(codes.values()))
    firsts = places.first_rows(table)
    label = label_column(firsts, list(codes))
    figures = places.sums_across(names, values)
    lines = RowGroups(firsts, label, [name, value], figures, table, places.codes)
    lines.may_be_turnout = False
    return entries_among(lines, table.notes, is_filtered=table.is_filtered).take(places.codes)


def _may_hold_totals(table: InputTable, rows: Codes, values: NDArray[Any]) -> bool:
    """A quick look at the strongest party alone, whose largest figure would be a total."""
    cells = table.row(int(rows[np.argmax(values)]))
    if any(not cell or vocabulary.total_kind(cell) for cell in cells):
        return True
    scaled = as_wholes(np.abs(values))
    return scaled is not None and has_large_sum(scaled[0], 1)


def _tells_places(codes: Codes, own: Codes, column: int, table: InputTable) -> bool:
    """A place differs between one party's rows, and other parties have it too. A share does not."""
    is_own = np.zeros(int(codes.max()) + 1, bool)
    is_own[codes[own]] = True
    shared = int(np.count_nonzero(is_own.take(codes))) - len(own)
    needed = 0.9 if column in table.value_columns else 0.5
    return int(is_own.sum()) > 1 and shared >= needed * (len(codes) - len(own))


def label_column(table: InputTable, columns: Sequence[int]) -> int:
    """The column that names the rows best: with a total among them, or in words that differ."""

    def merits(column: int) -> tuple[bool, bool, int]:
        cells, rows = table.cells(column), range(len(table))
        ends = {cells[i] for i in (*rows[:100], *rows[-100:])}
        has_total = any(map(vocabulary.total_kind, filter(vocabulary.may_be_total, ends)))
        return has_total, column not in table.value_columns, len(ends)

    return max(columns, key=merits)


def note_sum(table: InputTable, taken: Collection[int | None], into: str) -> None:
    """Say how many rows were added up, and warn where they seem to be different counts."""
    added = f" added up {plural(len(table), 'row')} into {into}"
    table.notes.append(Message(f"{table.label}: ", Option("sum"), added))
    for j in (j for j in range(table.width) if j not in taken and sample_cells(table, j)):
        if holds_kinds(table, j) and len(kinds := table.distinct(j)[0]) > 1:
            heading = column_spelling(table, j)
            shown = listing([quote(kind) for kind in kinds[:1000]], 3)
            differ = f"{table.label}: the rows that were added up differ in {heading} ({shown}); "
            pick = Option("where", f"{heading}={kinds[0]}")
            table.notes.append(Doubt(differ, pick, " counts only one of these"))
