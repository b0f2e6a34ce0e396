"""Which group each row of a long table is in, and the seats of each group."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.compiled import number_keys
from evencut.engine.problem import Bound
from evencut.errors import InputError, bad_value
from evencut.inputs.containers import (
    Column,
    as_column,
    as_frame,
    as_list,
    in_memory,
    is_empty,
    is_single,
    library_of,
)
from evencut.inputs.labels import IndexNames, Labels, goes_by_position, match, unknown_name
from evencut.inputs.numbers import to_whole
from evencut.inputs.options import order_of, pick, whole_numbers
from evencut.inputs.weights import Counts
from evencut.messages import Option
from evencut.seats.rules import SEATS
from evencut.text import plural, quote

GROUPS = Option("groups")


class Grouping:
    """The groups, numbered in the order in which they first appear.

    Attributes:
        numbers: Each row's group.
        size: How many groups there are.
    """

    def __init__(self, given: Any, rows: Labels) -> None:
        self._columns = as_keys(given, GROUPS)
        if not self._columns:
            raise InputError("has no column", "give each row's group", place=GROUPS)
        self._order = order_of(
            Column((), self._columns[0].labels, isinstance(given, dict)), rows, GROUPS
        )
        if self._order is not None and self._order.min(initial=0) < 0:
            place = rows.place("weights", int(np.argmin(self._order)))
            raise InputError("has no group", "give every row one", place=place)
        self.numbers, self._firsts = self._numbered(self._columns[0])
        for keys in self._columns[1:]:
            numbers, firsts = self._numbered(keys)
            self.numbers, self._firsts = number_keys(self.numbers * firsts.size + numbers)
        self.size = self._firsts.size

    def _numbered(self, keys: Keys) -> tuple[Counts, Counts]:
        return number_keys(keys.integers if self._order is None else keys.integers[self._order])

    @cached_property
    def names(self) -> Sequence[Hashable]:
        """What each group is called; a tuple, if it takes several columns."""
        rows = self._firsts if self._order is None else self._order[self._firsts]
        each = [keys.names_at(rows) for keys in self._columns]
        return each[0] if len(each) == 1 else list(zip(*each, strict=True))

    def seats(self, given: Any) -> Bound:
        """One number for all groups, or one for each. A group without rows may have none."""
        if is_single(given):
            return to_whole(given, SEATS)
        values, labels, is_mapping = as_column(given, SEATS)
        seats = whole_numbers(values, labels, SEATS)
        order = self._places(labels, is_mapping)
        is_used = np.zeros(seats.size, bool)
        is_used[order] = True
        if (stranded := np.flatnonzero(seats * ~is_used)).size:
            raise unknown_name(labels.keys[int(stranded[0])], Labels.named(self.names), SEATS)
        return np.asarray(pick(seats, order))

    def _places(self, labels: Labels, is_mapping: bool) -> Counts:
        """Where the seats have each group."""
        if labels.names is None and (order := self._as_positions(labels.size)) is not None:
            return order
        groups = Labels.named(self.names)
        if not is_mapping and goes_by_position(groups, labels):
            return self._in_the_only_order(labels.size)
        order = match(groups, labels, SEATS).order
        if order is None:
            return np.arange(self.size)
        if (missing := np.flatnonzero(order < 0)).size:
            others = f", nor for {missing.size - 1:,} more" if missing.size > 1 else ""
            cause = f"has no number for the group {quote(self.names[int(missing[0])])}{others}"
            raise InputError(cause, "give every group its seats", place=SEATS)
        return order

    def _as_positions(self, size: int) -> Counts | None:
        """The groups themselves, if they are numbered from 0."""
        first = self.names[0] if self.size else None
        if type(first) is not int and not isinstance(first, np.integer):
            return None
        numbers = np.asarray(getattr(self.names, "index_object", self.names))
        fit = numbers.dtype.kind in "iu" and numbers.min() >= 0 and numbers.max() < size
        return numbers.astype(np.int64) if fit else None

    def _in_the_only_order(self, size: int) -> Counts:
        """A list could follow the groups as they come or as they sort, so those must agree."""
        fix = "give a mapping or a Series from each group to its seats"
        if size != self.size:
            cause = f"has {plural(size, 'value')} for {plural(self.size, 'group')}"
            raise InputError(cause, fix, place=SEATS)
        names: list[Any] = list(self.names)
        try:
            is_sorted = names == sorted(names)
        except TypeError:
            is_sorted = True  # they have no other order
        index = getattr(self.names, "index_object", None)
        if hasattr(index, "categories"):  # which have an order of their own
            is_sorted = is_sorted and getattr(index, "is_monotonic_increasing", True)
        if not is_sorted:
            raise InputError("has no labels, and the groups are not sorted", fix, place=SEATS)
        return np.arange(size)


class Keys(NamedTuple):
    """Each row's integer, the rows' labels, and a way to get the groups of some rows."""

    integers: Counts
    labels: Labels
    names_at: Callable[[Counts], Sequence[Hashable]]


def as_keys(given: Any, what: str) -> list[Keys]:
    """The keys of a column, or of each column of a frame. No row's group may be missing."""
    given = in_memory(given)
    if library_of(given) == "pandas" and given.ndim == 2:
        return [_keys(given.iloc[:, j], what) for j in range(given.shape[1])]
    if as_frame(given[:0] if library_of(given) in ("polars", "pyarrow") else None, what):
        return [
            _keys(given[j] if hasattr(given, "num_rows") else given[:, j], what)
            for j in range(len(given.columns))
        ]
    return [_keys(given, what)]


def _keys(given: Any, what: str) -> Keys:
    library = library_of(given)
    if library == "pandas":
        return _from_pandas(given, what)
    if library == "polars" and not given.dtype.is_numeric():
        return _from_polars(given, what)
    if library == "pyarrow":
        return _from_arrow(given, what)
    values, labels, _ = as_column(given, what)
    if type(values) is np.ndarray and values.dtype.kind in "biufmM" and values.itemsize <= 8:
        array = values
        integers = _from_machine(array, labels, what)
        is_date = array.dtype.kind in "mM"
        return Keys(integers, labels, lambda rows: (list if is_date else as_list)(array[rows]))
    items = as_list(values)
    return Keys(_from_items(items, labels, what), labels, lambda rows: [items[i] for i in rows])


def _from_machine(values: NDArray[Any], labels: Labels, what: str) -> Counts:
    if values.dtype.kind in "fmM":
        _refuse_missing(values != values, labels, what)
    if values.dtype.kind == "f":
        values = np.add(values, 0.0, dtype=np.float64).view(np.int64)  # with no negative zero
    integers: Counts = np.require(values.astype(np.int64, copy=False), requirements=["C", "A"])
    return integers


def _from_items(items: list[Any], labels: Labels, what: str) -> Counts:
    try:
        numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    except TypeError:
        position = next(i for i, item in enumerate(items) if not _is_hashable(item))
        fix = "give a name, a number or a tuple of these"
        raise bad_value(labels.place(what, position), items[position], fix) from None
    integers = np.fromiter(map(numbers.__getitem__, items), np.int64, len(items))
    gaps = [n for item, n in numbers.items() if type(item) is not str and is_empty(item)]
    _refuse_missing(np.isin(integers, gaps), labels, what)
    return integers


def _is_hashable(item: object) -> bool:
    try:
        hash(item)
    except TypeError:
        return False
    return True


def _from_pandas(given: Any, what: str) -> Keys:
    labels = Labels.of_index(given.index) if hasattr(given, "iloc") else Labels(len(given))
    is_machine = isinstance(given.dtype, np.dtype) and given.dtype.kind in "biuf"
    if is_machine:
        integers = _from_machine(np.asarray(given), labels, what)
    else:
        try:
            integers = np.asarray(given.factorize()[0], np.int64)
        except TypeError:
            integers = _from_items(list(given), labels, what)
        _refuse_missing(integers < 0, labels, what)
    index = sys.modules["pandas"].Index
    return Keys(integers, labels, lambda rows: IndexNames(index(given.take(rows))))


def _from_polars(given: Any, what: str) -> Keys:
    labels, polars = Labels(len(given)), sys.modules["polars"]
    _refuse_missing(given.is_null().to_numpy(), labels, what)
    coded = (
        given.cast(polars.Categorical) if given.dtype == polars.String else given
    ).to_physical()
    if not coded.dtype.is_integer():
        return _keys(given.to_list(), what)
    integers = _from_machine(coded.to_numpy(), labels, what)
    return Keys(integers, labels, lambda rows: given.gather(rows).to_list())


def _from_arrow(given: Any, what: str) -> Keys:
    labels = Labels(len(given))
    plain = given.cast(given.type.value_type) if hasattr(given.type, "index_type") else given
    _refuse_missing(np.asarray(plain.is_null(nan_is_null=True)), labels, what)
    coded = plain.dictionary_encode()  # whose chunks share one dictionary
    parts = [chunk.indices.to_numpy() for chunk in getattr(coded, "chunks", [coded])]
    integers = np.concatenate([np.empty(0, np.int64), *parts])
    return Keys(integers, labels, lambda rows: plain.take(rows).to_pylist())


def _refuse_missing(is_missing: NDArray[np.bool_], labels: Labels, what: str) -> None:
    if is_missing.any():
        place = labels.place(what, int(np.argmax(is_missing)))
        raise InputError("is missing", "give the row a group, or leave it out", place=place)
