"""Long columns that read as lists, but keep their arrays for those who can use them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
