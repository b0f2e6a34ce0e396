"""One sheet of an xlsx, xlsb, xls or ods workbook to a grid."""

from __future__ import annotations

import io

from evencut.errors import InputError
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid
from evencut.reading.source import IsValue, WantedSheet
from evencut.reading.workbooks.archive import Archive
from evencut.reading.workbooks.ods import scan_ods
from evencut.reading.workbooks.scan import UNCALCULATED, SheetScan
from evencut.reading.workbooks.sheet import sheet_grid
from evencut.reading.workbooks.xls import scan_xls
from evencut.reading.workbooks.xlsb import scan_xlsb
from evencut.reading.workbooks.xlsx import scan_xlsx
from evencut.text import listing, quote


def workbook_grid(
    data: bytes, label: str, sheet: WantedSheet, is_value: IsValue, *, wide: bool = False
) -> Grid:
    """The sheet that is named, or else the only one with numbers.

    In a ``wide`` table, the numbers of all columns are read together.
    """
    try:
        grids = _read_sheets(data, label, sheet, is_value, wide)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as fault:  # a panic in Calamine's Rust is no Exception
        raise InputError(
            f"cannot be read as a workbook ({quote(str(fault))})",
            "if it opens elsewhere, save it again as xlsx without a password",
            place=label,
        ) from None
    filled = [name for name, grid in grids.items() if grid.rows]
    valued = [name for name in filled if _has_numbers(grids[name], is_value)]
    if len(valued) > 1:
        raise sheet.ask(label, f"has numbers on several sheets, {_listed(valued)}", valued)
    if not filled:
        return Grid(label, [], [])
    grid = grids[(valued or filled)[0]]
    chosen = [f"{grid.label}: no other sheet has numbers"] if len(filled) > 1 else []
    return grid._replace(notes=[*chosen, *grid.notes])


def _read_sheets(
    data: bytes, label: str, sheet: WantedSheet, is_value: IsValue, wide: bool
) -> dict[str, Grid]:
    """The sheet that is named, or else those that are visible."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    scans = _scan(data, label)
    for scan in scans:
        scan.check_size(label)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    scan_of = _by_name(scans, book.sheet_names)
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [s.name for s in sheets]
    if sheet.name is None:
        wanted = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    else:
        wanted = [_find_sheet(names, sheet, label)]
    grids = {}
    for name in dict.fromkeys(wanted):
        place = f"{label}, sheet {quote(name)}" if len(names) > 1 else label
        scan = scan_of[name]
        grids[name] = sheet_grid(book.get_sheet_by_name(name), scan, place, is_value, wide)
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


def _find_sheet(names: list[str], sheet: WantedSheet, label: str) -> str:
    wanted = sheet.name or ""
    if wanted in names:
        return wanted
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    numbered = [name for n, name in enumerate(names, 1) if str(n) == wanted]
    if not alike + numbered:
        raise sheet.refused(f"{label} has only {_listed(names)}", "give one of those", names)
    return (alike + numbered)[0]
