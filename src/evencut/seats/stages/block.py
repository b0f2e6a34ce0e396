"""The votes of many draws, and their sums, which floats only filter."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.arrays import widened
from evencut.inputs.numbers import MAX_COUNT, Exact
from evencut.inputs.sums import as_wholes, sums_by
from evencut.inputs.weights import Counts, Weights, exact_values

Mask: TypeAlias = NDArray[np.bool_]

_SAFE = 1e100  # between its inverse and itself, no float sum or quotient leaves the normal range


class Membership:
    """Which group each entry belongs to. No group is empty."""

    def __init__(self, group_of: Counts, size: int) -> None:
        self.group_of, self.size = group_of, size

    @cached_property
    def _sorted(self) -> tuple[Counts, Counts]:
        sizes = np.bincount(self.group_of, minlength=self.size)
        return np.argsort(self.group_of, kind="stable"), np.append(0, np.cumsum(sizes))

    @property
    def firsts(self) -> Counts:
        """Each group's first entry."""
        order, starts = self._sorted
        return order[starts[:-1]]

    def members(self, group: int) -> Counts:
        """One group's entries, in order."""
        order, starts = self._sorted
        return order[starts[group] : starts[group + 1]]

    def reduce(self, how: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """One value for each group, along the last axis."""
        order, starts = self._sorted
        return how.reduceat(values.take(order, axis=-1), starts[:-1], axis=-1)

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each group's sum, along the last axis."""
        return self.reduce(np.add, values)

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each group's value for each of its entries, along the last axis."""
        return values.take(self.group_of, axis=-1)


class GridSide(Membership):
    """The rows (side 0) or the columns (side 1) of a grid, whose sums need no gathering."""

    def __init__(self, shape: tuple[int, int], side: int) -> None:
        super().__init__(np.indices(shape, np.int64)[side].ravel(), shape[side])
        self._shape, self._side = shape, side

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        grid = values.reshape(*values.shape[:-1], *self._shape)
        if values.dtype.kind == "O":
            return np.asarray(grid.sum(axis=-1 - self._side))
        # Along a short axis, einsum is several times quicker than sum.
        return np.asarray(np.einsum("...ij->..." + "ij"[self._side], grid))


class VoteBlock:
    """A row of votes for each draw, as ``Weights`` holds numbers.

    A sum of floats is seldom a float. Such a block ``is_rough``, and works out a draw's exact
    votes only when a decision is too close to call.
    """

    def __init__(
        self, values: NDArray[Any], exact: Callable[[int], NDArray[Any]] | None = None
    ) -> None:
        self.values, self.is_rough = values, exact is not None
        self.row: Callable[[int], NDArray[Any]] = (
            lru_cache(1)(exact) if exact else values.__getitem__
        )

    def at(self, draw: int, entry: int) -> Exact:
        """One entry's votes, exactly."""
        return Weights(self.row(draw)).at(entry)

    def floats(self) -> NDArray[np.float64]:
        """The votes as floats, or NaN where they may be out of range, so that nothing is sure."""
        if self.values.dtype.kind == "O":
            return np.full(self.values.shape, np.nan)
        return self.values.astype(np.float64, copy=False)

    def sums(self, groups: Membership) -> VoteBlock:
        """The votes of each group."""
        if self.values.dtype.kind != "f":
            return VoteBlock(groups.sums(self.values))
        return VoteBlock(
            groups.sums(self.values),
            lambda draw: sums_by(groups.group_of, self.row(draw), groups.size),
        )

    def only(self, kept: Mask | None) -> VoteBlock:
        """The same votes, with none for the other entries."""
        if kept is None:
            return self
        if not self.is_rough:
            return VoteBlock(self.values * kept)
        return VoteBlock(self.values * kept, lambda draw: self.row(draw) * kept[draw])


def as_block(values: NDArray[Any], may_scale: bool) -> tuple[VoteBlock, int]:
    """Usable votes in a type that can be added up, and the factor by which they were scaled.

    Short decimals become integers, so that the many ties of polls stay with the kernel.
    """
    values = widened(values)
    if values.dtype.kind == "f":
        scaled = as_wholes(values.ravel())
        if scaled and (may_scale or scaled[1] == 1):
            return VoteBlock(scaled[0].reshape(values.shape)), scaled[1]
        if values.max() < _SAFE and not ((values > 0) & (values < 1 / _SAFE)).any():
            return VoteBlock(values), 1
    elif values.dtype.kind == "O" or int(values.max()) * values.shape[1] <= MAX_COUNT:
        return VoteBlock(values), 1
    return VoteBlock(np.array(exact_values(values.ravel()), object).reshape(values.shape)), 1
