"""Blank votes on Dask, where each partition finds its own blank entries by their labels."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.partitions import Partitions
from evencut.inputs.containers import as_column, as_list
from evencut.inputs.labels import Labels
from evencut.seats.blank import (
    Blank,
    as_items,
    find_labels,
    is_mask,
    mask_of,
    may_name_entries,
    read_blank,
    wins_nothing,
)
from evencut.seats.cluster.result import needs_memory

_SUGGESTED = 10_000  # labels in all, among which a misspelt one is looked for


class SpreadBlank(NamedTuple):
    """The further votes, and each partition's blank entries."""

    blank: Blank
    masks: Sequence[Any]
    has_entries: bool


def find_blank(given: object, blocks: Partitions, bounds: Mapping[str, Any]) -> SpreadBlank:
    """Read ``blank``. Unless it is only numbers, that takes a round."""
    column = as_items(0 if given is None else given)
    if is_mask(column):
        needs_memory("blank as True or False for each entry")
    items, names = as_list(column.values), []
    if may_name_entries(items):
        seen = blocks.map(partial(_labels_to_see, items, _SUGGESTED // blocks.parts)).compute()
        names = [name for part in seen for name in part]
    blank = read_blank(column, Labels.named(names))
    if blank.entries is None:
        return SpreadBlank(blank, [None] * blocks.parts, False)
    _refuse_bounds_by_name([names[i] for i in blank.positions()], bounds)
    return SpreadBlank(blank._replace(entries=None), blocks.map(partial(_mask, items)).tasks, True)


def _refuse_bounds_by_name(names: list[Hashable], bounds: Mapping[str, Any]) -> None:
    """The partitions see a mapping only as a column, which may have a cell for a blank entry."""
    for what, bound in bounds.items():
        if isinstance(bound, Mapping):
            bounded = [name for name, seats in bound.items() if seats not in (None, 0)]
            for name in find_labels(names, Labels.named(bounded)):
                raise wins_nothing(name, what)


def _labels_to_see(items: list[Any], more: int, block: Any) -> list[Hashable]:
    """The labels that the items name, and some names in text for an error to suggest."""
    labels = as_column(block, "weights").labels
    named = [labels.keys[first] for first, *_ in find_labels(items, labels).values()]
    return named + [name for name in labels.keys[:more] if isinstance(name, str)]


def _mask(items: list[Any], block: Any) -> NDArray[np.bool_]:
    """An array in every partition, since the engine takes bounds of one kind from them all."""
    return mask_of(find_labels(items, as_column(block, "weights").labels), len(block))
