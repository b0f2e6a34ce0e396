"""Rows that belong together because they have the same names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.sums import sums_by
from evencut.reading.table.input_table import InputTable

Codes: TypeAlias = NDArray[np.integer[Any]]


class Groups(NamedTuple):
    """The number of each row's group, and each group's first row. Groups go by their first rows."""

    codes: Codes
    firsts: Codes

    def first_rows(self, table: InputTable) -> InputTable:
        """A table with one row for each group."""
        mask = np.zeros(len(table), bool)
        mask[self.firsts] = True
        return table.only(mask)

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each group's exact sum."""
        return sums_by(self.codes, values, len(self.firsts))

    def sums_across(self, other: Groups, values: NDArray[Any]) -> NDArray[Any]:
        """A row for each group with its sum in each other group, unless that is mostly empty."""
        height, width = len(self.firsts), len(other.firsts)
        if height * width > max(10**6, 4 * len(values)):
            return self.sums(values)
        cells = self.codes.astype(np.int64) * width + other.codes
        return sums_by(cells, values, height * width).reshape(height, width)


def groups_by(columns: Sequence[Codes]) -> Groups:
    """The groups of rows with equal codes in all columns, where codes go by first appearance."""
    codes = columns[0]
    for more in columns[1:]:
        codes = renumbered(codes.astype(np.int64) * (int(more.max()) + 1) + more)
    highest = np.maximum.accumulate(codes)
    return Groups(codes, np.searchsorted(highest, np.arange(highest[-1] + 1, dtype=codes.dtype)))


def renumbered(keys: Codes) -> Codes:
    """Keys as 0, 1, 2 in the order of first appearance."""
    size = int(keys.max()) + 1
    if size > 4 * len(keys):
        keys = np.unique(keys, return_inverse=True)[1]
        size = int(keys.max()) + 1
    firsts = np.full(size, len(keys))
    firsts[keys[::-1]] = np.arange(len(keys))[::-1]
    return np.argsort(np.argsort(firsts, kind="stable")).take(keys)
