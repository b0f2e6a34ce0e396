"""One sheet of an xlsx, xlsb, xls or ods workbook: its values and its scan, joined into a grid."""

from __future__ import annotations

import inspect
import io
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, TypeAlias

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.reading.formats.grid import (
    SAMPLE_ROWS,
    Grid,
    Merge,
    StoredNumber,
    cell_at,
    make_grid,
    row_spans,
)
from evencut.reading.number_format import is_number
from evencut.reading.source import IsValue, Request
from evencut.reading.workbooks.ods import scan_ods
from evencut.reading.workbooks.scan import (
    UNCALCULATED,
    Archive,
    Position,
    SheetScan,
    Span,
    Suffix,
    positions,
)
from evencut.reading.workbooks.xls import scan_xls
from evencut.reading.workbooks.xlsb import scan_xlsb
from evencut.reading.workbooks.xlsx import scan_xlsx
from evencut.text import listing, plural, quote

Rows: TypeAlias = dict[int, list[str]]  # by their numbers, which rise


def workbook_grid(data: bytes, request: Request) -> Grid:
    """The sheet that is named, or else the only one with numbers."""
    try:
        grids = _read_sheets(data, request)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as fault:  # a panic in Calamine's Rust is no Exception
        raise InputError(
            f"cannot be read as a workbook ({quote(str(fault))})",
            "if it opens elsewhere, save it again as xlsx without a password",
            place=request.label,
        ) from None
    filled = [name for name, grid in grids.items() if grid.rows]
    valued = [name for name in filled if _has_numbers(grids[name], request.is_value)]
    if len(valued) > 1:
        raise request.which_sheet(f"has numbers on several sheets, {_listed(valued)}", valued)
    if not filled:
        return Grid(request.label, [], [])
    grid = grids[(valued or filled)[0]]
    chosen = [f"{grid.label}: no other sheet has numbers"] if len(filled) > 1 else []
    return grid._replace(notes=[*chosen, *grid.notes])


def _read_sheets(data: bytes, request: Request) -> dict[str, Grid]:
    """The sheet that is named, or else those that are visible."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    label = request.label
    scans = _scan(data, label)
    for scan in scans:
        scan.check_size(label)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    scan_of = _by_name(scans, book.sheet_names)
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [s.name for s in sheets]
    if request.options.sheet is None:
        wanted = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    else:
        wanted = [_find_sheet(names, request.options.sheet, request)]
    # The scans have the merges. Calamine wants to be told so from 0.12, which needs Python 3.11.
    asks = "load_merged_cells" in inspect.signature(book.get_sheet_by_name).parameters
    grids = {}
    for name in dict.fromkeys(wanted):
        place = f"{label}, sheet {quote(name)}" if len(names) > 1 else label
        values = book.get_sheet_by_name(name, **({"load_merged_cells": False} if asks else {}))
        grids[name] = sheet_grid(values, scan_of[name], place, request)
    return grids


def _scan(data: bytes, label: str) -> list[SheetScan]:
    if not data.startswith(b"PK"):
        return scan_xls(data)
    archive = Archive(data, label)
    if book := archive.main_part():
        return scan_xlsb(archive, book) if book.endswith(".bin") else scan_xlsx(archive, book)
    return scan_ods(archive, label)


def _by_name(scans: list[SheetScan], names: list[str]) -> dict[str, SheetScan]:
    """The scans under Calamine's names, which differ where a file has an old code page."""
    by_name = {scan.name: scan for scan in scans}
    return by_name if by_name.keys() >= set(names) else dict(zip(names, scans, strict=True))


def _has_numbers(grid: Grid, is_value: IsValue) -> bool:
    """A formula that was never calculated may be a number too."""
    return any(UNCALCULATED in row or any(map(is_value, row)) for row in grid.rows[:SAMPLE_ROWS])


def _listed(names: list[str]) -> str:
    return listing([quote(name) for name in names], 20)


def _find_sheet(names: list[str], wanted: str, request: Request) -> str:
    if wanted in names:
        return wanted
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    numbered = [name for n, name in enumerate(names, 1) if str(n) == wanted]
    if not alike + numbered:
        raise request.no_such_sheet(f"has only {_listed(names)}", "give one of those", names)
    return (alike + numbered)[0]


def sheet_grid(sheet: Any, scan: SheetScan, label: str, request: Request) -> Grid:
    """The grid of a sheet that Calamine has read."""
    rows, spaces = _read_values(sheet)
    rows = _with_faults(rows, scan)
    merges = apart(clipped(scan.merges, *_size(rows)))
    for merge in merges:
        _empty_under(rows, merge)
    if request.is_value("1 m"):
        add_units(rows, scan)
    on_percentages = add_percent_signs(rows, scan, request.wide)
    notes = [on_percentages, *_hidden(rows, scan), *_doubts(rows, scan)]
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


def add_units(rows: Rows, scan: SheetScan) -> None:
    """Write each length with its unit."""
    for (row, column), suffix in _suffixes(rows, scan):
        if suffix.text != "%":
            rows[row][column] = StoredNumber(f"{rows[row][column]} {suffix.text}")


def add_percent_signs(rows: Rows, scan: SheetScan, wide: bool) -> str:
    """Write percentages as such, and say where they had to stay fractions.

    Among other numbers, 4.6% stays the 0.046 that the workbook calculates with.
    """
    shifts = {at: suffix.shift for at, suffix in _suffixes(rows, scan) if suffix.text == "%"}
    if not shifts:
        return ""
    mixed = _columns_with_other_numbers(rows, shifts, wide)
    if wide and mixed:
        mixed = {column for _, column in shifts}
    fractions = set()
    for (row, column), shift in shifts.items():
        if column not in mixed:
            rows[row][column] = StoredNumber(_shifted(rows[row][column], shift) + "%")
        elif shift and rows[row][column] != "0":
            fractions.add(column + 1)
    if not fractions:
        return ""
    columns = row_spans(sorted(fractions), "column")
    return f"the percentages in {columns} stand among other numbers, so 50% is read as 0.5"


def _suffixes(rows: Rows, scan: SheetScan) -> Iterator[tuple[Position, Suffix]]:
    """The numbers that are still bare, though their format gives them a suffix."""
    for (row, column), style in scan.styles.items():
        cell = cell_at(rows.get(row, ()), column)
        if style.number_format and type(cell) is StoredNumber and cell[-1].isdigit():
            suffix = style.number_format.suffix(float(cell))
            if suffix.text:
                yield (row, column), suffix


def _columns_with_other_numbers(rows: Rows, shifts: dict[Position, int], wide: bool) -> set[int]:
    """Zeros do not count, nor do the years that head the percentages."""
    first_rows: dict[int, int] = {}
    for row, column in shifts:
        first_rows[column] = min(row, first_rows.get(column, row))
    top, mixed = min(first_rows.values()), set()
    for row, cells in rows.items():
        for column, cell in enumerate(cells):
            if column in mixed or (row, column) in shifts or not (wide or column in first_rows):
                continue
            is_heading = row < first_rows.get(column, top) and vocabulary.is_year(cell)
            if cell.strip("0.,") and "%" not in cell and not is_heading and is_number(cell):
                mixed.add(column)
    return mixed


def _shifted(number: str, places: int) -> str:
    """A number times a power of ten, which no float and no decimal context rounds.

    >>> _shifted("0.046", 2), _shifted("1e-05", 2), _shifted("1", 2)
    ('4.6', '0.001', '100')
    """
    digits, _, exponent = number.partition("e")
    return format(Decimal(f"{digits}e{int(exponent or 0) + places}"), "f")


def clipped(areas: Iterable[Merge], height: int, width: int) -> list[Merge]:
    """What lies within a sheet of this size, of the ranges that keep several cells there."""
    cut = (Merge(a.top, a.left, min(a.bottom, height), min(a.right, width - 1)) for a in areas)
    inside = (a for a in cut if 0 < a.top <= a.bottom and 0 <= a.left <= a.right)
    return [a for a in inside if (a.top, a.left) != (a.bottom, a.right)]


def apart(areas: Iterable[Merge]) -> list[Merge]:
    """The ranges in reading order, less those that overlap an earlier one.

    No spreadsheet lets them overlap, and without overlaps they cover each cell at most once.
    """
    taken_down_to: dict[int, int] = {}
    kept = []
    for area in sorted(areas):
        columns = range(area.left, area.right + 1)
        clash = next((j for j in columns if taken_down_to.get(j, 0) >= area.top), None)
        if clash is None:
            kept.append(area)
            taken_down_to.update(dict.fromkeys(columns, area.bottom))
        else:  # so that no cell is looked at twice
            taken_down_to.update(dict.fromkeys(range(area.left, clash), area.top))
    return kept


def covered(numbers: Iterable[int], spans: Iterable[Span]) -> list[int]:
    """Those of some rising numbers that lie in a span.

    >>> covered([1, 2, 5, 9], [(4, 10**9), (2, 2)])
    [2, 5, 9]
    """
    waiting, reach, found = sorted(spans, reverse=True), -1, []
    for number in numbers:
        while waiting and waiting[-1][0] <= number:
            reach = max(reach, waiting.pop()[1])
        if number <= reach:
            found.append(number)
    return found
