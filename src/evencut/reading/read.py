"""The one reader behind every command.

Each function takes a ``Source`` (a file, standard input or typed values) and ``ReadOptions``, and
returns exact numbers with ``notes`` on whatever was assumed or left out:

- ``read_entries``: names and numbers, and other columns on request
- ``read_lengths``: sticks, as numbers or as text for the tape's parser, with quantities
- ``read_district_votes``: votes by district, long or wide
- ``read_district_seats``: each district's seats and blank ballots
- ``read_valuations``: a row of numbers for each person

Each starts with ``load.load_table``, which turns bytes into a grid of text (``formats``) and finds
the table within the grid (``detect.layout``). It then picks the rows (``table.where``) and the
columns (``detect.columns``), reads the numbers (``detect.number_format``) and leaves out the
totals (``detect.totals``).

>>> read_entries(Source(typed=["Red=1,200.5", "Blue=300"]), ReadOptions()).weights.exact()
[Fraction(2401, 2), 300]
"""

from evencut.reading.detect.number_format import COMMA, parse_mark
from evencut.reading.district_seats import SeatsByDistrict, read_district_seats
from evencut.reading.district_votes import DistrictEntries, read_district_votes
from evencut.reading.entry_list import Entries, read_entries
from evencut.reading.lengths import LengthList, read_lengths
from evencut.reading.source import ReadOptions, Source
from evencut.reading.valuations import ValuationTable, read_valuations

__all__ = [
    "COMMA",
    "DistrictEntries",
    "Entries",
    "LengthList",
    "ReadOptions",
    "SeatsByDistrict",
    "Source",
    "ValuationTable",
    "parse_mark",
    "read_district_seats",
    "read_district_votes",
    "read_entries",
    "read_lengths",
    "read_valuations",
]
