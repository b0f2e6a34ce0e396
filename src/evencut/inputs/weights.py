"""Any collection of numbers in, weights that the engines can use out."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.containers import as_column
from evencut.inputs.labels import Labels, read_each
from evencut.inputs.numbers import (
    MAX_COUNT,
    Exact,
    float_at_least,
    float_at_most,
    from_float,
    nearest_float,
    to_exact,
)
from evencut.inputs.prepared import unwrapped
from evencut.messages import Message, Option
from evencut.subnormals import with_subnormals

Counts: TypeAlias = NDArray[np.int64]

_NOTHING = np.empty(0)
_SURE_DIGITS = 15  # no two decimals this short round to the same float


class Weights(NamedTuple):
    """Numbers with their names.

    ``values`` has one dimension and is int64, float64 (each the decimal it prints as) or
    object (ints and Fractions, already checked). It may be the caller's own array. The engine
    checks machine numbers as it reads them, which saves a pass; other users call ``check``.
    Only on the way to the engine, which reads them as they are, may they be of a narrower type.
    """

    values: NDArray[Any]
    names: Sequence[Hashable] | None = None
    what: str = "weights"  # the argument's name, for errors
    floats: bool = False  # whether the caller gave floats
    start: int = 0  # the first value's position, where these are a partition
    default_index: bool = False  # as in Labels
    whole: Exact | None = None  # of which the values are shares: 100 for a file's percentages
    turnout: Mapping[str, Exact] | None = None  # a file's counts of ballots, which are no entries

    @property
    def labels(self) -> Labels:
        """The entries' labels."""
        return Labels(self.values.size, self.names, self.default_index, self.start)

    def holding(self, values: NDArray[Any], floats: bool) -> Weights:
        """The same entries with other values."""
        return Weights(values, self.names, self.what, floats, *self[4:])

    def widened(self) -> Weights:
        """The same entries in a type that arithmetic is safe on."""
        values = widened(self.values)
        return self if values is self.values else self.holding(values, self.floats)

    def place(self, position: int) -> str:
        """Where an entry stands, for an error."""
        return self.labels.place(self.what, position)

    def at(self, position: int) -> Exact:
        """One entry, exactly."""
        value: Exact | float = self.values.item(position)
        return from_float(value) if isinstance(value, float) else value

    def exact(self) -> list[Exact]:
        """Every entry, exactly."""
        self.check()
        return exact_values(self.values)

    def check(self) -> None:
        """Raise InputError for the first entry that is negative or not finite."""
        values = self.values
        if not all_usable(values):
            position = int(np.argmin((values >= 0) & (values < np.inf)))
            to_exact(values.item(position), self.place(position))

    def nothing_positive(self) -> InputError:
        """The error for weights that are all zero."""
        state = "are all zero" if self.values.size else "are empty"
        return InputError(f"the {self.what} {state}", "give at least one number above zero")


def all_usable(values: NDArray[Any]) -> bool:
    """Whether every value is finite and zero or more."""
    if values.dtype.kind == "O" or not values.size:
        return True
    return bool(values.min() >= 0 and values.max() < np.inf)


def widened(values: NDArray[Any]) -> NDArray[Any]:
    """Narrow machine numbers as int64 or float64; any others as they are."""
    if values.itemsize == 8 or values.dtype.kind == "O":
        return values
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int64)


def nearest_floats(values: NDArray[Any]) -> NDArray[np.float64]:
    """The values as float64, which is infinite past the largest."""
    try:
        return values.astype(float, copy=False)
    except OverflowError:
        return np.array(list(map(nearest_float, values.tolist())))


def at_least(values: NDArray[Any], limit: Exact) -> NDArray[np.bool_]:
    """Which values reach a limit, exactly."""
    if values.dtype.kind == "O":
        return np.asarray(values >= limit, bool)
    # NumPy would round a bare number to the type of a narrow array.
    if values.dtype.kind == "f":
        return values >= np.array([float_at_least(limit)])
    return values > np.array([min(math.ceil(limit) - 1, MAX_COUNT)], np.int64)


def above(values: NDArray[Any], limit: Exact) -> NDArray[np.bool_]:
    """Which values exceed a limit, exactly."""
    if values.dtype.kind == "O":
        return np.asarray(values > limit, bool)
    if values.dtype.kind == "f":
        return values > np.array([float_at_most(limit)])
    return at_least(values, math.floor(limit) + 1)


@with_subnormals
def exact_values(values: NDArray[Any]) -> list[Exact]:
    """Usable values as ints and Fractions."""
    items: list[Any] = values.tolist()
    if values.dtype.kind != "f":
        return items
    known = {item: from_float(item) for item in set(items)}
    return [known[item] for item in items]


def fit_one_kind(arrays: Sequence[NDArray[Any]]) -> bool:
    """Whether one array of machine numbers could hold all these exactly."""
    kinds = {array.dtype.kind for array in arrays}
    wholes = (array for array in arrays if array.dtype.kind == "i")
    return "O" not in kinds and (len(kinds) == 1 or all(a.max(initial=0) <= 2**53 for a in wholes))


def whole_sum(values: Counts) -> int:
    """The sum of int64 values of zero or more, which NumPy's own would wrap."""
    if int(values.max(initial=0)) * values.size <= MAX_COUNT:
        return int(values.sum())
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum(dtype=np.uint64))


def as_weights(
    given: object,
    what: str = "weights",
    names: Sequence[Hashable] | None = None,
    *,
    narrow: bool = False,
) -> Weights:
    """Read a list, array, Series, mapping or other iterable; it is never modified.

    With ``narrow``, an array such as float32 or int16 keeps its type.

    >>> as_weights({"a": 1, "b": "1/3"}).exact()
    [1, Fraction(1, 3)]
    """
    if type(given) is list or type(given) is tuple:
        return _from_items(given, Weights(_NOTHING, names, what))
    if type(given) is np.ndarray and given.ndim == 1 and names is None:
        if (machine := machine_array(given, narrow)) is not None:
            return Weights(machine, None, what, machine.dtype.kind == "f")
    elif type(given) is dict and names is None:
        return _from_items(list(given.values()), Weights(_NOTHING, tuple(given), what))
    if (prepared := _prepared(given, what)) is not None:
        return prepared
    values, labels, _ = as_column(given, what)
    if names is not None:
        labels = Labels.named(names)
    empty = Weights(_NOTHING, labels.names, what, False, labels.start, labels.default_index)
    if not isinstance(values, np.ndarray):
        return _from_items(values, empty)
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        place = empty.place(int(np.argmax(np.ma.getmaskarray(values))))
        raise InputError("is masked", "fill it in, or leave the entry out", place=place)
    machine = machine_array(np.asarray(values), narrow)
    if machine is None:
        return _from_items(list(values), empty)
    return empty.holding(machine, machine.dtype.kind == "f")


def _prepared(given: object, what: str) -> Weights | None:
    """The weights that need no reading: our own, and those that a reader has returned."""
    inner = unwrapped(given)
    if isinstance(inner, Weights):
        return inner
    weights = None if inner is given else getattr(inner, "weights", None)  # of a stock of sticks
    if inner is not given and weights is None:
        fix = Message("add them up with ", Option("sum", True), ", or use apportion_districts")
        raise InputError("were read as a table with several rows of numbers", fix, place=what)
    return weights


def machine_array(array: NDArray[Any], narrow: bool = False) -> NDArray[Any] | None:
    """The array as contiguous int64 or float64, or None if that would lose something."""
    dtype, flags = array.dtype, array.flags
    kind, size = dtype.kind, dtype.itemsize
    if kind not in "iuf" or size > 8:
        return None
    if kind == "u" and size == 8:
        if array.max(initial=0) > MAX_COUNT:
            return None
        return np.require(array, np.uint64, ["C", "A"]).view(np.int64)
    stays = size == 8 or (narrow and dtype.char != "e")
    if stays and dtype.isnative and flags.c_contiguous and flags.aligned:
        return array
    return np.array(array, np.float64 if kind == "f" else np.int64, order="C")


def _from_items(items: Sequence[Any], empty: Weights) -> Weights:
    kinds = set(map(type, items))
    floats = any(issubclass(kind, float | np.floating) for kind in kinds)
    if floats and kinds <= {float, np.float64, int} and (int not in kinds or _ints_fit(items)):
        return empty.holding(np.array(items, np.float64), floats)
    if Decimal in kinds and (short := _short_decimals(items, kinds)) is not None:
        return empty.holding(short, floats)
    if not kinds <= {int, np.int64}:
        items = read_each(to_exact, items, empty.labels, empty.what)
        kinds = set(map(type, items))
    try:
        if kinds <= {int, np.int64}:
            return empty.holding(np.array(items, np.int64), floats)
    except OverflowError:
        items = read_each(to_exact, items, empty.labels, empty.what)
    return empty.holding(np.array(items, object), floats)


def _short_decimals(items: Sequence[Any], kinds: set[type]) -> NDArray[Any] | None:
    """Decimals and ints as machine numbers, if all are usable and a float prints as each."""
    if not kinds <= {Decimal, int}:
        return None
    try:
        texts = list(map(str, items))
        values = np.array(list(map(float, texts)))
    except ValueError:  # a signalling NaN, or an int too long to print
        return None
    # Zeros at the end are no digits. A database pads its decimals with them.
    is_short = max(map(len, texts)) <= _SURE_DIGITS or all(
        len(text.strip("0.")) <= _SURE_DIGITS for text in texts
    )
    tiny = np.flatnonzero(values < sys.float_info.min).tolist()
    if not is_short or not values.max() < 2**53 or any(items[i] for i in tiny):
        return None
    wholes = values.astype(np.int64)
    return wholes if (wholes == values).all() else np.abs(values)


def _ints_fit(items: Sequence[Any]) -> bool:
    return all(-(2**53) <= item <= 2**53 for item in items if type(item) is int)
