"""The plan of an election by district: the house, the seats won and the alliances."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.elections.by_cell import alliances_by_cell, by_entry, is_by_party, whole_by_cell
from evencut.elections.cells import Cells
from evencut.elections.districts import (
    Districts,
    levelling_column,
    read_districts,
    seat_counts,
    whole_by_district,
)
from evencut.elections.overrides import thresholds_under
from evencut.elections.plan import House, Law, Plan
from evencut.elections.votes import GivenVotes, Votes, as_votes
from evencut.errors import InfeasibleError, InputError
from evencut.inputs.containers import is_single
from evencut.inputs.options import chosen_entries, for_every
from evencut.inputs.weights import Counts
from evencut.messages import Doubt, Message, Option
from evencut.seats.alliances import ALLIANCES, Alliances, check_sizes
from evencut.seats.bounds import MAX_SEATS, NO_BOUNDS, WON, read_won
from evencut.seats.rules import SEATS
from evencut.text import plural, quote

_LEVELLING_SEATS, _PARTY_SEATS = Option("levelling_seats"), Option("party_seats")
# The plan turns these rules into the house and into arrays. It leaves all others to the stages.
_READ_HERE = ("district_seats", "levelling_seats", "won", "alliances", "suballiances")


def plan_for_districts(given_votes: GivenVotes, law: Law) -> Plan:
    """The plan of votes by district."""
    further, notes = law.further(), list(law.notes)
    districts = _read_districts(given_votes.votes, law, further)
    votes = districts.votes
    cells, house = Cells.of(votes), _house(law, further, districts, notes)

    options = dict(law.options) | thresholds_under(law, votes.party_labels, notes)
    options.pop("blank", None)  # which the house has
    caps, won, outer, inner = (
        by_entry(options.pop(name, None), votes, given_votes.rows, Option(name))
        for name in ("max_seats", "won", "alliances", "suballiances")
    )
    further = {name: rule for name, rule in further.items() if name not in _READ_HERE}
    if won is not None and is_by_party(won):
        won, options["exempt"] = _won_by_party(won, options.get("exempt"), votes, further)
    elif won is not None:
        won = _won_by_cell(won, votes)
    if won is not None:
        further["won"] = cells.from_matrix(won)
    limit = further.pop("alliance_limit", None)
    if alliances := _alliances(outer, inner, votes, cells, "parties_first" in further):
        allied = cells.totals if "parties_first" in further else cells
        notes += check_sizes(alliances, allied.by_district.group_of.item, limit)
        further["alliances"] = alliances

    if votes.keeps_others or "party_seats" in further:  # which leave nothing to decide
        options["keep_others"] = True
    rules = Law(options).rules(votes.party_labels, are_votes=True)
    if caps is not None:
        high = cells.from_matrix(whole_by_cell(caps, votes, MAX_SEATS))
        rules = rules._replace(bounds=NO_BOUNDS._replace(high=high))
    if "biproportional" in further and rules.method.divisors is None:
        cause = f"{rules.method.name} has no divisors, which a biproportional apportionment needs"
        raise InputError(cause, "choose a divisor method such as sainte-lague", option="method")
    if "party_seats" in further:
        further["party_seats"] = _party_seats(further["party_seats"], votes, house.seats)
    return Plan(votes, house, rules, further, law.name, (*votes.notes, *notes), cells)


def _read_districts(given: Any, law: Law, further: Mapping[str, Any]) -> Districts:
    """The votes with each district's seats, of which it has none where parties come first."""
    if "district_seats" not in further and "parties_first" not in further:
        fix = Message("give ", Option("district_seats"))
        if not (law.system and law.system.by_district):
            fix = Message(fix, ", or add up each party's votes")
        raise InputError("are by district, so each district needs its seats", fix, place="votes")
    law.check()
    sizes = further.get("district_seats")
    if sizes is None:
        given = as_votes(given)
        sizes = [0] * len(given.districts)
    return read_districts(given, sizes, law.options.get("blank"))


def _house(law: Law, further: Mapping[str, Any], districts: Districts, notes: list[str]) -> House:
    """The districts' seats decide, except where seats belong to no district in advance."""
    sizes, blank, where = districts.seats, districts.blank, further.get("levelling")
    if any(blank) and law.system and not law.system.counts_blank and not law.gives("blank"):
        notes.append(f"{law.name} does not count the blank ballots of the districts")
        blank = [0] * len(blank)
    if "parties_first" in further:
        return House(law.seats(), blank)
    total, extra = int(sizes.sum()), further.get("levelling_seats")
    if where == "anywhere":
        return House(_with_levelling(law, total, extra, notes), blank, sizes)
    if "seats" in law.options and law.seats() != total:
        if law.gives("seats"):
            cause = f"is {law.seats()}, but the districts have {total}"
            raise InputError(cause, "leave it out", place=SEATS)
        hint = "; they include the levelling seats" if where else ""
        found = f"the districts have {plural(total, 'seat')}"
        notes.append(Doubt(f"{found}, where {law.name} has {law.seats():,}{hint}"))
    if where is None:
        return House(total, blank, sizes)
    if not law.gives("levelling_seats"):
        column = levelling_column(further["district_seats"])
        extra = extra if column is None else column
    levelling = _levelling_in_each(1 if extra is None else extra, districts)
    return House(total, blank, sizes - levelling, levelling)


def _levelling_in_each(given: Any, districts: Districts) -> Counts:
    votes, sizes = districts.votes, districts.seats
    if isinstance(given, int):
        levelling = np.where(sizes > 0, given, 0)
    else:
        levelling = whole_by_district(given, votes, _LEVELLING_SEATS)
    for i in np.flatnonzero(levelling > sizes)[:1].tolist():
        raise InputError(
            f"has {plural(sizes.item(i), 'seat')}, and {levelling[i]:,} of them are to level",
            "count its levelling seats among its seats",
            place=f"district {quote(votes.districts[i])}",
            option="district_seats",
        )
    return levelling


def _with_levelling(law: Law, fixed: int, extra: Any, notes: list[str]) -> int:
    """The size of a house whose levelling seats come on top of the districts'."""
    if not is_single(extra):
        needed = Option("levelling", "each-district")
        cause: str = Message("has a number for each district, which needs ", needed)
        raise InputError(cause, "give one number for all", place=_LEVELLING_SEATS)
    has_house, has_extra = law.gives("seats"), law.gives("levelling_seats")
    if "seats" not in law.options or (has_extra and not has_house):
        if extra is None:
            fix = Message("give them with ", _LEVELLING_SEATS, ", or the whole house with ", SEATS)
            raise InputError("the number of levelling seats is not known", fix)
        return fixed + int(extra)
    house = law.seats()
    if house < fixed:
        raise InfeasibleError(
            f"the districts have {fixed:,} fixed seats, more than the {house:,} of the whole house",
            Message("leave out their levelling seats, or raise ", SEATS),
        )
    if extra is not None and house != fixed + extra:
        if has_extra:
            cause = f"is {house}, but the districts have {fixed} and {extra} are to level"
            raise InputError(cause, "leave it out", place=SEATS)
        if not has_house:
            found = f"the districts have {fixed:,} fixed seats, where {law.name} has "
            rest = f"{house - extra:,}, so {house - fixed:,} are left to level; "
            notes.append(Doubt(found, rest, SEATS, " sets another size for the house"))
    return house


def _won_by_cell(given: Any, votes: Votes) -> Counts:
    """The seats won, in the matrix of districts by parties, row by row."""
    won = whole_by_cell(given, votes, WON)
    for cell in np.flatnonzero(won * ~votes.stood().ravel())[:1].tolist():
        district, party = divmod(cell, len(votes.parties))
        raise InputError(
            f"has seats for {quote(votes.parties[party])} in district "
            f"{quote(votes.districts[district])}, where it has no votes",
            "enter it there with 0 votes",
            place=WON,
        )
    return won


def _won_by_party(
    given: Any, exempt: Any, votes: Votes, further: Mapping[str, Any]
) -> tuple[Counts | None, NDArray[np.bool_] | None]:
    """Where seats won only admit a party, their districts do not matter.

    Returns the seats of independents, as ``_won_by_cell`` would, and who needs no threshold.
    """
    if not ("keep_won" in further and "parties_first" in further):
        fix = "give them by district and party, in the form of the votes or as a column"
        raise InputError("does not say in which districts the seats were won", fix, place=WON)
    parties = votes.party_labels
    totals, spared = read_won(given, parties), chosen_entries(exempt, parties, Option("exempt"))
    if "exempt_if_won" in further:
        has_enough = totals >= further["exempt_if_won"]
        spared = has_enough if spared is None else spared | has_enough
    independent = np.where(votes.by_party().values == 0, totals, 0)
    if not independent.any():
        return None, spared
    won = np.zeros((len(votes.districts), parties.size), np.int64)
    won[votes.stood().argmax(axis=0), np.arange(parties.size)] = independent
    return won.ravel(), spared


def _alliances(
    outer: Any, inner: Any, votes: Votes, cells: Cells, by_party: bool
) -> Alliances | None:
    """Each cell's alliance, or each party's."""
    found = None if outer is inner is None else alliances_by_cell(outer, inner, votes)
    if found is None:
        return None
    if by_party:
        return Alliances._make(_agreed(names, votes.parties) for names in found)
    places = cells.from_matrix(np.arange(len(found.outer))).tolist()
    return Alliances._make([names[place] for place in places] for names in found)


def _agreed(names: list[Any], parties: Sequence[Hashable]) -> list[Any]:
    found = [set(names[j :: len(parties)]) - {None} for j in range(len(parties))]
    for party, alliances in zip(parties, found, strict=True):
        if len(alliances) > 1:
            cause = f"differs by district for {quote(party)}"
            raise InputError(cause, "give it one, since parties come first", place=ALLIANCES)
    return [next(iter(alliances), None) for alliances in found]


def _party_seats(given: object, votes: Votes, house: int) -> Counts:
    labels = votes.party_labels
    listed = for_every(given, labels, _PARTY_SEATS, ("party", "parties"), default=0)
    totals = seat_counts(listed, labels, _PARTY_SEATS)
    if totals.sum() != house:
        raise InfeasibleError(
            f"the parties have {totals.sum():,} seats and the districts {house:,}",
            "make the two sums equal",
            option="party_seats",
        )
    return totals
