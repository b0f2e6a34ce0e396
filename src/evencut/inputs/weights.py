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
from evencut.inputs.containers import Values, as_column
from evencut.inputs.labels import Labels, read_each
from evencut.inputs.lazy import Decimals
from evencut.inputs.numbers import (
    MAX_COUNT,
    SURE_DIGITS,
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
_WHOLES = {int, *(np.dtype(code).type for code in np.typecodes["AllInteger"])}
_NUMBERS = _WHOLES | {float, np.float16, np.float32, np.float64, np.longdouble}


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
    return bool(values.min() >= 0 and (values.dtype.kind != "f" or values.max() < np.inf))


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
    wholes = (array for array in arrays if array.dtype.kind in "iu")
    return "O" not in kinds and (
        len(kinds) == 1 or all(int(a.max(initial=0)) <= 2**53 for a in wholes)
    )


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
    if type(values) is Decimals:
        return empty.holding(_plainest(values.floats), False)
    if not isinstance(values, np.ndarray):
        return _from_items(values, empty)
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        place = empty.place(int(np.argmax(np.ma.getmaskarray(values))))
        raise InputError("is masked", "fill it in, or leave the entry out", place=place)
    machine = machine_array(np.asarray(values), narrow)
    if machine is not None:
        return empty.holding(machine, machine.dtype.kind == "f")
    if values.dtype.kind == "f" and values.size and (wholes := whole_array(values)) is not None:
        return empty.holding(wholes, True)
    return _from_items(list(values), empty)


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
        if int(array.max(initial=0)) > MAX_COUNT:  # NumPy 1 would compare them as floats
            return None
        return np.require(array, np.uint64, ["C", "A"]).view(np.int64)
    stays = size == 8 or (narrow and dtype.char != "e")
    if stays and dtype.isnative and flags.c_contiguous and flags.aligned:
        return array
    return np.array(array, np.float64 if kind == "f" else np.int64, order="C")


def usable_array(values: Values) -> NDArray[Any] | None:
    """Numbers as int64 or float64 in one go; None unless all are held exactly and are usable.

    The caller then reads them one by one, which words any error. It may be the caller's own array.
    """
    if type(values) is Decimals:
        return values.floats
    if not isinstance(values, np.ndarray):
        return _usable_items(values, set(map(type, values)))
    if type(values) is not np.ndarray:  # it may be masked
        return None
    if values.dtype.kind == "O":
        flat = usable_array(values.ravel().tolist())
        return None if flat is None else flat.reshape(values.shape)
    machine = _as_doubles(values) if values.dtype.char == "g" else machine_array(values)
    return machine if machine is not None and all_usable(machine) else None


def _as_doubles(values: NDArray[np.longdouble]) -> NDArray[np.float64] | None:
    with np.errstate(all="ignore"):
        doubles = values.astype(np.float64, order="C")
        return doubles if (doubles == values).all() else None


def _usable_items(items: Sequence[Any], kinds: set[type]) -> NDArray[Any] | None:
    if not kinds <= _NUMBERS:
        return None
    wide = np.longdouble if np.longdouble in kinds else np.float64
    kind: type = np.int64 if kinds <= _WHOLES else wide
    if len(kinds) == 1 and int not in kinds:
        (kind,) = kinds  # NumPy reads its scalars far quicker without a cast
    try:
        values = usable_array(np.fromiter(items, kind, len(items)))
    except (OverflowError, ValueError):
        return None
    if values is None or kinds <= _WHOLES or kinds.isdisjoint(_WHOLES):
        return values
    return values if values.max() < 2**53 else None  # a larger integer may have been rounded


def whole_array(values: Values) -> Counts | None:
    """As ``usable_array``, for whole numbers."""
    return _as_wholes(usable_array(values))


def _as_wholes(values: NDArray[Any] | None) -> Counts | None:
    if values is None or values.dtype.kind == "i":
        return values
    if values.max(initial=0) >= 2**53:  # where a float may print as another number than it is
        return None
    wholes = values.astype(np.int64)
    return wholes if (wholes == values).all() else None


def _plainest(values: NDArray[Any]) -> NDArray[Any]:
    """Usable numbers as int64 if all are whole, and in any case without a negative zero."""
    wholes = _as_wholes(values) if float(values[0]).is_integer() else None
    return np.abs(values) if wholes is None else wholes


def _from_items(items: Sequence[Any], empty: Weights) -> Weights:
    kinds = set(map(type, items))
    floats = any(issubclass(kind, float | np.floating) for kind in kinds)
    if floats and kinds <= {float, np.float64, int} and (int not in kinds or _ints_fit(items)):
        return empty.holding(np.array(items, np.float64), floats)
    if Decimal in kinds and (short := _short_decimals(items, kinds)) is not None:
        return empty.holding(short, floats)
    if not kinds <= {int, np.int64}:
        # Only whole numbers: a result's frame shows any others of these kinds as Fractions.
        if (wholes := _as_wholes(_usable_items(items, kinds))) is not None:
            return empty.holding(wholes, floats)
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
    is_short = max(map(len, texts)) <= SURE_DIGITS or all(
        len(text.strip("0.")) <= SURE_DIGITS for text in texts
    )
    tiny = np.flatnonzero(values < sys.float_info.min).tolist()
    if not is_short or not values.max() < 2**53 or any(items[i] for i in tiny):
        return None
    return _plainest(values)


def _ints_fit(items: Sequence[Any]) -> bool:
    return all(-(2**53) <= item <= 2**53 for item in items if type(item) is int)
