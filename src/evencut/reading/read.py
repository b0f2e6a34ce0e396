"""The one reader behind every command.

Each function takes a ``Source`` (a file, standard input or typed values) and a ``Reading`` (the
flags), and returns exact numbers with ``notes`` on whatever was assumed or left out:

- ``read_entries``: names and numbers, and other columns on request
- ``read_lengths``: sticks, as numbers or as text for the tape's parser, with quantities
- ``read_votes``: votes by district, long or wide
- ``read_districts``: each district's seats and blank ballots
- ``read_matrix``: a row of numbers for each name

The steps: bytes to a grid of text (``sources``), the table within the grid (``layout``), the
columns and rows that are meant (``columns``), numbers (``figures``), less totals (``totals``).

>>> read_entries(Source(typed=["Red=1,200.5", "Blue=300"]), Reading()).weights.exact()
[Fraction(2401, 2), 300]
"""

from evencut.reading.districts import Districts, read_districts, read_votes
from evencut.reading.entries import Entries, read_entries
from evencut.reading.grid import Reading, Source
from evencut.reading.lengths import Lengths, read_lengths
from evencut.reading.wide import Matrix, read_matrix

__all__ = [
    "Districts",
    "Entries",
    "Lengths",
    "Matrix",
    "Reading",
    "Source",
    "read_districts",
    "read_entries",
    "read_lengths",
    "read_matrix",
    "read_votes",
]
