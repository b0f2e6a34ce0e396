"""Options that hold one value for all entries, or one for each."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from evencut.errors import InputError
from evencut.inputs.weights import Weights
from evencut.text import plural, quote


def is_single(given: object) -> bool:
    """Whether an option holds one value for all entries."""
    if isinstance(given, np.ndarray):
        return given.ndim == 0
    return isinstance(given, str | bytes) or not isinstance(given, Iterable)


def for_each(given: Any, weights: Weights, what: str) -> Any:
    """An option's values in the entries' order, as a list or an array; None where it has none."""
    if weights.names is not None and (labels := labels_of(given)) is not None:
        given = given.tolist() if labels == tuple(weights.names) else dict(given.items())
    if isinstance(given, Mapping):
        each: list[object] = [None] * weights.values.size
        for name, places in zip(given, positions(list(given), weights, what), strict=True):
            for place in places:
                each[place] = given[name]
        return each
    values = np.asanyarray(given) if hasattr(given, "__array__") else list(given)
    if len(values) != weights.values.size or getattr(values, "ndim", 1) != 1:
        raise InputError(
            f"{what} has {plural(len(values), 'value')} for "
            f"{plural(weights.values.size, 'entry', 'entries')}: give one, or one for each"
        )
    return values


def positions(wanted: list[Any], weights: Weights, what: str) -> list[list[int]]:
    """Where each wanted name stands. Entries without names go by their positions."""
    if weights.names is None:
        return [[_position(name, weights, what)] for name in wanted]
    found: dict[Hashable, list[int]] = {_spelling(name): [] for name in wanted}
    for position, name in enumerate(weights.names):
        found.get(_spelling(name), []).append(position)
    for name in wanted:
        if not found[_spelling(name)]:
            raise unknown_name(name, weights.names, what)
    return [found[_spelling(name)] for name in wanted]


def unknown_name(name: object, names: Iterable[Hashable], what: str) -> InputError:
    """The error for a name that matches nobody, with the nearest that does."""
    import difflib
    from itertools import islice

    known = {str(other).casefold(): other for other in islice(names, 10_000)}
    typed = str(name).casefold()
    nearest = difflib.get_close_matches(typed, known, n=1) or [k for k in known if typed in k]
    hint = f"did you mean {quote(known[nearest[0]])}?" if nearest else "check its spelling"
    return InputError(f"{what} names {quote(name)}, which matches nobody: {hint}")


def _spelling(name: Any) -> Hashable:
    """One key for a name whose accents may be typed composed or apart."""
    import unicodedata

    if isinstance(name, str):
        return unicodedata.normalize("NFC", name)
    return name if isinstance(name, Hashable) else repr(name)


def _position(name: object, weights: Weights, what: str) -> int:
    size = weights.values.size
    if isinstance(name, int | np.integer) and not isinstance(name, bool) and 0 <= name < size:
        return int(name)
    raise InputError(
        f"{what} names {quote(name)}, which matches nobody: the entries have no names, "
        f"so give a position from 0 to {size - 1}"
    )


def labels_of(column: object) -> tuple[Hashable, ...] | None:
    """A pandas Series' index, unless it is only the positions."""
    index: Any = getattr(column, "index", None)
    counts_up = (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
    return tuple(index.tolist()) if hasattr(index, "tolist") and not counts_up else None
