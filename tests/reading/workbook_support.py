"""What the tests of workbooks share."""

import pytest
from cli_support import evencut

from evencut.reading.number_format import is_number
from evencut.reading.source import ReadOptions, Request, Source
from evencut.reading.workbooks.book import workbook_grid

HEAD = ["name", "votes"]
every_format = pytest.mark.parametrize("name", ["in.xlsx", "in.ods", "in.xls", "in.xlsb"])


def grid_of(path, is_value=is_number, **more):
    request = Request(Source(name="in"), ReadOptions(), is_value, **more)
    return workbook_grid(path.read_bytes(), request)


def apportion(path, *more):
    return evencut("apportion", path, "--seats", 10, "--format", "csv", *more)


def seats(path, *more):
    return [int(row["seats"]) for row in apportion(path, *more).csv()]
