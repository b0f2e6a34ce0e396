"""A system's rules, with the caller's options over them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from evencut.elections.by_cell import ByEntry
from evencut.elections.plan import RULES, Law
from evencut.elections.system import System, declaration
from evencut.elections.votes import GivenVotes
from evencut.errors import InputError
from evencut.inputs.containers import as_list, is_empty, is_single
from evencut.inputs.labels import Labels, unknown_name
from evencut.inputs.options import chosen_entries, for_each
from evencut.inputs.vocabulary import fold
from evencut.messages import Doubt, Message, Option
from evencut.options import BY_DISTRICT
from evencut.seats.alliances import ALLIANCES
from evencut.seats.rules import SEATS
from evencut.text import listing, quote

# The options that a system may take from a column beside the votes, and that column's heading.
_COLUMNS = {"alliances": "alliance", "suballiances": "suballiance", "won": "won"}


def law_of(
    system: System | None, given: Mapping[str, Any], given_votes: GivenVotes | None = None
) -> Law:
    """None leaves a rule as the system has it, and False switches it off."""
    given = {
        name: bool(value) if isinstance(value, np.bool_) else value
        for name, value in given.items()
        if value is not None
    }
    declared: dict[str, Any] = {}
    notes: list[str] = []
    if system is not None:
        columns = {} if given_votes is None else _from_columns(system, given_votes, given, notes)
        declared = _still_declared(system, columns | given) | columns
    options = {
        name: value
        for name, value in (declared | given).items()
        if value is not False or RULES[name].is_on
    }
    return Law(options, system, declared, given, tuple(notes))


def _still_declared(system: System, given: Mapping[str, Any]) -> dict[str, Any]:
    """The system's rules, less those that mean nothing with these options."""
    rules = {name: rule for name, rule in declaration(system).items() if name in RULES}

    def is_off(name: str) -> bool:
        return given.get(name, rules.get(name, False)) is False

    if "method" in given:
        rules.pop("first_divisor", None)  # which belongs to the system's own method
    if given.get("levelling", system.levelling) != system.levelling:
        rules.pop("levelling_seats", None)  # which would mean something else now
    if system.open_districts and is_off("levelling"):
        rules.pop("threshold", None)  # which is for levelling seats only
    for name in list(rules):
        # A rule goes if what it needs is off. Missing districts are an error instead.
        if any(is_off(needed) for needed in {*RULES[name].needs} - {BY_DISTRICT, "district_seats"}):
            del rules[name]
    return rules


def _from_columns(
    system: System, given_votes: GivenVotes, given: Mapping[str, Any], notes: list[str]
) -> dict[str, ByEntry]:
    """The alliances and the seats won that stand beside the votes, unless the caller gives them."""
    found = {}
    for name, heading in _COLUMNS.items():
        if name in given:
            continue
        all_the_same = Option(name), " takes it all the same"
        if name == "suballiances" and "alliances" in given:
            # The column's sub-alliances belong to the column's alliances.
            if given["alliances"] is not False and _has_column(given_votes, heading):
                unused = f"the column {heading} is not used with ", ALLIANCES, "; "
                notes.append(Message(*unused, *all_the_same))
        elif heading not in system.columns:
            if _has_column(given_votes, heading):
                unused_here = f"{system.name} does not use the column {heading}; "
                notes.append(Message(unused_here, *all_the_same))
        elif cells := given_votes.column(heading):
            found[name] = ByEntry(None if is_empty(cell) else cell for cell in cells)
        else:
            notes += _missing_column(system, heading)
    return found


def _has_column(given_votes: GivenVotes, heading: str) -> bool:
    try:
        return given_votes.column(heading) is not None
    except InputError:
        return True


def _missing_column(system: System, heading: str) -> list[str]:
    """A note where the system has said that it expects this column."""
    rules = declaration(system).keys() & RULES.keys()
    if heading == "alliance" and "columns" in declaration(system):
        return [f"{system.name} reads a column alliance, and there is none"]
    needs_won = tuple(system.columns) == ("won",) or any("won" in RULES[n].needs for n in rules)
    if heading == "won" and needs_won:
        lack = f"{system.name} reads the seats already won from a column won, and there is none"
        return [Doubt(lack) if system.keep_won else lack]
    return []


def for_one_list(law: Law) -> Law:
    """The law where the votes are one list: the whole country, or one of a system's districts."""
    options, declared = dict(law.options), dict(law.declared)
    if "district_seats" in options:
        cause = "needs votes by district, and these are one list"
        raise InputError(cause, "leave it out", place=Option("district_seats"))
    if law.system is not None:
        _refuse_one_list(law, law.system)
    options.pop("parties_first", None)
    if (share := declared.pop("district_threshold", None)) is not None:
        declared.setdefault("threshold", share)
        if "district_threshold" not in law.given:
            del options["district_threshold"]
        if "threshold" not in law.given:
            options["threshold"] = declared["threshold"]
    return law._replace(options=options, declared=declared)


def _refuse_one_list(law: Law, system: System) -> None:
    rules = law.declared.keys() & law.options.keys()
    is_national = system.by_district and "threshold" in law.declared
    fix = Message("give the votes by district, and add ", Option("district_seats"))
    if not (is_national or any("district_seats" in RULES[name].needs for name in rules)):
        if law.gives("seats") or not system.by_district:
            return
        fix = Message(fix, "; or for one district, give its ", SEATS)
    raise InputError("needs each district's seats", fix, place=system.name)


def thresholds_under(law: Law, parties: Labels, notes: list[str]) -> dict[str, Any]:
    """The thresholds and the exemptions, where a system has its own or names parties.

    A party that the caller gives no share of its own keeps the system's.
    """
    if law.system is None:
        return {}
    found: dict[str, Any] = {}
    for name in ("threshold", "district_threshold"):
        usual, wanted = law.declared.get(name), law.given.get(name)
        if wanted is not None and is_single(wanted):
            found[name] = None if wanted is False else wanted
            continue
        each = [None] * parties.size
        if wanted is not None:
            each = as_list(for_each(wanted, parties, Option(name)))
        if name == "threshold":
            _add_named_shares(law.system, parties, each, notes)
        is_alike = all(share is None for share in each)
        found[name] = usual if is_alike else [usual if share is None else share for share in each]
    has_threshold = any(shares is not None for shares in found.values())
    spared = _exempt(law.system, law.given.get("exempt"), parties, notes if has_threshold else [])
    return found | {"exempt": spared}


def _add_named_shares(system: System, parties: Labels, each: list[Any], notes: list[str]) -> None:
    is_left_alone = all(share is None for share in each)
    for pattern, share in system.threshold_for.items():
        places = [j for j in _matching(pattern, parties, "threshold_for") if each[j] is None]
        for j in places:
            each[j] = share
        if places:
            names = listing([parties.keys[j] for j in places])
            notes.append(f"under {system.name}, the threshold is {share} for {names}")
        elif is_left_alone:
            rule = f"under {system.name}, the threshold is {share} for names like {quote(pattern)}"
            advice = Option("threshold"), " sets one for a party that is spelt otherwise"
            notes.append(Message(f"{rule}, and there is none; ", *advice))


def _exempt(system: System, wanted: Any, parties: Labels, notes: list[str]) -> Any:
    if not system.exempt:
        return None if wanted is False else wanted
    spared = sorted({j for name in system.exempt for j in _matching(name, parties, "exempt")})
    if wanted is None:
        if spared:
            names = listing([parties.keys[j] for j in spared])
            notes.append(f"under {system.name}, no threshold applies to {names}")
        return [j in spared for j in range(parties.size)] if spared else None
    chosen = None if wanted is False else chosen_entries(wanted, parties, Option("exempt"))
    if chosen is not None and (dropped := [parties.keys[j] for j in spared if not chosen[j]]):
        change = f" takes the place of the exemption that {system.name} has for {listing(dropped)}"
        notes.append(Message(Option("exempt"), change))
    return chosen


def _matching(name: str, parties: Labels, rule: str) -> list[int]:
    pattern = re.compile(".*".join(re.escape(fold(part)) for part in name.split("*")))
    found = [j for j, party in enumerate(parties.keys) if pattern.fullmatch(fold(str(party)))]
    if not found and "*" not in name:
        raise unknown_name(name, parties, f"the system's {rule}")
    return found
