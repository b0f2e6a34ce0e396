"""How many seats there are, in all and in each district."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from evencut.elections.electorate import Electorate, levelling_column, whole_by_district
from evencut.elections.systems.system import System
from evencut.errors import InfeasibleError, InputError
from evencut.inputs.containers import is_single
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts
from evencut.messages import Doubt, Example, Message, Option
from evencut.text import plural, quote

_SEATS, _LEVELLING_SEATS = Option("seats"), Option("levelling_seats")


class House(NamedTuple):
    """The seats before any overhang, and each district's part in them."""

    seats: int
    fixed: Counts | None = None  # the seats that each district fills by itself
    levelling: Counts | None = None  # where each district has levelling seats of its own
    blank: Sequence[Exact] = ()


def house_of_list(system: System, given: Mapping[str, Any]) -> House:
    """One list fills the whole house, unless it is one of a system's districts."""
    if system.by_district and given.get("seats") is None:
        ways = Option("district_seats"), "; or for one district, give its ", _SEATS
        cause = f"are one list, and {system.name} has districts"
        raise InputError(cause, Message("give them by district, with ", *ways), place="votes")
    if system.seats is None:
        raise _needs_seats(system)
    return House(system.seats)


def _needs_seats(system: System) -> InputError:
    cause = f"{system.name} does not fix the number of seats" if system.title else ""
    return InputError(cause, Message("give the number of seats, as in ", Example("seats", 36)))


def house_of_districts(
    system: System, given: Mapping[str, Any], electorate: Electorate, notes: list[str]
) -> House:
    """The districts' seats decide, except where seats belong to no district in advance."""
    _, sizes, blank = electorate
    if any(blank) and not system.counts_blank and given.get("blank") is None:
        notes.append(f"{system.name} does not count the blank ballots of the districts")
        blank = [0] * len(blank)
    each = None if is_single(given.get("levelling_seats")) else given["levelling_seats"]
    if each is not None and system.levelling != "each-district":
        cause: str = Message(
            "has a number for each district, which needs ", Option("levelling", "each-district")
        )
        raise InputError(cause, "give one number for all", place=_LEVELLING_SEATS)
    if system.parties_first:
        if system.seats is None:
            raise _needs_seats(system)
        return House(system.seats, blank=blank)
    total = int(sizes.sum())
    if system.levelling == "anywhere":
        return House(_with_levelling(system, given, total, notes), sizes, blank=blank)
    if system.seats not in (None, total):
        if given.get("seats") is not None:
            cause = f"is {system.seats}, but the districts have {total}"
            raise InputError(cause, "leave it out", place=_SEATS)
        hint = "; they include the levelling seats" if system.levelling else ""
        found = f"the districts have {plural(total, 'seat')}"
        notes.append(Doubt(f"{found}, where {system.name} has {system.seats:,}{hint}"))
    if system.levelling is None:
        return House(total, sizes, blank=blank)
    if given.get("levelling_seats") is None:
        each = levelling_column(given["district_seats"])
    own = _own_levelling(system, each, electorate)
    return House(total, sizes - own, own, blank)


def _own_levelling(system: System, each: Any, electorate: Electorate) -> Counts:
    votes, sizes, _ = electorate
    if each is None:
        own = np.where(
            sizes > 0, 1 if system.levelling_seats is None else system.levelling_seats, 0
        )
    else:
        own = whole_by_district(each, votes, _LEVELLING_SEATS)
    for i in np.flatnonzero(own > sizes)[:1].tolist():
        raise InputError(
            f"has {plural(sizes.item(i), 'seat')}, and {own[i]:,} of them are to level",
            "count its levelling seats among its seats",
            place=f"district {quote(votes.districts[i])}",
            option="district_seats",
        )
    return own


def _with_levelling(system: System, given: Mapping[str, Any], fixed: int, notes: list[str]) -> int:
    """The size of a house whose levelling seats come on top of the districts'."""
    house, extra = system.seats, system.levelling_seats
    has_house, has_extra = (given.get(name) is not None for name in (_SEATS, _LEVELLING_SEATS))
    if house is None or (has_extra and not has_house):
        if extra is None:
            fix = Message("give them with ", _LEVELLING_SEATS, ", or the whole house with ", _SEATS)
            raise InputError("the number of levelling seats is not known", fix)
        return fixed + extra
    if house < fixed:
        raise InfeasibleError(
            f"the districts have {fixed:,} fixed seats, more than the {house:,} of the whole house",
            Message("leave out their levelling seats, or raise ", _SEATS),
        )
    if extra is not None and house != fixed + extra:
        if has_extra:
            cause = f"is {house}, but the districts have {fixed} and {extra} are to level"
            raise InputError(cause, "leave it out", place=_SEATS)
        if not has_house:
            found = f"the districts have {fixed:,} fixed seats, where {system.name} has "
            rest = f"{house - extra:,}, so {house - fixed:,} are left to level; "
            notes.append(Doubt(found, rest, _SEATS, " sets another size for the house"))
    return house
