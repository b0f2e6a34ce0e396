"""Any collection of numbers in, weights that the engines can use out, and their exact sums."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.arrays import (
    all_usable,
    machine_array,
    magnitude,
    plainest,
    short_decimals,
    usable_array,
    usable_items,
    widened,
)
from evencut.inputs.containers import Decimals, as_column, unwrapped
from evencut.inputs.labels import Labels, read_each
from evencut.inputs.numbers import (
    MAX_COUNT,
    Exact,
    from_float,
    simplest,
    to_exact,
    to_signed,
)
from evencut.messages import Message, Option
from evencut.subnormals import with_subnormals

Counts: TypeAlias = NDArray[np.int64]

_NOTHING = np.empty(0)

_MOST_DIGITS = 10**15  # a float holds every decimal below this
_SCALES = [10**places for places in range(10)]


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
    turnout: Mapping[str, Exact] | None = None  # the rows that a reader left out, for ``blank``
    as_fractions: bool = False  # whether a frame shows these floats as ints and Fractions
    are_votes: bool = False  # whether the input says so, as a Series called votes does
    is_judged: bool = False  # whether a reader has left out the turnout, or was told to keep it
    keeps_others: bool = False  # whether a reader was told to count a row such as `Others`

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

    def shown(self) -> NDArray[Any]:
        """The values as a result's frame has them."""
        return as_weights(self.exact()).values if self.as_fractions else self.values

    def check(self) -> None:
        """Raise InputError for the first entry that is negative or not finite."""
        values = self.values
        if not all_usable(values):
            position = int(np.argmin((values >= 0) & (values < np.inf)))
            to_exact(values.item(position), self.place(position))

    def check_finite(self) -> None:
        """The same for values that may be negative."""
        values = self.values
        if values.dtype.kind == "f" and not (is_finite := np.isfinite(values)).all():
            position = int(np.argmin(is_finite))
            to_signed(values.item(position), self.place(position))

    def nothing_positive(self) -> InputError:
        """The error for weights that are all zero."""
        state = "are all zero" if self.values.size else "are empty"
        return InputError(f"the {self.what} {state}", "give at least one number above zero")


@with_subnormals
def exact_values(values: NDArray[Any]) -> list[Exact]:
    """Usable values as ints and Fractions."""
    items: list[Any] = values.tolist()
    if values.dtype.kind != "f":
        return items
    known = {item: from_float(item) for item in set(items)}
    return [known[item] for item in items]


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
    signed: bool = False,
) -> Weights:
    """Read a list, array, Series, mapping or other iterable; it is never modified.

    With ``narrow``, an array such as float32 or int16 keeps its type. With ``signed``, the values
    may be negative, which only amounts allow.

    >>> as_weights({"a": 1, "b": "1/3"}).exact()
    [1, Fraction(1, 3)]
    """
    if type(given) is list or type(given) is tuple:
        return _from_items(given, Weights(_NOTHING, names, what), signed)
    if type(given) is np.ndarray and given.ndim == 1 and names is None:
        if (machine := machine_array(given, narrow)) is not None:
            return Weights(machine, None, what, machine.dtype.kind == "f")
    elif type(given) is dict and names is None:
        return _from_items(list(given.values()), Weights(_NOTHING, tuple(given), what), signed)
    if (prepared := _prepared(given, what)) is not None:
        return prepared
    values, labels, _ = as_column(given, what)
    if names is not None:
        labels = Labels.named(names)
    empty = Weights(_NOTHING, labels.names, what, False, labels.start, labels.default_index)
    if type(values) is Decimals:
        return _as_if_exact(values.floats, empty, False)
    if not isinstance(values, np.ndarray):
        return _from_items(values, empty, signed)
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        place = empty.place(int(np.argmax(np.ma.getmaskarray(values))))
        raise InputError("is masked", "fill it in, or leave the entry out", place=place)
    machine = machine_array(np.asarray(values), narrow)
    if machine is not None:
        return empty.holding(machine, machine.dtype.kind == "f")
    if values.dtype.kind == "f" and values.size and (usable := usable_array(values)) is not None:
        return _as_if_exact(usable, empty, True)
    return _from_items(list(values), empty, signed)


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


def _as_if_exact(usable: NDArray[Any], empty: Weights, floats: bool) -> Weights:
    values = plainest(usable)
    return empty.holding(values, floats)._replace(as_fractions=values.dtype.kind == "f")


def _from_items(items: Sequence[Any], empty: Weights, signed: bool) -> Weights:
    kinds, read = set(map(type, items)), to_signed if signed else to_exact
    floats = any(issubclass(kind, float | np.floating) for kind in kinds)
    if floats and kinds <= {float, np.float64, int} and (int not in kinds or _ints_fit(items)):
        return empty.holding(np.array(items, np.float64), floats)
    short = short_decimals(items, kinds) if Decimal in kinds else None
    if short is not None and (signed or short.min() >= 0):
        return _as_if_exact(short, empty, floats)
    if not kinds <= {int, np.int64}:
        if (usable := usable_items(items, kinds)) is not None:
            return _as_if_exact(usable, empty, floats)
        items = read_each(read, items, empty.labels, empty.what)
        kinds = set(map(type, items))
    try:
        if kinds <= {int, np.int64}:
            return empty.holding(np.array(items, np.int64), floats)
    except OverflowError:
        items = read_each(read, items, empty.labels, empty.what)
    return empty.holding(np.array(items, object), floats)


def _ints_fit(items: Sequence[Any]) -> bool:
    return all(-(2**53) <= item <= 2**53 for item in items if type(item) is int)


def as_wholes(values: NDArray[Any]) -> tuple[Counts, int] | None:
    """The values times a power of ten, and that power, if they become whole and can be added.

    >>> as_wholes(np.array([0.1, 2.25]))
    (array([ 10, 225]), 100)
    """
    if values.dtype.kind == "O":
        return None
    wholes, scale = values, 1
    if values.dtype.kind == "f":
        scales = (s for s in _SCALES if _is_whole(values[:50], s) and _is_whole(values, s))
        if not (scale := next(scales, 0)):
            return None
        wholes = np.rint(values * scale).astype(np.int64)
    return (wholes, scale) if magnitude(wholes) * wholes.size <= MAX_COUNT else None


def _is_whole(values: NDArray[np.float64], scale: int) -> bool:
    if magnitude(values) >= _MOST_DIGITS / scale:
        return False
    return bool((np.rint(values * scale) / scale == values).all())


def sums_by(groups: NDArray[Any], values: NDArray[Any], size: int) -> NDArray[Any]:
    """The exact sum of each group's values, as ``Weights`` holds numbers.

    >>> sums_by(np.array([0, 1, 0]), np.array([0.1, 5, 0.2]), 2).tolist()
    [0.3, 5.0]
    """
    if scaled := as_wholes(values):
        rough = np.bincount(groups, scaled[0], size)
        # Mixed signs can cancel, after a sum on the way has lost digits.
        sizes = np.bincount(groups, np.abs(scaled[0])) if values.min(initial=0) < 0 else rough
        if sizes.max(initial=0) < _MOST_DIGITS:
            return rough.astype(np.int64) if scaled[1] == 1 else rough / scaled[1]
    sums: list[Exact] = [0] * size
    for group, value in zip(groups.tolist(), exact_values(values), strict=True):
        sums[group] += value
    return np.array([simplest(Fraction(value)) for value in sums], object)


def column_sums(matrix: NDArray[Any]) -> NDArray[Any]:
    """The exact sum of each column, as ``Weights`` holds numbers."""
    if scaled := as_wholes(matrix):
        sums, scale = scaled[0].sum(axis=0), scaled[1]
        if scale == 1 or magnitude(sums) < _MOST_DIGITS:
            return np.asarray(sums if scale == 1 else sums / scale)
    height, width = matrix.shape
    return sums_by(np.tile(np.arange(width), height), matrix.ravel(), width)
