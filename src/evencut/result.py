"""What every result shares: it is immutable, picklable, readable, and fits the data stack."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.errors import InputError
from evencut.inputs.containers import as_list
from evencut.inputs.labels import FEW, Labels, locate, spelling, unknown_name
from evencut.subnormals import with_subnormals
from evencut.text import quote
from evencut.typing import FrameLibrary

if TYPE_CHECKING:
    import pandas
    import polars

_Array = TypeVar("_Array", bound="np.ndarray[Any, Any]")
_Item = TypeVar("_Item")
_REPEATED = -1
_SEARCHES = 4  # of a long result's labels, before a table of them all is worth its cost


def report(result: Result, **options: Any) -> Any:
    """A result's report. This is the one import that runs against the layers."""
    from evencut.reports.report import report_of

    return report_of(result, **options)


def frozen(array: _Array) -> _Array:
    """Make an array that the result owns read-only."""
    array.setflags(write=False)
    return array


def as_array(array: NDArray[Any], dtype: DTypeLike | None, copy: bool | None) -> NDArray[Any]:
    """What ``__array__`` returns for a result's own array."""
    return np.array(array, dtype) if copy else np.asarray(array, dtype)


class Result:
    """A subclass is a frozen dataclass (``repr=False``) or fills ``__dict__`` itself."""

    def __init_subclass__(cls, **options: Any) -> None:
        # Much of a result is worked out after the call that made it has returned.
        super().__init_subclass__(**options)
        for name, member in list(vars(cls).items()):
            if isinstance(member, cached_property):
                member.func = with_subnormals(member.func)
            elif name in ("plot", "marks", "to_frame"):
                setattr(cls, name, with_subnormals(member))

    @with_subnormals
    def __repr__(self) -> str:
        return str(report(self).text())

    @with_subnormals
    def _repr_html_(self) -> str:
        return str(report(self).html())

    def __bool__(self) -> bool:
        return True  # also where a length is zero

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling forgets that an array was read-only.
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if isinstance(value, np.ndarray) else value


class Tabular(Result):
    """A result that has rows."""

    @overload
    def to_frame(self, library: Literal["pandas"]) -> pandas.DataFrame: ...
    @overload
    def to_frame(self, library: Literal["polars"]) -> polars.DataFrame: ...
    @overload
    def to_frame(self, library: None = None) -> Any: ...
    def to_frame(self, library: FrameLibrary | None = None) -> Any:
        """The result's rows as a data frame, with the columns of the command's CSV.

        Args:
            library: ``"pandas"`` or ``"polars"``. The default is pandas if it is installed,
                and otherwise Polars.

        Returns:
            A new data frame. A number that is no integer or float stays a ``Fraction`` in
            pandas, and becomes the nearest float in Polars, which has no such type.

        Raises:
            MissingExtraError: The library is not installed.
        """
        return report(self).frame(library)


class Listed(Tabular, Generic[_Item]):
    """A result with an item for each entry, found by label, or by position if there are none."""

    @property
    def _labels(self) -> Labels:
        raise NotImplementedError

    @property
    def _items(self) -> Sequence[_Item] | NDArray[Any]:
        raise NotImplementedError

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        found: dict[Hashable, int] = {}
        for position, name in enumerate(map(spelling, self._labels.keys)):
            found[name] = _REPEATED if name in found else position
        return found

    def _find(self, name: Hashable) -> int | None:
        """Where a spelling stands, if anywhere."""
        state = self.__dict__
        if "_positions" in state or len(self) <= FEW or state.get("_searches", 0) >= _SEARCHES:
            return self._positions.get(name)
        state["_searches"] = state.get("_searches", 0) + 1
        found = locate({name}, self._labels.keys)
        return _REPEATED if len(found) > 1 else next(iter(found), None)

    def _position(self, key: Any) -> int:
        labels = self._labels
        if labels.names is None:
            least = 0 if labels.default_index else -labels.size
            if isinstance(key, int | np.integer) and least <= key < labels.size:
                return operator.index(key)
            raise unknown_name(key, labels, "the key")
        position = self._find(spelling(key))
        if position is None:
            raise unknown_name(key, labels, "the key")
        if position == _REPEATED:
            raise InputError(f"several entries are called {quote(key)}", "use .to_frame()")
        return position

    def _listed(self) -> list[_Item]:
        return as_list(self._items)

    def __len__(self) -> int:
        return self._labels.size

    def __getitem__(self, key: Hashable) -> _Item:
        items, position = self._items, self._position(key)
        item: _Item = items.item(position) if isinstance(items, np.ndarray) else items[position]
        return item

    def __iter__(self) -> Iterator[Any]:
        return (item for item in self._listed())

    def __reversed__(self) -> Iterator[Any]:
        return iter([*self][::-1])


class ByLabel(Listed[_Item]):
    """A result that is a mapping too, which is what makes pandas align it by label.

    Only entries with labels get one: pandas would take positions for labels as well.
    """

    # pandas would do arithmetic with it by position. This makes ``series / result`` a TypeError.
    __pandas_priority__ = 5000

    def __iter__(self) -> Iterator[Any]:
        return iter(self._labels.keys)

    def __contains__(self, key: object) -> bool:
        return self._find(spelling(key)) is not None

    def keys(self) -> list[Any]:
        """The labels, in input order."""
        return list(self)

    def values(self) -> list[_Item]:
        """What each label has, in input order."""
        return self._listed()

    def items(self) -> list[tuple[Any, _Item]]:
        """Each label with what it has, in input order."""
        return list(zip(self, self._listed(), strict=True))

    def get(self, key: Hashable, default: _Item | None = None) -> _Item | None:
        """What the label ``key`` has, or ``default`` if there is no such label."""
        if key not in self:
            return default
        return self[key]


# Inheriting from Mapping would change how results compare, and take away their hash.
Mapping.register(ByLabel)
