"""The types of evencut's arguments, for annotating your own code.

The protocols let a type checker accept pandas, Polars, Arrow, xarray and Dask objects without
any of them being installed.
"""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np

__all__ = [
    "Allied",
    "BlankVotes",
    "Colors",
    "ColumnChoice",
    "ColumnsChoice",
    "Conditions",
    "DecimalMark",
    "DistrictVotes",
    "Draws",
    "Exempt",
    "FilePath",
    "FrameLibrary",
    "FrameLike",
    "Groups",
    "Label",
    "Levelling",
    "Matrix",
    "Number",
    "Numbers",
    "PerCell",
    "PerDistrict",
    "PerEntry",
    "Readable",
    "RowsChoice",
    "SupportsArray",
    "SupportsRead",
    "TieRule",
]


class SupportsArray(Protocol):
    """An array or a Series of NumPy, pandas, Polars, Arrow, xarray or Dask."""

    def __array__(self) -> Any: ...


class FrameLike(Protocol):
    """A data frame of pandas, Polars or Dask, or an Arrow table."""

    @property
    def columns(self) -> Any: ...


class SupportsRead(Protocol):
    """An open file, in binary or in text mode."""

    def read(self) -> bytes | str: ...


Number: TypeAlias = int | float | str | Fraction | Decimal | np.integer[Any] | np.floating[Any]
"""One number. Text such as ``"7/3"`` is read exactly, and a float is the decimal it prints as."""

Label: TypeAlias = Hashable
"""The name of an entry: a mapping's key, or an item of a pandas index."""

Numbers: TypeAlias = Iterable[Number] | Mapping[Any, Number] | SupportsArray
"""A number for each entry. A mapping's keys and a pandas index are the entries' labels."""

_Row: TypeAlias = Iterable[Number | None] | Mapping[Any, Number | None] | SupportsArray

PerEntry: TypeAlias = Number | _Row
"""One value for all entries, or one for each. An entry that has None, or is left out, has none."""

Matrix: TypeAlias = Iterable[Numbers] | SupportsArray | FrameLike
"""Rows of numbers."""

PerCell: TypeAlias = PerEntry | Iterable[_Row] | FrameLike
"""One value for a whole matrix, one for each of its columns, or one for each of its cells."""

DistrictVotes: TypeAlias = (
    Mapping[Any, _Row]
    | Mapping[tuple[Any, Any], Number]
    | Iterable[_Row]
    | SupportsArray
    | FrameLike
)
"""Votes by district and party."""

PerDistrict: TypeAlias = Numbers | FrameLike
"""A number for each district, or a frame with the columns district, seats and perhaps blank."""

Groups: TypeAlias = Iterable[Label] | Mapping[Any, Label] | SupportsArray | FrameLike
"""Each row's group: one column, or a frame of several."""

Exempt: TypeAlias = Label | Iterable[Label] | Iterable[bool] | Mapping[Any, bool] | SupportsArray
"""Some of the entries: one label, several labels, or True or False for each entry."""

BlankVotes: TypeAlias = Number | Exempt
"""Votes that win nothing: a number of them, an entry's label, or several of either."""

Allied: TypeAlias = Iterable[Label | Iterable[Any]] | Mapping[Any, Any] | SupportsArray
"""Alliances: groups of labels, with or without names, or the name of each entry's alliance."""

Draws: TypeAlias = Iterable[Numbers | DistrictVotes] | SupportsArray | FrameLike
"""Many elections: draws by parties, or draws by districts by parties."""

Levelling: TypeAlias = Literal["each-district", "anywhere"]
"""Where levelling seats are placed."""

TieRule: TypeAlias = Literal["first", "largest", "random", "error"]
"""Who gets a seat to which several entries have equal claims."""

Colors: TypeAlias = Mapping[Any, str | None] | Sequence[str | None] | SupportsArray
"""Matplotlib colours, by label or one for each entry."""

FilePath: TypeAlias = str | os.PathLike[str]
"""The name of a file."""

Readable: TypeAlias = FilePath | bytes | bytearray | memoryview | SupportsRead
"""A file by its name, a file that is open, or a file's content."""

ColumnChoice: TypeAlias = str | int
"""A file's column, by its heading or by its position counted from 1."""

ColumnsChoice: TypeAlias = ColumnChoice | Iterable[ColumnChoice]
"""One column or several: a list, a range such as ``"3-9"``, or words of their headings."""

RowsChoice: TypeAlias = int | str | Iterable[int | str]
"""Rows of a file by their numbers, counted from 1: one, several, or a range such as ``"8-10"``."""

Conditions: TypeAlias = str | Iterable[str] | Mapping[Any, Any]
"""Rows of a file, as ``{"Year": 2024}``, or as ``"Year=2024"`` and ``"Party!=Others"``."""

DecimalMark: TypeAlias = Literal["point", "comma", ".", ","]
"""What parts a number's decimals from its whole."""

FrameLibrary: TypeAlias = Literal["pandas", "polars"]
"""The library whose data frame ``to_frame`` returns."""
