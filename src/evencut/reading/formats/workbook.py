"""One sheet of an xlsx, xls or ods workbook to rows."""

from __future__ import annotations

import io
from typing import Any

from evencut.errors import InputError
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, StoredNumber, make_grid
from evencut.reading.formats.workbook_scan import ErrorCells, scan_workbook
from evencut.reading.source import IsValue, WantedSheet
from evencut.text import listing, quote


def workbook_grid(data: bytes, label: str, sheet: WantedSheet, is_value: IsValue) -> Grid:
    """The sheet that is named, or else the only one with numbers."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        error_cells = scan_workbook(data, label)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        names = [s.name for s in sheets]
        if sheet.name is None:
            wanted = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
        else:
            wanted = [_find_sheet(names, sheet, label)]
        grids = {
            name: _sheet_grid(
                book, name, f"{label}, sheet {quote(name)}" if names[1:] else label, error_cells
            )
            for name in wanted
        }
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as fault:  # a panic in Calamine's Rust is no Exception
        raise InputError(
            f"cannot be read as a workbook ({quote(str(fault))})",
            "if it opens elsewhere, save it again without a password",
            place=label,
        ) from None
    filled = [name for name, grid in grids.items() if grid.rows]
    valued = [
        n for n in filled if any(any(map(is_value, row)) for row in grids[n].rows[:SAMPLE_ROWS])
    ]
    if len(valued) > 1:
        raise sheet.ask(label, f"has numbers on several sheets, {_listed(valued)}", valued)
    if not filled:
        return Grid(label, [], [])
    grid = grids[(valued or filled)[0]]
    return grid._replace(notes=[f"{grid.label}: no other sheet has numbers"] * (len(filled) > 1))


def _listed(names: list[str]) -> str:
    return listing([quote(name) for name in names], 20)


def _find_sheet(names: list[str], sheet: WantedSheet, label: str) -> str:
    wanted = sheet.name or ""
    if wanted in names:
        return wanted
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    numbered = [name for n, name in enumerate(names, 1) if str(n) == wanted]
    if not alike + numbered:
        raise sheet.refused(f"{label} has only {_listed(names)}", "give one of those", names)
    return (alike + numbered)[0]


def _sheet_grid(book: Any, name: str, label: str, error_cells: dict[str, ErrorCells]) -> Grid:
    sheet = book.get_sheet_by_name(name)
    top, left = sheet.start or (0, 0)
    rows: dict[int, list[str]] = {}
    for number, values in enumerate(sheet.to_python(), top + 1):
        if values.count("") < len(values):
            cells = [""] * left + [_cell(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            rows[number] = cells
    for (number, column), text in error_cells.get(name, {}).items():
        cells = rows.setdefault(number, [])
        cells += [""] * (column - len(cells))
        cells[column - 1] = text
    return make_grid(label, sorted(rows.items()))


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return StoredNumber(repr(value).removesuffix(".0"))
    return str(value).removesuffix(" 00:00:00")  # a date or time, which is no number
