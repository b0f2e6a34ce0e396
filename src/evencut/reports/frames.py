"""A report's columns as a pandas or Polars data frame."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import ModuleType
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from evencut.errors import MissingExtraError, bad_value
from evencut.inputs.labels import IndexNames, Labels
from evencut.inputs.likeness import is_machine_array
from evencut.inputs.numbers import MAX_COUNT, nearest_float, simplest
from evencut.messages import Option
from evencut.typing import FrameLibrary

_LIBRARIES = get_args(FrameLibrary)
_FEW = 10  # rows, which Polars reads sooner than it gathers them


@dataclass(frozen=True)
class Coded:
    """A column as its distinct cells and which each row has, so that each is converted once."""

    cells: Sequence[Any]
    which: NDArray[np.intp]

    def __iter__(self) -> Iterator[Any]:
        return map(self.cells.__getitem__, self.which.tolist())


def make_frame(
    columns: Mapping[Any, Iterable[Any]], rows: Labels | None, library: str | None
) -> Any:
    """A new frame, of the first library that is installed unless one is named."""
    module = frame_library(library)
    if module.__name__ == "polars":
        return module.DataFrame([_for_polars(module, str(name), c) for name, c in columns.items()])
    frame = module.DataFrame({name: _for_pandas(module, c) for name, c in columns.items()})
    if (index := _index_of(rows)) is not None:
        # A level with a column's name would make that name ambiguous to pandas.
        frame.index = index.set_names([None if name in columns else name for name in index.names])
    return frame


def make_matrix_frame(
    values: NDArray[Any], rows: Labels, columns: Labels, library: str | None
) -> Any:
    """A new frame in the shape of a matrix, with its labels. Polars has none for rows."""
    module, headings = frame_library(library), list(columns.keys)
    if module.__name__ == "polars":
        return module.DataFrame(values.copy(), [str(name) for name in headings], orient="row")
    index = _index_of(columns)
    return module.DataFrame(values.copy(), _index_of(rows), headings if index is None else index)


def _index_of(labels: Labels | None) -> Any:
    names = None if labels is None else labels.names
    return names.index_object.copy() if isinstance(names, IndexNames) else None


def frame_library(library: str | None) -> ModuleType:
    """The library of that name, or the first that is installed."""
    if library is not None and library not in _LIBRARIES:
        raise bad_value(Option("library"), library, "give 'pandas' or 'polars'", _LIBRARIES)
    wanted = _LIBRARIES if library is None else (library,)
    for name in wanted:
        try:
            return importlib.import_module(name)
        except ImportError:
            continue
    raise MissingExtraError(
        f"a data frame needs {' or '.join(wanted)}", f"run `pip install {wanted[0]}`"
    )


def _cells(column: Iterable[Any]) -> list[Any]:
    cells = list(column)
    # Asking each cell whether it is a Fraction is slow, and most columns hold none.
    if not any(issubclass(kind, Fraction) for kind in set(map(type, cells))):
        return cells
    return [simplest(cell) if isinstance(cell, Fraction) else cell for cell in cells]


def _are_wholes(cells: list[Any]) -> bool:
    return all(cell is None or (type(cell) is int and abs(cell) <= MAX_COUNT) for cell in cells)


def _for_pandas(pandas: Any, column: Iterable[Any]) -> Any:
    if is_machine_array(column):
        return np.array(column)
    if isinstance(column, Coded):
        return _for_pandas(pandas, column.cells).to_numpy()[column.which]
    if isinstance(column, IndexNames):
        return column.index_object.to_flat_index().to_series().reset_index(drop=True)
    cells = _cells(column)
    # Beside a gap, pandas would turn whole numbers into floats.
    return pandas.Series(cells, dtype="Int64" if _are_wholes(cells) and None in cells else None)


def _for_polars(polars: Any, name: str, column: Iterable[Any]) -> Any:
    if is_machine_array(column):
        return polars.Series(name, np.array(column))
    if isinstance(column, Coded) and len(column.which) > _FEW:
        return _for_polars(polars, name, column.cells)[column.which]
    cells = _cells(column)
    kinds = {type(cell) for cell in cells if cell is not None}
    if _are_wholes(cells):
        return polars.Series(name, cells, polars.Int64)
    if kinds <= {int, float, Fraction}:
        return polars.Series(name, [None if c is None else nearest_float(c) for c in cells])
    if len(kinds) > 1 or next(iter(kinds)).__module__ not in ("datetime", "decimal"):
        # A column of Polars has one type, which labels need not share or be.
        cells = [c if c is None or kinds == {bool} else str(c) for c in cells]
    return polars.Series(name, cells)
