"""A sheet's values and its scan, joined into a grid."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from evencut.reading.formats.grid import Grid, Merge, StoredNumber, cell_at, make_grid, row_spans
from evencut.reading.source import IsValue
from evencut.reading.workbooks.ranges import apart, clipped, covered
from evencut.reading.workbooks.scan import UNCALCULATED, Position, SheetScan, positions
from evencut.reading.workbooks.suffixes import Rows, add_percent_signs, add_units
from evencut.text import plural


def sheet_grid(sheet: Any, scan: SheetScan, label: str, is_value: IsValue, wide: bool) -> Grid:
    """The grid of a sheet that Calamine has read."""
    rows, spaces = _read_values(sheet)
    rows = _with_faults(rows, scan)
    merges = apart(clipped(scan.merges, *_size(rows)))
    for merge in merges:
        _empty_under(rows, merge)
    if is_value("1 m"):
        add_units(rows, scan)
    notes = [add_percent_signs(rows, scan, wide), *_hidden(rows, scan), *_doubts(rows, scan)]
    depths = _depths(rows, scan, spaces)
    return make_grid(label, rows.items())._replace(
        notes=[f"{label}: {note}" for note in notes if note],
        merges=clipped(merges, *_size(rows)),
        indent=(lambda row, column, _: depths.get((row, column), 0)) if depths else None,
    )


def _read_values(sheet: Any) -> tuple[Rows, dict[Position, int]]:
    """The rows that hold anything, and how many spaces were trimmed from the start of a cell."""
    top, left = sheet.start or (0, 0)
    rows, spaces = {}, {}
    for number, values in enumerate(sheet.to_python(), top + 1):
        if values.count("") == len(values):
            continue
        cells = [""] * left
        for value in values:
            if type(value) is not str:
                cells.append(_cell(value))
                continue
            if value[:1].isspace():
                margin = value[: len(value) - len(value.lstrip())]
                spaces[number, len(cells)] = len(margin.rpartition("\n")[2])
            cells.append(value.strip())
        if _trimmed(cells):
            rows[number] = cells
    return rows, spaces


def _cell(value: object) -> str:
    if type(value) in (float, int):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, bool):
        return str(value).upper()
    return str(value).removesuffix(" 00:00:00")  # a date or time, which is no number


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _size(rows: Rows) -> tuple[int, int]:
    return max(rows, default=0), max(map(len, rows.values()), default=0)


def _with_faults(rows: Rows, scan: SheetScan) -> Rows:
    """The rows with a text for each error, and for each formula that was never calculated."""
    for area in apart(clipped(scan.doubtful_arrays, scan.height, scan.width)):
        for row, column in positions(area):
            if cell_at(rows.get(row, ()), column) in ("", "0"):
                scan.faults.setdefault((row, column), UNCALCULATED)
    for (row, column), text in scan.faults.items():
        cells = rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    return dict(sorted(rows.items())) if scan.faults else rows


def _empty_under(rows: Rows, merge: Merge) -> None:
    """A merge may keep the values that it covers, which nobody sees."""
    for number in range(merge.top, merge.bottom + 1):
        if cells := rows.get(number):
            under = slice(merge.left + (number == merge.top), merge.right + 1)
            cells[under] = [""] * len(cells[under])
            if not _trimmed(cells):
                del rows[number]


def _hidden(rows: Rows, scan: SheetScan) -> Iterator[str]:
    """Notes on the hidden rows and columns that hold something."""
    hidden = {"row": covered(rows, scan.hidden_rows)}
    if scan.hidden_columns:
        filled = {j for cells in rows.values() for j, cell in enumerate(cells) if cell}
        hidden["column"] = [j + 1 for j in covered(sorted(filled), scan.hidden_columns)]
    for unit, numbers in hidden.items():
        if numbers:
            verb = "are" if len(numbers) > 1 else "is"
            yield f"{row_spans(numbers, unit)} {verb} hidden, and {verb} read like the others"


def _doubts(rows: Rows, scan: SheetScan) -> Iterator[str]:
    """Notes on formulas that could go wrong without an error."""
    # Where it stands for a heading, a name or a whole column, a fault passes for text.
    if failed := [j + 1 for row, j in scan.faults if cell_at(rows.get(row, ()), j)]:
        cells = f"{plural(len(failed), 'cell')} of {row_spans(sorted(set(failed)), 'column')}"
        yield f"found an error or a formula that was never calculated in {cells}"
    # LibreOffice saves a writer's stand-in of 0 just as it saves a result.
    if scan.results == {False}:
        yield "every formula gives 0; if that is wrong, recalculate the workbook and save it"


def _depths(rows: Rows, scan: SheetScan, spaces: dict[Position, int]) -> dict[Position, int]:
    """How far each text is indented, by spaces and by its style together."""
    depths = dict(spaces)
    for position, style in scan.styles.items():
        if style.indent:
            depths[position] = depths.get(position, 0) + style.indent
    return {
        (row, column): depth
        for (row, column), depth in depths.items()
        if depth and (cell := cell_at(rows.get(row, ()), column)) and type(cell) is str
    }
