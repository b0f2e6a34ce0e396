"""What the tests of workbooks share."""

import pytest
from cli_support import evencut

from evencut.reading.number_format import is_number
from evencut.reading.source import WantedSheet
from evencut.reading.workbooks.book import workbook_grid

HEAD = ["name", "votes"]
every_format = pytest.mark.parametrize("name", ["in.xlsx", "in.ods", "in.xls", "in.xlsb"])


def grid_of(path, is_value=is_number, **more):
    return workbook_grid(path.read_bytes(), "in", WantedSheet(None, "sheet"), is_value, **more)


def apportion(path, *more):
    return evencut("apportion", path, "--seats", 10, "--format", "csv", *more)


def seats(path, *more):
    return [int(row["seats"]) for row in apportion(path, *more).csv()]
