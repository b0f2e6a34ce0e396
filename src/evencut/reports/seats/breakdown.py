"""How the seats came, and what each alliance gained, for one list and for districts alike."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.weights import Counts, Weights
from evencut.reports.names import short_names
from evencut.reports.seats.text import number
from evencut.reports.table import Table
from evencut.seats.alliances import Alliances
from evencut.text import plural

_MOST_ALLIANCES = 200  # in a table
_HEADINGS = {"list_seats": "list", "alliance_gain": "gained"}
_KEYS = {
    "unseated": "unseated: seats won that the party's share does not cover, and that it loses.",
    "overhang": "overhang: seats won beyond the party's share, which enlarge the house.",
    "majority": "majority: seats added so that most of the votes have most of the seats.",
    "returned": "returned: fixed seats that a party handed back (-) and another received (+).",
    "alliance_gain": "gained: seats more (+) or fewer (-) than if there were no alliances.",
}
_SIGNED = ("returned", "alliance_gain")


def shown_parts(breakdown: Mapping[str, Counts]) -> list[str]:
    """The parts that a table shows. It leaves out the rare ones where they are all zero."""
    return [name for name, part in breakdown.items() if name not in _KEYS or part.any()]


def part_headings(parts: Iterable[str]) -> list[str]:
    """Their columns' headings in a table."""
    return [_HEADINGS.get(name, name) for name in parts]


def part_cells(parts: Iterable[str], breakdown: Mapping[str, Counts], position: int) -> list[str]:
    """One entry's seats in these parts. A zero is left out, so that the others catch the eye."""
    found = ((name, breakdown[name].item(position) if name in breakdown else 0) for name in parts)
    return [f"{seats:{'+' if name in _SIGNED else ''}}" if seats else "" for name, seats in found]


def part_keys(parts: Iterable[str]) -> list[str]:
    """The lines that explain these columns."""
    return [_KEYS[name] for name in parts if name in _KEYS]


def alliance_columns(alliances: Alliances | None, cells: Iterable[int]) -> dict[str, list[Any]]:
    """The columns of names, as a system would read them again."""
    columns = zip(("alliance", "suballiance"), alliances or (), strict=False)
    cells = list(cells)
    return {
        heading: [names[cell] for cell in cells]
        for heading, names in columns
        if any(name is not None for name in names)
    }


def alliance_objects(
    alliances: Alliances,
    votes: Weights,
    passed: NDArray[np.bool_],
    seats: Counts,
    gains: Counts,
    district: Hashable = None,
) -> list[dict[str, Any]]:
    """Each alliance with the lists that took part, their votes and seats, and what they gained."""
    members: dict[Hashable, list[int]] = {}
    for position, name in enumerate(alliances.outer):
        if name is not None and passed[position] and votes.values[position]:
            members.setdefault(name, []).append(position)
    return [
        ({} if district is None else {"district": district})
        | {"name": name, "lists": [votes.labels.keys[i] for i in lists]}
        | {"votes": sum(map(votes.at, lists)), "seats": int(seats[lists].sum())}
        | {"gain": int(gains[lists].sum())}
        for name, lists in members.items()
    ]


def alliance_tables(objects: Sequence[Mapping[str, Any]]) -> list[Table]:
    """The same for people, if there are any."""
    if not objects:
        return []
    places = ["district"] if "district" in objects[0] else []
    rows = [
        [
            *(str(alliance[place]) for place in places),
            *short_names([alliance["name"]], 40),
            str(len(alliance["lists"])),
            number(alliance["votes"]),
            str(alliance["seats"]),
            f"{alliance['gain']:+}" if alliance["gain"] else "0",
        ]
        for alliance in objects[:_MOST_ALLIANCES]
    ]
    hidden = len(objects) - len(rows)
    below = [f"... and {plural(hidden, 'more alliance')}, which JSON holds"] if hidden else []
    headings = [*places, "alliance", "lists", "votes", "seats", "gained"]
    return [Table((), headings, rows, "l" * len(places) + "lrrrr", below)]
