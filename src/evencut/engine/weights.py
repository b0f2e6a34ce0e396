"""Any collection of numbers in, weights that the engines can use out."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.display import quote
from evencut.engine.numbers import MAX_COUNT, Exact, from_float, to_exact
from evencut.errors import InputError

Counts: TypeAlias = NDArray[np.int64]


class Weights(NamedTuple):
    """Numbers with their names.

    ``values`` has one dimension and is int64, float64 (each the decimal it prints as) or
    object (ints and Fractions, already checked). It may be the caller's own array. The engine
    checks machine numbers as it reads them, which saves a pass; other users call ``check``.
    """

    values: NDArray[Any]
    names: Sequence[Hashable] | None = None
    what: str = "weights"  # the argument's name, for errors
    floats: bool = False  # whether the caller gave floats
    start: int = 0  # the first value's position, where these are a partition

    def place(self, position: int) -> str:
        """Where an entry stands, for an error."""
        if self.names is None:
            return f"{self.what}[{self.start + position}]"
        return f"{self.what}[{quote(self.names[position])}] (position {position})"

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
        return InputError(f"the {self.what} {state}: give at least one number above zero")


def all_usable(values: NDArray[Any]) -> bool:
    """Whether every value is finite and zero or more."""
    if values.dtype.kind == "O" or not values.size:
        return True
    return bool(values.min() >= 0 and values.max() < np.inf)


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
    return sum(values.tolist())


def as_weights(
    given: object, what: str = "weights", names: Sequence[Hashable] | None = None
) -> Weights:
    """Read a list, array, Series, mapping or other iterable; it is never modified.

    >>> as_weights({"a": 1, "b": "1/3"}).exact()
    [1, Fraction(1, 3)]
    """
    if isinstance(given, Weights):
        return given
    if isinstance(given, Mapping):
        return _from_items(list(given.values()), tuple(given), what)
    if isinstance(given, list | tuple):
        return _from_items(given, names, what)
    if isinstance(given, np.ndarray):
        return _from_array(given, names, what)
    if hasattr(given, "__array__") and not isinstance(given, np.generic):
        # A pandas, Polars or Arrow column, without importing any of them.
        return _from_array(np.asarray(given), labels_of(given) if names is None else names, what)
    if isinstance(given, str | bytes | bytearray) or not isinstance(given, Iterable):
        raise InputError(f"{what} is {quote(given)}: give a list, array or mapping of numbers")
    return _from_items(list(given), names, what)


def labels_of(column: object) -> tuple[Hashable, ...] | None:
    """A pandas Series' index, unless it is only the positions."""
    index: Any = getattr(column, "index", None)
    counts_up = (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
    return tuple(index.tolist()) if hasattr(index, "tolist") and not counts_up else None


def _from_array(array: NDArray[Any], names: Sequence[Hashable] | None, what: str) -> Weights:
    if array.ndim != 1:
        raise InputError(f"{what} has shape {array.shape}: give one row or column of numbers")
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        place = Weights(array, names, what).place(int(np.argmax(np.ma.getmaskarray(array))))
        raise InputError(f"{place} is masked: fill it in, or leave the entry out")
    machine = machine_array(np.asarray(array))
    if machine is None:
        return _from_items(list(array), names, what)
    return Weights(machine, names, what, machine.dtype.kind == "f")


def machine_array(array: NDArray[Any]) -> NDArray[Any] | None:
    """The array as contiguous int64 or float64, or None if that would lose something."""
    kind = array.dtype.kind
    if kind == "f" and array.itemsize <= 8:
        return np.require(array, np.float64, ["C", "A"])
    if kind == "i" or (kind == "u" and array.max(initial=0) <= MAX_COUNT):
        return np.require(array, np.int64, ["C", "A"])
    return None


def _from_items(items: Sequence[Any], names: Sequence[Hashable] | None, what: str) -> Weights:
    kinds = set(map(type, items))
    floats = any(issubclass(kind, float | np.floating) for kind in kinds)
    if floats and kinds <= {float, np.float64, int} and (int not in kinds or _ints_fit(items)):
        return Weights(np.array(items, np.float64), names, what, floats=True)
    if not kinds <= {int, np.int64}:
        items = _each_exact(items, names, what)
        kinds = set(map(type, items))
    try:
        if kinds <= {int, np.int64}:
            return Weights(np.array(items, np.int64), names, what, floats)
    except OverflowError:
        items = _each_exact(items, names, what)
    return Weights(np.array(items, object), names, what, floats)


def _ints_fit(items: Sequence[Any]) -> bool:
    return all(-(2**53) <= item <= 2**53 for item in items if type(item) is int)


def _each_exact(items: Sequence[Any], names: Sequence[Hashable] | None, what: str) -> list[Exact]:
    numbers: list[Exact] = []
    try:
        for item in items:
            numbers.append(to_exact(item, what))
    except InputError:
        position = len(numbers)
    else:
        return numbers
    # Only a bad entry pays for the wording of its place.
    to_exact(items[position], Weights(np.empty(0), names, what).place(position))
    raise AssertionError("the entry was refused a moment ago")
