"""Alliances and sub-alliances of lists, in the forms that callers give them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from evencut.errors import InputError, bad_value
from evencut.inputs.containers import as_column, as_list, is_empty, is_single
from evencut.inputs.labels import Labels, positions, spelling
from evencut.inputs.options import for_each
from evencut.messages import Doubt, Message, Option
from evencut.text import listing, plural, quote

ALLIANCES, SUBALLIANCES = Option("alliances"), Option("suballiances")
_NO_NAMES = {"", "-", "–", "—", "none", "n/a"}
_FORMS = "give groups of names, as in [['A', 'B']], or the name of each entry's alliance"


class Alliances(NamedTuple):
    """Each entry's alliance and sub-alliance, or None. A name holds within its district."""

    outer: list[Hashable]
    inner: list[Hashable]


def read_alliances(alliances: Any, suballiances: Any, entries: Labels) -> Alliances | None:
    """Both arguments in the entries' order; None if nobody is allied."""
    outer, inner = _read(alliances, entries, ALLIANCES)
    given_apart, deeper = _read(suballiances, entries, SUBALLIANCES)
    if _any(deeper):
        raise InputError("has groups within groups", "give plain groups", place=SUBALLIANCES)
    if _any(inner) and _any(given_apart):
        fix = Message("leave out ", SUBALLIANCES)
        raise InputError("has sub-alliances already", fix, place=ALLIANCES)
    inner = given_apart if _any(given_apart) else inner
    for position, (alliance, suballiance) in enumerate(zip(outer, inner, strict=True)):
        if alliance is None and suballiance is not None:
            raise InputError(
                f"is in the sub-alliance {quote(suballiance)}, but in no alliance",
                "give it the alliance of its partners",
                place=quote(entries.keys[position]),
                option="alliances",
            )
    if not is_single(suballiances) and _are_groups(as_column(suballiances, SUBALLIANCES).values):
        _refuse_straddling(outer, inner)
    return Alliances(outer, inner) if _any(outer) else None


def _any(names: list[Hashable]) -> bool:
    return names.count(None) < len(names)


def _are_groups(values: Any) -> bool:
    return not all(map(is_single, as_list(values)))


def _read(given: Any, entries: Labels, what: str) -> Alliances:
    found = Alliances([None] * entries.size, [None] * entries.size)
    if given is None:
        return found
    if is_single(given):
        raise bad_value(what, given, _FORMS)
    is_table = isinstance(given, np.ndarray) and given.ndim == 2
    column = as_column(given.tolist() if is_table else given, what)
    values = as_list(column.values)
    if values and not _are_groups(values):
        if not column.labels.exist and len(values) != entries.size:
            sizes = f"{plural(len(values), 'name')} for {plural(entries.size, 'entry', 'entries')}"
            raise InputError(f"has {sizes}", _FORMS, place=what)
        return found._replace(outer=list(map(_name, as_list(for_each(column, entries, what)))))
    names = column.labels.keys if column.is_mapping else [None] * len(values)
    for name, group in zip(names, values, strict=True):
        _add_group(name, group, entries, what, found)
    return found


def _name(cell: Any) -> Hashable:
    """An alliance's name as it is compared; None for an empty cell."""
    if isinstance(cell, str):
        return None if cell.strip().casefold() in _NO_NAMES else spelling(cell.strip())
    return None if is_empty(cell) else spelling(cell)


def _add_group(name: Hashable, group: Any, entries: Labels, what: str, found: Alliances) -> None:
    """Enter one alliance, whose members are names or, for a sub-alliance, groups of names."""
    if is_single(group) or isinstance(group, Mapping):
        raise InputError(f"has {quote(group)} where a group belongs", _FORMS, place=what)
    parts = [[part] if is_single(part) else list(part) for part in group]
    places = [sorted(chain(*positions(part, entries, what))) for part in parts]
    members = sorted(chain(*places))
    name = _joined(members, entries) if name is None else name
    for part in places:
        for position in part:
            if found.outer[position] is not None:
                cause = f"has {quote(entries.keys[position])} twice"
                raise InputError(cause, "put each list in one group only", place=what)
            found.outer[position] = name
            found.inner[position] = _joined(part, entries) if len(part) > 1 else None


def _joined(members: Sequence[int], entries: Labels) -> str:
    return " + ".join(str(entries.keys[position]) for position in members)


def _refuse_straddling(outer: list[Hashable], inner: list[Hashable]) -> None:
    seen: dict[Hashable, Hashable] = {}
    for alliance, suballiance in zip(outer, inner, strict=True):
        if suballiance is not None and seen.setdefault(suballiance, alliance) != alliance:
            cause = f"has {quote(suballiance)}, whose lists are in different alliances"
            raise InputError(cause, "join lists of one alliance only", place=SUBALLIANCES)


def check_sizes(
    alliances: Alliances, district_of: Callable[[int], Hashable], most: int | None
) -> list[str]:
    """Refuse an alliance of too many lists, and doubt one of a single list."""
    pairs = [(cell, name) for cell, name in enumerate(alliances.outer) if name is not None]
    sizes = Counter((district_of(cell), name) for cell, name in pairs)
    for (_, name), size in sizes.items():
        if most is not None and size > most:
            raise InputError(
                f"the alliance {quote(name)} has {size} lists, and {most} at most may join",
                Message("check its name, or raise ", Option("alliance_limit")),
            )
    # A partner may not stand in every district.
    everywhere = {name for (_, name), size in sizes.items() if size > 1}
    lone = list(dict.fromkeys(quote(name) for _, name in sizes if name not in everywhere))
    doubts = (
        [f"only one list is in the alliance {listing(lone)}; check the spelling"] if lone else []
    )
    if "0" in everywhere:
        doubts.append("the lists marked 0 count as one alliance; leave the cell empty for none")
    return list(map(Doubt, doubts))
