"""Options with a value for each entry, put in the entries' order.

Where both sides carry labels they are matched by label, and otherwise by position.
"""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, bad_value
from evencut.inputs.arrays import whole_array
from evencut.inputs.containers import (
    Column,
    Picked,
    Values,
    as_column,
    as_list,
    is_empty,
    is_single,
    listed_at,
)
from evencut.inputs.labels import (
    FEW,
    Labels,
    Match,
    are_alike,
    goes_by_position,
    match,
    positions,
    read_each,
    unknown_name,
)
from evencut.inputs.numbers import MAX_COUNT, is_no_cap, to_whole
from evencut.inputs.weights import Counts
from evencut.messages import Message, joined
from evencut.text import listing, plural, quote

_MASK_OR_NAMES = "give True or False for every entry, or give names"
_BY_POSITION = "a pandas index is matched by label; to go by position, give .to_numpy()"


def for_each(given: Any, labels: Labels, what: str) -> Values:
    """An option's value for each entry, with None for an entry that it leaves out."""
    column = as_column(given, what)
    return pick(column.values, order_of(column, labels, what))


def order_of(
    column: Column, labels: Labels, what: str, nouns: tuple[str, str] = ("entry", "entries")
) -> NDArray[np.int64] | None:
    """Where a column has each entry's value, or -1; None if it is in the entries' order."""
    order, unknown = _pair(column, labels, what, nouns, loosely=False)
    if len(unknown):
        is_number = not (column.is_mapping or isinstance(unknown[0], str))
        fix = "select the same rows of both; " + _BY_POSITION if is_number else ""
        raise unknown_name(unknown[0], labels, what, fix)
    return order


def for_every(
    given: Any,
    labels: Labels,
    what: str,
    nouns: tuple[str, str],
    source: str = "the votes",
    default: int | None = None,
) -> Values:
    """A value for each district, party or row. Only with a default may some be left out.

    ``labels`` come from ``source``, often another file, so they are matched loosely.
    """
    if is_single(given):
        raise bad_value(what, given, f"give a number for each {nouns[0]}")
    column = as_column(given, what)
    order, unknown = _pair(column, labels, what, nouns, loosely=True)
    gaps = [] if order is None else np.flatnonzero(order < 0).tolist()
    missing = [labels.keys[i] for i in gaps] if default is None else []
    if missing or len(unknown):
        faults = [
            Message(f"{listing([quote(name) for name in names], 30)} only in ", where)
            for names, where in ((missing, source), (unknown, what))
            if len(names)
        ]
        cause = Message(f"the {nouns[1]} do not match: ", joined("; ", faults))
        fix = _BY_POSITION if column.labels.default_index else "spell them alike"
        raise InputError(cause, fix)
    return pick(column.values, order, default)


def _pair(
    column: Column, labels: Labels, what: str, nouns: tuple[str, str], *, loosely: bool
) -> Match:
    by_label = column.is_mapping or not goes_by_position(labels, column.labels)
    if by_label or (loosely and are_alike(labels, column.labels)):
        return match(labels, column.labels, what, loosely=loosely)
    if column.labels.size != labels.size:
        raise InputError(
            f"has {plural(column.labels.size, 'value')} for {plural(labels.size, *nouns)}",
            "give one for each",
            place=what,
        )
    return Match(None)


def pick(values: Values, order: NDArray[np.int64] | None, default: object = None) -> Values:
    """The values at some positions, with the default at -1."""
    if order is None:
        return values
    if isinstance(values, np.ndarray) and order.min(initial=0) >= 0:
        return values[order]
    if default is not None or len(order) <= FEW:
        return listed_at(values, order, default)
    if type(values) is Picked:
        return Picked(values.given, np.append(values.order, -1)[order])
    return Picked(values, order)


def whole_numbers(values: Values, labels: Labels, what: str, default: int | None = None) -> Counts:
    """Each entry's whole number, with the default for None. It may be the caller's own array.

    Where the default is the largest count, the numbers are caps, and infinity is that default.
    """
    are_caps = default == MAX_COUNT
    if type(values) is Picked and default is not None:
        with suppress(InputError):  # the loop below names the first entry at fault
            given = whole_numbers(values.given, Labels(len(values.given)), what, default)
            return values.spread(given, default)
    in_bulk = type(values) is np.ndarray or len(values) > FEW
    if in_bulk and (wholes := whole_array(values, are_caps=are_caps)) is not None:
        return wholes
    each = [default if v is None or (are_caps and is_no_cap(v)) else v for v in values]
    if not all(type(value) is int and 0 <= value <= MAX_COUNT for value in each):
        each = read_each(to_whole, each, labels, what)
    return np.array(each, np.int64)


def chosen_entries(given: Any, labels: Labels, what: str) -> NDArray[np.bool_] | None:
    """The entries that one label, several labels or a mask picks out; None if there are none."""
    if given is None or (type(given) is tuple and not given):
        return None
    column = Column([given], Labels(1)) if is_single(given) else as_column(given, what)
    if not is_single(given) and _is_mask(column, labels):
        mask = _as_mask(for_each(column, labels, what))
    elif (places := _as_positions(column, labels)) is not None:
        mask = np.zeros(labels.size, bool)
        mask[places] = True
    else:
        names = list(column.labels.keys) if column.is_mapping else as_list(column.values)
        _refuse_near_masks(names, labels, what)
        if column.is_mapping and any(is_empty(v) or not v for v in column.values):
            raise InputError(
                "has a value that is neither True nor False", _MASK_OR_NAMES, place=what
            )
        mask = np.zeros(labels.size, bool)
        for alike in positions(names, labels, what) if names else ():
            mask[alike] = True
    return mask if mask.any() else None


def _as_positions(column: Column, labels: Labels) -> Counts | None:
    """Many positions in one go, if none is out of range and they cannot be a mask of 0 and 1."""
    values = column.values
    if len(values) <= FEW or labels.names is not None or column.is_mapping:
        return None
    places = whole_array(values) if isinstance(values[0], int | np.integer) else None
    return places if places is not None and 1 < places.max() < labels.size else None


def _is_truth(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _named_by_truths(labels: Labels) -> bool:
    """Whether the entries are called True and False, as after grouping by a condition."""
    return labels.names is not None and labels.size <= 2 and all(map(_is_truth, labels.names))


def _is_mask(column: Column, labels: Labels) -> bool:
    values = column.values
    if not len(values) or (_named_by_truths(labels) and not column.labels.exist):
        return False
    if type(values) is np.ndarray and values.dtype.kind == "b":
        return True
    return _is_truth(values[0]) and set(map(type, values)) <= {bool, np.bool_}


def _as_mask(values: Values) -> NDArray[np.bool_]:
    if type(values) is Picked:
        return values.spread(_as_mask(values.given), False)
    return np.array(values, bool)


def _refuse_near_masks(names: list[Hashable], labels: Labels, what: str) -> None:
    """True equals 1, so a faulty mask would pick the entries called 0 and 1."""
    if any(map(_is_truth, names)) and not _named_by_truths(labels):
        odd = next((name for name in names if not _is_truth(name)), names[0])
        verb = "is" if len(names) == 1 else "has"
        shown = "a missing value" if is_empty(odd) else quote(odd)
        beside = "" if len(names) == 1 else " among True and False"
        raise InputError(f"{verb} {shown}{beside}", _MASK_OR_NAMES, place=what)
    are_bits = all(isinstance(name, int | float) and name in (0, 1) for name in names)
    if are_bits and len(names) == labels.size > len(set(names)):
        raise InputError(
            "has a 0 or a 1 for every entry, which could be names", _MASK_OR_NAMES, place=what
        )
