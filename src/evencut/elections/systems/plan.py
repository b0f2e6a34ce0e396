"""What ``elect`` and ``elect_many`` are asked: a system, options and returns, read and checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evencut.elections.electorate import read_electorate
from evencut.elections.systems.house import House, house_of_districts, house_of_list
from evencut.elections.systems.known import find_system
from evencut.elections.systems.overrides import overridden, thresholds_under
from evencut.elections.systems.returns import (
    ByEntry,
    Returns,
    alliances_by_cell,
    by_entry,
    cells_of,
    is_by_party,
    whole_by_cell,
)
from evencut.elections.systems.system import DEFAULTS, System, is_set
from evencut.elections.votes import Votes, as_votes
from evencut.errors import InputError
from evencut.inputs.containers import is_empty
from evencut.inputs.labels import Labels
from evencut.inputs.options import chosen_entries
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Doubt, Message, Option
from evencut.seats.bounds import MAX_SEATS
from evencut.seats.stages.alliances import ALLIANCES, Alliances, check_sizes, read_alliances
from evencut.seats.stages.lists import ON_WON, WON, ListRules, read_list_rules, read_won
from evencut.seats.ties import read_tie_break
from evencut.text import quote

_COLUMNS = {"alliances": "alliance", "suballiances": "suballiance", "won": "won"}
_BOUNDS = ("min_seats", "max_seats", "base_seats")
_ACROSS_DISTRICTS = ("levelling", "biproportional")


class Plan(NamedTuple):
    """Everything that decides an election. Only the votes and the seats won vary by draw."""

    system: System  # with the caller's options
    votes: Weights | Votes
    house: House
    options: dict[str, Any]  # the further arguments of ``read_rules``
    lists: ListRules
    alliances: Alliances | None  # for each cell, or for each party where parties come first
    won: Counts | None  # for each cell
    caps: Counts | None  # for each cell, where there are districts
    notes: list[str]


def read_plan(returns: Returns, named: object, given: Mapping[str, Any]) -> Plan:
    """``named`` is the system, or None for none; ``given`` has the arguments of ``elect``."""
    declared = System(columns=()) if named is None else find_system(named)
    system, notes = overridden(declared, given), list[str]()
    if named is None:
        returns = Returns(returns.votes, rows=returns.rows)  # only a system reads further columns
    beside = _beside_votes(returns, system, given, notes)
    system = _without_won(system, given, notes) if beside["won"] is None else system
    rule = read_tie_break(system.ties, given.get("seed"))
    options = {"first_divisor": system.first_divisor, "ties": rule.rule, "seed": rule.seed}
    lists = read_list_rules(vars(system), beside["won"] is not None)
    plan = Plan(system, returns.votes, House(0), options, lists, None, None, None, notes)
    if not system.biproportional:
        _refuse(given, ["party_seats"], Message("needs ", Option("biproportional")))
    if isinstance(returns.votes, Weights):
        return _for_list(plan, returns.votes, given, beside)
    return _for_districts(plan, returns, given, beside)


def _refuse(given: Mapping[str, Any], names: Any, cause: str, fix: str = "leave it out") -> None:
    for name in names:
        if given.get(name) is not None and given[name] is not False:
            raise InputError(cause, fix, place=Option(name))


def _beside_votes(
    returns: Returns, system: System, given: Mapping[str, Any], notes: list[str]
) -> dict[str, Any]:
    """The alliances and the seats won: as they are given, or else from the system's columns."""
    found: dict[str, Any] = dict.fromkeys(_COLUMNS)
    for name, heading in _COLUMNS.items():
        if (wanted := given.get(name)) is not None:
            found[name] = None if wanted is False else wanted
        elif name == "suballiances" and given.get("alliances") is not None:
            # The column's sub-alliances belong to the column's alliances.
            if found["alliances"] is not None and _has_column(returns, heading):
                start = f"the column {heading} is not used with ", ALLIANCES, "; "
                notes.append(Message(*start, Option(name), " takes it all the same"))
        elif heading in system.columns:
            cells = returns.column(heading)
            if cells is None and name == "alliances" and is_set(system, "columns"):
                notes.append(f"{system.name} reads a column alliance, and there is none")
            found[name] = cells and ByEntry(None if is_empty(cell) else cell for cell in cells)
        elif _has_column(returns, heading):
            unused = f"{system.name} does not use the column {heading}; "
            notes.append(Message(unused, Option(name), " takes it all the same"))
    return found


def _has_column(returns: Returns, heading: str) -> bool:
    try:
        return returns.column(heading) is not None
    except InputError:
        return True


def _without_won(system: System, given: Mapping[str, Any], notes: list[str]) -> System:
    """Drop the rules on seats won that the caller has not asked for, since there are none."""
    expects_them = tuple(system.columns) == ("won",) or any(is_set(system, n) for n in ON_WON)
    if expects_them and given.get("won") is None and "won" in system.columns:
        lack = f"{system.name} reads the seats already won from a column won, and there is none"
        notes.append(Doubt(lack) if system.keep_won else lack)
    return replace(system, **{name: DEFAULTS[name] for name in ON_WON if given.get(name) is None})


def _for_list(plan: Plan, votes: Weights, given: Mapping[str, Any], beside: Any) -> Plan:
    system, parties = plan.system, votes.labels
    _refuse(given, ["district_seats"], "needs votes by district, and these are one list")
    _refuse(given, ["district_threshold"], "needs votes by district")
    is_national = system.by_district and system.threshold is not None
    if is_national or any(is_set(system, name) for name in _ACROSS_DISTRICTS):
        fix = Message("give them by district, with ", Option("district_seats"))
        raise InputError(f"are one list, and {_called(system)} needs districts", fix, place="votes")
    if system.district_threshold is not None and system.threshold is None:
        # The list is one district.
        system = replace(system, threshold=system.district_threshold)
    system = replace(system, district_threshold=None)
    shares = thresholds_under(system, given, parties, plan.notes)
    del shares["district_threshold"]
    bounds = {name: given[name] for name in (*_BOUNDS, "blank") if given.get(name) is not None}
    alliances = read_alliances(beside["alliances"], beside["suballiances"], parties)
    if alliances:
        plan.notes.extend(check_sizes(alliances, lambda _: None, system.alliance_limit))
    won = beside["won"]
    return plan._replace(
        system=system,
        house=house_of_list(system, given),
        options=plan.options | shares | bounds,
        alliances=alliances,
        won=None if won is None else read_won(won, parties),
    )


def _called(system: System) -> str:
    own = (name for name in _ACROSS_DISTRICTS if is_set(system, name))
    return system.name if system.by_district else next(own)


def _for_districts(plan: Plan, returns: Returns, given: Mapping[str, Any], beside: Any) -> Plan:
    system, sizes, blank = plan.system, given.get("district_seats"), given.get("blank")
    _check_for_districts(system, given, beside)
    if system.parties_first:
        votes = as_votes(returns.votes)
        sizes = [0] * len(votes.districts)
        if not votes.values.any():
            raise Weights(votes.values, what="votes").nothing_positive()
        returns = returns._replace(votes=votes)
    electorate = read_electorate(returns.votes, sizes, blank)
    votes, house = electorate.votes, house_of_districts(system, given, electorate, plan.notes)
    options = plan.options | thresholds_under(system, given, votes.party_labels, plan.notes)
    own = {
        name: by_entry(value, votes, returns.rows, Option(name))
        for name, value in (beside | {"max_seats": given.get("max_seats")}).items()
    }
    plan = plan._replace(votes=votes, house=house, options=options)
    if own["max_seats"] is not None:
        plan = plan._replace(caps=whole_by_cell(own["max_seats"], votes, MAX_SEATS))
    if own["won"] is not None:
        plan = _with_won(plan, votes, own["won"])
    if own["alliances"] is None and own["suballiances"] is None:
        return plan
    return _with_alliances(plan, votes, own["alliances"], own["suballiances"])


def _check_for_districts(system: System, given: Mapping[str, Any], beside: Any) -> None:
    _refuse(given, ["min_seats", "base_seats"], "applies to one list only")
    if system.parties_first:
        cause = "has no place where parties come first, since the districts' seats follow from that"
        _refuse(given, ["district_seats"], cause)
    elif given.get("district_seats") is None:
        fix = Message("give ", Option("district_seats"))
        if not system.by_district:
            fix = Message(fix, ", or add up each party's votes")
        raise InputError("are by district, so each district needs its seats", fix, place="votes")
    elif system.majority_clause:
        cause = Message("needs one list, or ", Option("parties_first"))
        fix = Message("switch it off with ", Option("majority_clause", False))
        raise InputError(cause, fix, place=Option("majority_clause"))
    for name in (*_ACROSS_DISTRICTS, "parties_first"):
        if is_set(system, name):
            _refuse(given, ["max_seats"], Message("does not go with ", Option(name)))
    if system.biproportional:
        _refuse(beside, _COLUMNS, Message("does not go with ", Option("biproportional")))


def _with_won(plan: Plan, votes: Votes, given: Any) -> Plan:
    stood = np.zeros(len(votes.districts) * len(votes.parties), bool)
    stood[cells_of(votes)] = True
    if is_by_party(given):
        return _with_won_by_party(plan, votes, given, stood)
    won = whole_by_cell(given, votes, WON)
    for cell in np.flatnonzero(won * ~stood)[:1].tolist():
        district, party = divmod(cell, len(votes.parties))
        raise InputError(
            f"has seats for {quote(votes.parties[party])} in district "
            f"{quote(votes.districts[district])}, where it has no votes",
            "enter it there with 0 votes",
            place=WON,
        )
    return plan._replace(won=won)


def _with_won_by_party(plan: Plan, votes: Votes, given: Any, stood: Any) -> Plan:
    """Where seats won only admit a party, their districts do not matter."""
    if plan.lists.keep_won or not plan.system.parties_first:
        fix = "give them by district and party, in the form of the votes or as a column"
        raise InputError("does not say in which districts the seats were won", fix, place=WON)
    parties = votes.party_labels
    totals = read_won(given, parties)
    spared = plan.lists.spares(totals)
    exempt = chosen_entries(plan.options["exempt"], parties, Option("exempt"))
    if spared is not None:
        plan.options["exempt"] = spared if exempt is None else spared | exempt
    independent = np.where(votes.by_party().values == 0, totals, 0)
    if not independent.any():
        return plan
    won = np.zeros((len(votes.districts), parties.size), np.int64)
    won[stood.reshape(won.shape).argmax(axis=0), np.arange(parties.size)] = independent
    return plan._replace(won=won.ravel())


def _with_alliances(plan: Plan, votes: Votes, outer: Any, inner: Any) -> Plan:
    alliances, parties = alliances_by_cell(outer, inner, votes), votes.party_labels
    if alliances and plan.system.parties_first:
        alliances = Alliances._make(_by_party(names, parties) for names in alliances)
    if alliances:
        limit = plan.system.alliance_limit
        plan.notes.extend(check_sizes(alliances, lambda cell: cell // parties.size, limit))
    return plan._replace(alliances=alliances)


def _by_party(names: list[Any], parties: Labels) -> list[Any]:
    found = [set(names[j :: parties.size]) - {None} for j in range(parties.size)]
    for party, own in zip(parties.keys, found, strict=True):
        if len(own) > 1:
            cause = f"differs by district for {quote(party)}"
            raise InputError(cause, "give it one, since parties come first", place=ALLIANCES)
    return [next(iter(own), None) for own in found]
