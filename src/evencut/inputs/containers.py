"""Any container as plain columns with labels.

Narwhals tells the objects of pandas, Polars and Arrow apart. It is imported only when one of
them may have been given.
"""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, bad_value, warn
from evencut.inputs.labels import FEW, Labels
from evencut.inputs.numbers import SURE_DIGITS
from evencut.text import quote

Values: TypeAlias = Sequence[Any] | NDArray[Any]

_PLAIN = (list, tuple, Mapping, np.ndarray, np.generic, str, bytes, int, float, type(None))
_LIBRARIES = ("pandas", "polars", "pyarrow", "xarray")
_POLARS_NUMBERS = {"Float32", "Float64"} | {
    f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64)
}
_EXACT_POWERS = 22  # a float holds the powers of ten up to this one


class Picked(Sequence[Any]):
    """The values at some positions, with None at -1."""

    def __init__(self, given: Sequence[Any] | NDArray[Any], order: NDArray[np.int64]) -> None:
        self.given, self.order = given, order

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, which: int | slice) -> Any:
        if isinstance(which, slice):
            return [self[i] for i in range(len(self))[which]]
        if (place := int(self.order[which])) < 0:
            return None
        return self.given.item(place) if type(self.given) is np.ndarray else self.given[place]

    def __iter__(self) -> Iterator[Any]:
        return iter(listed_at(self.given, self.order, None))

    def spread(self, read: NDArray[Any], default: int) -> NDArray[Any]:
        """What was read from ``given``, in this column's order, with a default for None."""
        spread: NDArray[Any] = np.append(read, default)[self.order]
        return spread


def listed_at(
    values: Sequence[Any] | NDArray[Any], order: NDArray[np.int64], default: object
) -> list[Any]:
    """The values at some positions as Python's own objects, with the default at -1."""
    padded = [*(values.tolist() if type(values) is np.ndarray else values), default]
    return [padded[place] for place in order.tolist()]


class Decimals(Sequence[Any]):
    """A Narwhals Series of decimals of zero or more, with the floats that print as them."""

    def __init__(self, series: Any, floats: NDArray[np.float64]) -> None:
        self._series, self.floats = series, floats

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, which: int | slice) -> Any:
        if isinstance(which, slice):
            return self._series[which].to_list()
        place = range(len(self))[which]
        return self[place : place + 1][0]

    def __iter__(self) -> Iterator[Any]:
        cells: list[Any] = self._series.to_list()
        return iter(cells)


class Column(NamedTuple):
    """Values as they were given, with None for a null, and their labels."""

    values: Values
    labels: Labels
    is_mapping: bool = False  # whose keys never go by their order


class Frame(NamedTuple):
    """A data frame's columns, with the labels of both its sides."""

    columns: list[Values]
    headings: Labels
    rows: Labels
    index_columns: list[tuple[Hashable, Values]]  # the levels of a pandas index that has names


def is_single(given: object) -> bool:
    """Whether this is one value, as opposed to a container."""
    kind = type(given)
    if kind is dict or kind is list:
        return False
    if kind is str or kind is float:
        return True
    if kind is np.ndarray:
        return not getattr(given, "ndim", 0)
    if getattr(given, "ndim", None) == 0:
        return True
    is_container = isinstance(given, Iterable) or hasattr(type(given), "__array__")
    return isinstance(given, str | bytes | bytearray) or not (is_container or _has_columns(given))


def is_dask(given: object) -> bool:
    """Whether this is a Dask collection. Others, such as xarray, have Dask's methods too."""
    kind = type(given)
    return (
        kind is not np.ndarray
        and hasattr(kind, "__dask_graph__")
        and kind.__module__.startswith("dask")
    )


def library_of(given: object) -> str:
    """The package that a container is from. A subclass counts as its base's."""
    packages = (kind.__module__.partition(".")[0] for kind in type(given).__mro__)
    return next((name for name in packages if name in _LIBRARIES), "")


def computed(given: Any) -> Any:
    """A Dask collection in memory, and anything else as it is."""
    return computed_together(given)[0] if is_dask(given) else given


def in_memory(given: Any) -> Any:
    """A Dask collection computed, and an xarray object as pandas or NumPy has it."""
    if isinstance(given, _PLAIN) and not hasattr(type(given), "data_vars"):
        return given
    if is_dask(given):
        return computed(given)
    if hasattr(type(given), "to_pandas") and hasattr(type(given), "dims"):
        array = given.to_array().T if hasattr(type(given), "data_vars") else given
        return array.to_pandas() if array.indexes and array.ndim <= 2 else np.asarray(array)
    return given


def computed_together(*arguments: Any) -> tuple[Any, ...]:
    """The arguments, with those on Dask computed in one go.

    Computed apart, two columns of a frame that was merged or shuffled come in different orders.
    """
    lazy = [given for given in arguments if is_dask(given)]
    if not lazy:
        return arguments
    import dask

    warn(
        "a Dask collection is loaded into memory whole, since this call cannot work on it where it "
        "lies. Call .compute() on it yourself to go on without this warning."
    )
    results = iter(dask.compute(*lazy))
    return tuple(next(results) if is_dask(given) else given for given in arguments)


def share_an_index(first: Any, second: Any) -> bool:
    """Whether two pandas objects were taken from one frame, and so have the very same rows."""
    ours, theirs = getattr(first, "index", None), getattr(second, "index", None)
    is_same = getattr(ours, "is_", None)
    return is_same is not None and hasattr(theirs, "is_") and bool(is_same(theirs))


def as_column(given: Any, what: str) -> Column:
    """A list, mapping, array, Series or other iterable; ``what`` names it in an error."""
    if isinstance(given, Column):
        return given
    if type(given) is list or (type(given) is np.ndarray and given.ndim == 1):
        return Column(given, Labels(len(given)))
    given = given if type(given) is dict else in_memory(given)
    if type(given) is dict or isinstance(given, Mapping):  # the first test is the quicker
        return Column(list(given.values()), Labels(len(given), tuple(given)), True)
    if column := _from_plain_series(given):
        return column
    if is_single(given) and not isinstance(given, np.ndarray):
        raise bad_value(what, given, "give a list, array or mapping of numbers")
    if not isinstance(given, _PLAIN):
        if frame := as_frame(given, what):
            raise _not_flat((frame.rows.size, frame.headings.size), what)
        if not hasattr(given, "__array__"):
            given = list(given)
        elif column := _from_series(given):
            return column
        else:
            given = np.asanyarray(given)
    if isinstance(given, np.ndarray) and given.ndim != 1:
        raise _not_flat(given.shape, what)
    return Column(given, Labels(len(given)))


def _not_flat(shape: tuple[int, ...], what: str) -> InputError:
    return InputError(f"has shape {shape}", "give one row or column of numbers", place=what)


def _has_columns(given: object) -> bool:
    return hasattr(type(given), "columns")


def as_frame(given: Any, what: str) -> Frame | None:
    """A data frame or an Arrow table that is in memory; None for anything else."""
    if isinstance(given, Frame):
        return given
    if not _has_columns(given):
        return None
    import narwhals.stable.v2 as nw
    from narwhals.exceptions import DuplicateError

    if type(given).__name__ == "RecordBatch":
        import pyarrow

        given = pyarrow.table(given)
    try:
        frame = nw.from_native(given, pass_through=True)
    except DuplicateError:
        headings = list(getattr(given, "column_names", given.columns))
        twice = next(heading for heading in headings if headings.count(heading) > 1)
        raise InputError(
            f"has several columns with the same name, {quote(twice)}", "rename one", place=what
        ) from None
    if isinstance(frame, nw.LazyFrame):
        raise InputError("is a lazy frame", "load it first, as with .collect()", place=what)
    if not isinstance(frame, nw.DataFrame):
        return None
    index = nw.maybe_get_index(frame)
    columns = _plain_columns(given, index is not None) or list(map(_values, frame.iter_columns()))
    if index is None:
        return Frame(columns, Labels.named(tuple(frame.columns)), Labels(len(frame)), [])
    levels = enumerate(index.names) if any(name is not None for name in index.names) else ()
    named = [(name, as_column(index.get_level_values(i), what).values) for i, name in levels]
    return Frame(columns, Labels.of_index(given.columns), Labels.of_index(index), named)


def _plain_columns(frame: Any, is_pandas: bool) -> list[Values] | None:
    """The columns of a frame of machine numbers, far quicker than Narwhals would give each."""
    if is_pandas:
        kinds = set(frame.dtypes.tolist())
        return list(frame.to_numpy().T) if len(kinds) == 1 and _is_machine(kinds.pop()) else None
    if not type(frame).__module__.startswith("polars."):
        return None
    kinds = {kind.__name__ for kind in set(map(type, frame.dtypes))}
    if not kinds or not kinds <= _POLARS_NUMBERS:
        return None
    if len(kinds) > 1:
        each = frame.get_columns()
        return None if any(c.null_count() for c in each) else [c.to_numpy() for c in each]
    cells = frame.to_numpy()  # in which a null is NaN
    return None if np.isnan(cells.min(initial=0)) else list(cells.T)


def _from_plain_series(given: Any) -> Column | None:
    """A Series of machine numbers with no null, on which Narwhals would outlast a short call."""
    library, name = type(given).__module__.partition(".")[0], type(given).__name__
    if (library, name) == ("pandas", "Series") and _is_machine(given.dtype):
        return Column(given.values, Labels.of_index(given.index))
    is_polars = (library, name) == ("polars", "Series")
    if is_polars and type(given.dtype).__name__ in ("Int64", "Float64") and not given.null_count():
        return Column(given.to_numpy(), Labels(len(given)))
    return None


def _is_machine(dtype: object) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "biuf"


def _from_series(given: Any) -> Column | None:
    import narwhals.stable.v2 as nw

    if hasattr(type(given), "dictionary_encode") and not hasattr(type(given), "chunks"):
        import pyarrow

        given = pyarrow.chunked_array([given])  # Narwhals knows only the chunked kind
    series = nw.from_native(given, series_only=True, pass_through=True)
    if not isinstance(series, nw.Series):
        return None
    index = nw.maybe_get_index(series)
    return Column(_values(series), Labels(len(series)) if index is None else Labels.of_index(index))


def _values(series: Any) -> Values:
    """An array wherever NumPy holds the values as they are, and else a sequence."""
    import narwhals.stable.v2 as nw

    native = series.to_native()
    if isinstance(getattr(native, "dtype", None), np.dtype):
        return native.tolist() if native.dtype.kind in "Mm" else np.asarray(native)
    if hasattr(getattr(native, "type", None), "index_type"):
        # NumPy would read an Arrow dictionary's null as the value before it.
        series = nw.from_native(native.cast(native.type.value_type), series_only=True)
    dtype = series.dtype
    is_integer = dtype.is_integer() and "128" not in str(dtype)
    is_machine = is_integer or dtype.is_float()
    if (is_machine or dtype in (nw.Boolean, nw.Categorical)) and not series.null_count():
        return np.asarray(series.to_native())
    if len(series) > FEW and (dtype in (nw.Float32, nw.Float64) or is_integer):
        order = np.arange(len(series), dtype=np.int64)
        order |= -series.is_null().to_numpy().astype(np.int8)  # -1 at a null, without a branch
        return Picked(np.asarray(series.fill_null(0).to_native()), order)
    if len(series) > FEW and dtype == nw.Decimal and (floats := _as_floats(series)) is not None:
        return Decimals(series, floats)
    cells = zip(series.to_list(), series.is_null().to_list(), strict=True)
    return [None if is_null else cell for cell, is_null in cells]


def _as_floats(decimals: Any) -> NDArray[np.float64] | None:
    """The floats that print as these decimals, if all are short and zero or more."""
    if decimals.null_count() or (unscaled := _unscaled(decimals)) is None:
        return None
    digits, scale = unscaled
    if not (0 <= scale <= _EXACT_POWERS and digits.min() >= 0 and digits.max() < 10**SURE_DIGITS):
        return None
    # Both sides are exact, so this rounds once. The libraries' own casts may round twice.
    return np.asarray(digits / float(10**scale))


def _unscaled(decimals: Any) -> tuple[NDArray[Any], int] | None:
    """Decimals as int64 without their point, and the number of places after it."""
    if decimals.implementation.is_polars():
        native = decimals.to_native()
        if not (physical := native.to_physical()).dtype.is_integer():  # before Polars had Int128
            return None
        digits = physical.cast(int, strict=False)
        return None if digits.null_count() else (digits.to_numpy(), native.dtype.scale)
    array = decimals.to_arrow()
    array = array.combine_chunks() if hasattr(array, "chunks") else array
    if array.type.bit_width != 128 or sys.byteorder != "little":
        return None
    halves = np.frombuffer(array.buffers()[1], np.int64, 2 * len(array), 16 * array.offset)
    return None if halves[1::2].any() else (halves[::2].copy(), array.type.scale)


def as_list(values: Values) -> list[Any]:
    """A column's values as Python's own objects."""
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def is_empty(cell: object) -> bool:
    """Whether a frame's cell holds nothing, in any of the ways that frames say so."""
    if isinstance(cell, str):
        return not cell.strip()
    if isinstance(cell, float):
        return cell != cell
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


class Prepared:
    """What a reader returns. The lower layers know it by this class alone."""

    _inner: object

    def _beside(self, heading: str) -> list[Any] | None:
        return None


def unwrapped(given: object) -> object:
    """The weights, stock, votes or valuations inside a reader's result; anything else as it is."""
    return given._inner if isinstance(given, Prepared) else given


def column_beside(given: Prepared, heading: str) -> list[Any] | None:
    """Each entry's cell under one of ``vocabulary.SYSTEM_COLUMNS``, if the file has that column."""
    return given._beside(heading)
