"""Plain results in the caller's own kind of container, with the caller's labels."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.containers import Values, as_list, library_of


def column_like(given: Any, values: Values) -> Any:
    """A value for each entry of what was given. Any other iterable becomes a list."""
    if type(given) is list:
        return as_list(values)
    if isinstance(given, Mapping):
        return dict(zip(given, as_list(values), strict=True))
    if isinstance(given, tuple):
        return tuple(as_list(values))
    library = library_of(given)
    if library == "pandas" and hasattr(given, "iloc"):
        return sys.modules[library].Series(
            as_array(values), given.index, name=given.name, copy=False
        )
    if library == "polars":
        return _polars_series(given.name, values)
    if library == "pyarrow":
        array = _arrow_array(values)
        return sys.modules[library].chunked_array([array]) if hasattr(given, "chunks") else array
    return array_like(given, as_array(values)) if hasattr(given, "__array__") else as_list(values)


def array_like(given: Any, cells: NDArray[Any]) -> Any:
    """An array, which keeps the coordinates of one from xarray."""
    return given.copy(data=cells) if library_of(given) == "xarray" else cells


def frame_like(given: Any, replaced: Mapping[int, NDArray[Any]]) -> Any:
    """A frame with other values in the columns at some positions."""
    library = library_of(given)
    if library == "polars":
        names = given.columns
        return given.with_columns(_polars_series(names[j], cells) for j, cells in replaced.items())
    if library == "pyarrow":
        numbered = enumerate(given.columns)
        arrays = [_arrow_array(replaced[j]) if j in replaced else column for j, column in numbered]
        return type(given).from_arrays(arrays, given.schema.names)
    columns = range(given.shape[1])
    arrays = [replaced[j] if j in replaced else given.iloc[:, j].array for j in columns]
    frame = sys.modules["pandas"].DataFrame(dict(enumerate(arrays)), given.index)
    return frame.set_axis(given.columns, axis=1)


def as_array(values: Values) -> NDArray[Any]:
    """An array that the caller may change."""
    if not isinstance(values, np.ndarray):
        return np.fromiter(values, object, len(values))
    return values if values.flags.writeable else values.copy()


def is_machine_array(values: object) -> bool:
    """Whether values are in a NumPy array, and no Python objects."""
    return isinstance(values, np.ndarray) and values.dtype.kind != "O"


def _have_no_column_type(items: list[Any]) -> bool:
    return any(type(x) is Fraction or (type(x) is int and x.bit_length() > 63) for x in items)


def _polars_series(name: str, values: Values) -> Any:
    polars = sys.modules["polars"]
    if is_machine_array(values):
        return polars.Series(name, values)
    items = as_list(values)
    return polars.Series(name, items, polars.Object if _have_no_column_type(items) else None)


def _arrow_array(values: Values) -> Any:
    if not is_machine_array(values) and _have_no_column_type(values := as_list(values)):
        raise InputError(
            "Arrow has no type for fractions, or for integers this long", "give Decimals, or a list"
        )
    return sys.modules["pyarrow"].array(values)
