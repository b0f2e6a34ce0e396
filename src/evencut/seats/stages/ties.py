"""A tie at some stage of an election, with the names of those in it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from evencut.seats.ties import Tie
from evencut.text import listing, plural

Cell = tuple[Hashable, Hashable]

# The stages whose claims lie in several districts, and what those tie for.
_ACROSS = {
    "matrix": "for {seats}, with the same totals either way",
    "party lists": "for {seats} of their party",
    "excess": "to keep {seats} that their party might return",
    "returned": "for {seats} that another party returned",
    "levelling": "for {seats} in the levelling",
}
_WITHIN = {
    "party totals": "in the party totals",
    "alliance": "within an alliance",
    "suballiance": "within a sub-alliance",
}


class ElectionTie(NamedTuple):
    """Equal claims to seats at some stage of an election.

    Attributes:
        kind: Where it arose: "list", "district", "party totals", "alliance", "suballiance",
            "party lists", "excess", "returned", "levelling", "strongest list" or "matrix".
        entries: The (district, party) of each claim. The district is None in one list and in the
            party totals, and an alliance that claims as a whole stands in for the party.
        seats: How many seats they tie for.
    """

    kind: str
    entries: tuple[Cell, ...]
    seats: int

    def __str__(self) -> str:
        seats = plural(self.seats, "seat")
        if self.kind in _ACROSS:
            cells = listing([f"{party} in {where}" for where, party in self.entries])
            return f"{cells} tie {_ACROSS[self.kind].format(seats=seats)}"
        prize = "the strongest list's seat" if self.kind == "strongest list" else seats
        claims = f"{listing([party for _, party in self.entries])} tie for {prize}"
        return ", ".join(filter(None, [where_is(self.kind, self.entries[0]), claims]))


def where_is(kind: str, cell: Cell) -> str:
    """The part of a stage that a claim belongs to, as words to start a sentence with."""
    district, party = cell
    if kind in _ACROSS:
        return f"among the lists of {listing([party])}"
    local = "" if district is None else f"in district {listing([district])}"
    return ", ".join(filter(None, [local, _WITHIN.get(kind)]))


def name_tie(kind: str, tie: Tie, district: Hashable, parties: Sequence[Hashable]) -> ElectionTie:
    """A tie within one list of parties."""
    return ElectionTie(kind, tuple((district, parties[i]) for i in tie.entries), tie.seats)
