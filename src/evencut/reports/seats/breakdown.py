"""How the seats came, and what each alliance gained, for one list and for districts alike."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts
from evencut.reports.names import short_names
from evencut.reports.seats.text import number
from evencut.reports.table import Table
from evencut.seats.stages.alliances import Alliances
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


def part_cell(name: str, seats: int) -> str:
    """A number of seats. A zero is left out, so that the others catch the eye."""
    return "" if not seats else f"{seats:+}" if name in _SIGNED else str(seats)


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


class Member(NamedTuple):
    """A list that may be in an alliance."""

    district: Hashable
    alliance: Hashable
    name: Hashable
    votes: Exact  # that took part
    seats: int
    gain: int


def alliance_objects(members: Iterable[Member]) -> list[dict[str, Any]]:
    """Each alliance with the lists that took part, their votes and seats, and what they gained."""
    found: dict[tuple[Hashable, Hashable], list[Member]] = {}
    for member in members:
        if member.alliance is not None and member.votes:
            found.setdefault((member.district, member.alliance), []).append(member)
    return [
        ({} if district is None else {"district": district})
        | {"name": name, "lists": [member.name for member in own]}
        | {key: sum(getattr(member, key) for member in own) for key in ("votes", "seats", "gain")}
        for (district, name), own in found.items()
    ]


def alliance_tables(objects: Sequence[Mapping[str, Any]]) -> list[Table]:
    """The same for people, if there are any."""
    if not objects:
        return []
    places = ["district"] * ("district" in objects[0])
    rows = [
        [
            *(str(own[place]) for place in places),
            *short_names([own["name"]], 40),
            str(len(own["lists"])),
            number(own["votes"]),
            str(own["seats"]),
            f"{own['gain']:+}" if own["gain"] else "0",
        ]
        for own in objects[:_MOST_ALLIANCES]
    ]
    hidden = len(objects) - len(rows)
    below = [f"... and {plural(hidden, 'more alliance')}, which JSON holds"] * bool(hidden)
    headings = [*places, "alliance", "lists", "votes", "seats", "gained"]
    return [Table((), headings, rows, "l" * len(places) + "lrrrr", below)]
