"""The labels of entries, and how one side's labels are found among another's."""

from __future__ import annotations

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress, count, islice
from typing import Any, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, UnknownNameError
from evencut.inputs.vocabulary import loose_spelling
from evencut.messages import Message
from evencut.text import listing, quote

_Read = TypeVar("_Read")

FEW = 32  # up to so many entries, a loop in Python is quicker than the calls to NumPy
# ASCII has one spelling, but for the three signs that others turn into, such as Kelvin's K.
_ONE_SPELLING = re.compile(r"[^K;`\x80-\U0010ffff]*")


class IndexNames(Sequence[Hashable]):
    """A pandas index as a sequence. It may hold millions, so it is not turned into a tuple."""

    def __init__(self, index: Any) -> None:
        self.index_object = index

    def __len__(self) -> int:
        return len(self.index_object)

    @overload
    def __getitem__(self, which: int) -> Hashable: ...
    @overload
    def __getitem__(self, which: slice) -> Sequence[Hashable]: ...
    def __getitem__(self, which: int | slice) -> Hashable | Sequence[Hashable]:
        if isinstance(which, slice):
            return tuple(self.index_object[which].tolist())
        name: Hashable = self.index_object[which]
        if type(name) is not str:  # only a list of labels has Python's own numbers
            name = self.index_object[[which]].tolist()[0]
        return name

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._few if len(self) <= FEW else self.index_object.tolist())

    @cached_property
    def _few(self) -> list[Hashable]:
        """A short index is looked at several times, and pandas is slow to list it."""
        index = self.index_object
        is_arrow = getattr(index.dtype, "storage", None) == "pyarrow"  # then it holds text
        if is_arrow and not (texts := index.array.__arrow_array__()).null_count:
            return list(texts.to_pylist())
        return list(index.tolist())


class Numbered(Sequence[str]):
    """The names 1, 2, 3, ... that the command gives to entries without any."""

    def __init__(self, size: int) -> None:
        self._numbers = range(1, size + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, which: int) -> str: ...
    @overload
    def __getitem__(self, which: slice) -> list[str]: ...
    def __getitem__(self, which: int | slice) -> str | list[str]:
        if isinstance(which, slice):
            return list(map(str, self._numbers[which]))
        return str(self._numbers[which])

    def __iter__(self) -> Iterator[str]:
        return map(str, self._numbers)


class Labels(NamedTuple):
    """How many entries there are, and what they are called."""

    size: int
    names: Sequence[Hashable] | None = None
    default_index: bool = False  # pandas' own 0, 1, 2, ...: labels, though nobody's names
    start: int = 0  # the first entry's position, where these are a partition

    @classmethod
    def named(cls, names: Sequence[Hashable]) -> Labels:
        """The labels of entries with these names."""
        return cls(len(names), names)

    @classmethod
    def of_index(cls, index: Any) -> Labels:
        """The labels in a pandas index."""
        if hasattr(type(index), "step") and (index.start, index.step) == (0, 1):
            return cls(len(index), None, default_index=True)
        return cls(len(index), IndexNames(index))

    @property
    def exist(self) -> bool:
        """Whether the entries carry labels, as opposed to only having positions."""
        return self.names is not None or self.default_index

    @property
    def keys(self) -> Sequence[Hashable]:
        """The names, or else the positions."""
        return range(self.size) if self.names is None else self.names

    def public_names(self) -> Sequence[Hashable] | None:
        """The names as a result shows them."""
        return tuple(self.names) if isinstance(self.names, IndexNames | range) else self.names

    def place(self, what: str, position: int) -> str:
        """Where an entry stands in the argument ``what``, for an error."""
        if self.names is None:
            return Message(what, f"[{self.start + position}]")
        return Message(what, f"[{quote(self.names[position])}] (position {position})")


def place_of(what: str, label: Hashable) -> str:
    """Where a row, a column or a district stands in the argument ``what``, for an error."""
    return Message(what, f"[{quote(label)}]")


def read_each(
    read: Callable[[Any, str], _Read], values: Iterable[Any], labels: Labels, what: str
) -> list[_Read]:
    """``read(value, place)`` of each entry. Only a bad one pays for the wording of its place."""
    found: list[_Read] = []
    try:
        for value in values:
            found.append(read(value, what))
    except InputError:
        pass
    else:
        return found
    read(value, labels.place(what, len(found)))
    raise AssertionError("the entry was refused a moment ago")


class Match(NamedTuple):
    """Two sides' labels, paired."""

    order: NDArray[np.int64] | None  # where they have each of ours, or -1; None if in one order
    unknown: Sequence[Hashable] = ()  # theirs that we lack


def match(ours: Labels, theirs: Labels, what: str, *, loosely: bool = False) -> Match:
    """Pair labels. ``loosely`` also pairs 7 with '07' and 'north' with 'North', if unambiguous."""
    if ours.default_index and theirs.default_index and ours.size == theirs.size:
        return Match(None)
    if quick := _match_indexes(ours, theirs):
        return quick
    names_some = not loosely and ours.size > FEW and ours.size > theirs.size
    our_keys, their_keys = ours.keys if names_some else list(ours.keys), list(theirs.keys)
    if not names_some and our_keys == their_keys:
        return Match(None)
    spell: Callable[[Any], Hashable] = spelling
    if loosely and _stay_apart(our_keys) and _stay_apart(their_keys):
        spell = loose_spelling
    places = {spell(key): place for place, key in enumerate(their_keys)}
    if len(places) < len(their_keys):
        counts = Counter(map(spell, their_keys))
        repeated = list(dict.fromkeys(key for key in their_keys if counts[spell(key)] > 1))
        raise InputError(f"has {listing(repeated)} more than once", "give each once", place=what)
    if names_some:
        found = locate(places, our_keys)
        order, used = np.full(ours.size, -1, np.int64), [places[key] for key in found.values()]
        order[list(found)] = used
    else:
        used = [places.get(key, -1) for key in map(spell, our_keys)]
        order = np.array(used, np.int64)
    unused = sorted(set(range(theirs.size)).difference(used))
    return Match(order, [their_keys[place] for place in unused])


def goes_by_position(ours: Labels, theirs: Labels) -> bool:
    """Whether a side has no labels, or has a default index that shares none with the other."""
    if not (ours.exist and theirs.exist):
        return True
    for default, other in ((ours, theirs), (theirs, ours)):
        if default.default_index:
            keys = () if _is_text_index(other) else _lazily(other.keys)
            return not any(_is_position(key, default.size) for key in keys)
    return False


def _is_text_index(labels: Labels) -> bool:
    """pandas knows this without a visit to each label in Python."""
    names = labels.names
    return isinstance(names, IndexNames) and names.index_object.inferred_type == "string"


def are_alike(ours: Labels, theirs: Labels) -> bool:
    """Whether both sides have the same labels, in any order and however loosely spelt."""
    if not (ours.exist and theirs.exist and ours.size == theirs.size):
        return False
    # One name that is no position sets names apart from a default index, however many there are.
    if ours.size and (ours.default_index or theirs.default_index):
        firsts = (loose_spelling(side.keys[0]) for side in (ours, theirs))
        if any(len(first) > len(str(ours.size)) or first.strip("0123456789") for first in firsts):
            return False
    return set(map(loose_spelling, ours.keys)) == set(map(loose_spelling, theirs.keys))


def _lazily(keys: Sequence[Hashable]) -> Iterator[Hashable]:
    """The first key usually settles a search, and costs far less than a whole index."""
    yield from keys[:1]
    yield from keys


def _is_position(key: object, size: int) -> bool:
    if isinstance(key, bool) or not isinstance(key, int | float | np.integer | np.floating):
        return False
    return bool(0 <= key < size and key % 1 == 0)


def _match_indexes(ours: Labels, theirs: Labels) -> Match | None:
    """Pair two pandas indexes without visiting their labels in Python, where that is plain."""
    if (our_index := _as_index(ours)) is None or (their_index := _as_index(theirs)) is None:
        return None
    if our_index.equals(their_index):
        return Match(None)
    # Across types pandas is too willing: it finds a date by its text, and an interval by a point.
    kinds = {our_index.dtype.kind, their_index.dtype.kind}
    is_alike = our_index.dtype == their_index.dtype or kinds <= {"i", "u"}
    if not (is_alike and our_index.nlevels == their_index.nlevels == 1 and their_index.is_unique):
        return None
    if hasattr(their_index, "left"):  # intervals, which may overlap
        return None
    order = their_index.get_indexer(our_index)
    return None if _unused(order, theirs.size).size else Match(order)


def _as_index(labels: Labels) -> Any:
    if isinstance(labels.names, IndexNames):
        return labels.names.index_object
    pandas = sys.modules.get("pandas") if labels.default_index else None
    return pandas.RangeIndex(labels.size) if pandas else None


def _unused(order: NDArray[np.int64], size: int) -> NDArray[np.intp]:
    used = np.zeros(size + 1, bool)
    used[order] = True  # -1 marks the spare place at the end
    return np.flatnonzero(~used[:size])


def _stay_apart(keys: Sequence[Hashable]) -> bool:
    return len(set(map(loose_spelling, keys))) == len(keys)


def spelling(name: Any) -> Hashable:
    """One key for a name whose accents may be typed composed or apart."""
    if isinstance(name, str):
        return name if name.isascii() else unicodedata.normalize("NFC", name)
    return name if isinstance(name, Hashable) else repr(name)


def locate(wanted: Collection[Hashable], names: Sequence[Hashable]) -> dict[int, Hashable]:
    """The positions, in order, of the names with a wanted spelling, each with that spelling."""
    if len(names) <= FEW:
        return {at: name for at, name in enumerate(map(spelling, names)) if name in wanted}
    pairs: Iterable[tuple[int, Hashable]]
    if names == range(len(names)):
        # Whatever equals a position has that position as its hash.
        pairs = ((at, at) for at in sorted(map(hash, wanted)) if 0 <= at < len(names))
    elif isinstance(names, IndexNames) and _pandas_finds(wanted, index := names.index_object):
        places = np.flatnonzero(index.isin(list(wanted)))
        pairs = zip(places.tolist(), index[places].tolist(), strict=True)
    else:
        spelt = _spellings(names if isinstance(names, tuple) else list(names))
        pairs = ((at, spelt[at]) for at in compress(count(), map(wanted.__contains__, spelt)))
    return {at: name for at, name in pairs if name in wanted}


def _pandas_finds(wanted: Collection[Any], index: Any) -> bool:
    """Whether pandas would miss none of the labels that have a wanted spelling."""
    if index.dtype.kind in "iu":
        return all(type(name) in (int, np.int64) and abs(int(name)) < 2**53 for name in wanted)
    is_plain = all(type(name) is str and _ONE_SPELLING.fullmatch(name) for name in wanted)
    return is_plain and index.inferred_type == "string"


def _spellings(names: Sequence[Any]) -> Sequence[Hashable]:
    """The spelling of each name, which is nearly always the name itself."""
    try:
        are_spelt = unicodedata.is_normalized("NFC", "\n".join(names))
    except TypeError:
        kinds = set(map(type, names))
        are_spelt = all(issubclass(kind, Hashable) and not issubclass(kind, str) for kind in kinds)
    return names if are_spelt else list(map(spelling, names))


def positions(wanted: Sequence[Any], labels: Labels, what: str) -> list[list[int]]:
    """Where each wanted name stands. Entries without names go by their positions."""
    if labels.names is None:
        for name in wanted:
            if not _is_position(name, labels.size):
                raise unknown_name(name, labels, what)
        return [[int(name)] for name in wanted]
    found: dict[Hashable, list[int]] = {spelling(name): [] for name in wanted}
    for position, name in locate(found, labels.names).items():
        found[name].append(position)
    for name in wanted:
        if not found[spelling(name)]:
            raise unknown_name(name, labels, what)
    return [found[spelling(name)] for name in wanted]


def unknown_name(name: object, labels: Labels, what: str, fix: str = "") -> UnknownNameError:
    """The error for a name that matches nobody, with the nearest that does."""
    if not fix and labels.names is None:
        fix = f"the entries have no names, so give a position from 0 to {labels.size - 1}"
    cause = f"names {quote(name)}, which matches nobody"
    return UnknownNameError(cause, fix or _nearest(name, labels.keys), place=what)


def _nearest(name: object, names: Iterable[Hashable]) -> str:
    import difflib

    known = {str(other).casefold(): other for other in islice(names, 10_000)}
    typed = str(name).casefold()
    nearest = difflib.get_close_matches(typed, known, n=1) or [k for k in known if typed in k]
    return f"did you mean {quote(known[nearest[0]])}?" if nearest else "check its spelling"
