"""Which group each row of a long table is in, and the seats of each group."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from evencut.engine.compiled import number_keys
from evencut.engine.problem import Bound
from evencut.errors import InputError
from evencut.inputs.containers import Column, as_column, is_single
from evencut.inputs.keys import Keys, as_keys
from evencut.inputs.labels import Labels, goes_by_position, match, unknown_name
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
        if labels.names is None and (own := self._as_positions(labels.size)) is not None:
            return own
        groups = Labels.named(self.names)
        if not is_mapping and goes_by_position(groups, labels):
            return self._in_the_only_order(labels.size)
        order = match(groups, labels, SEATS).order
        if order is None:
            return np.arange(self.size)
        if (missing := np.flatnonzero(order < 0)).size:
            others = f", nor for {missing.size - 1:,} more" * (missing.size > 1)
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
