"""What every result shares: it is immutable, picklable and readable."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from evencut.display import Table

_Array = TypeVar("_Array", bound="np.ndarray[Any, Any]")


def frozen(array: _Array) -> _Array:
    """Make an array that the result owns read-only."""
    array.setflags(write=False)
    return array


class Result:
    """A subclass is a frozen dataclass (``repr=False``) or fills ``__dict__`` itself."""

    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling forgets that an array was read-only.
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if isinstance(value, np.ndarray) else value
