"""A system's rules with the caller's options over them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from evencut.elections.systems.system import DEFAULTS, NEEDS, System, is_set
from evencut.inputs.containers import as_list, is_single
from evencut.inputs.labels import Labels, unknown_name
from evencut.inputs.options import chosen_entries, for_each
from evencut.inputs.vocabulary import fold
from evencut.messages import Message, Option
from evencut.text import listing, quote

BY_PARTY = ("threshold", "district_threshold", "exempt")  # options that may name parties


def overridden(system: System, given: Mapping[str, Any]) -> System:
    """None leaves a rule as the system has it, and False switches it off."""
    changes: dict[str, Any] = {
        name: None if value is False and DEFAULTS[name] is None else value
        for name, value in given.items()
        if name in DEFAULTS and name not in BY_PARTY and value is not None
    }
    if not is_single(changes.get("levelling_seats")):
        del changes["levelling_seats"]  # one for each district, which only the votes can match
    if "method" in changes:
        changes.setdefault("first_divisor", None)  # which belongs to the system's own method
    if changes.get("levelling", system.levelling) != system.levelling:
        changes.setdefault("levelling_seats", None)  # which would mean something else now
    for name, needed in NEEDS.items():
        if not changes.get(needed, getattr(system, needed)):
            changes.setdefault(name, DEFAULTS[name])
    if system.open_districts and not changes.get("levelling", system.levelling):
        changes["threshold"] = None
    return replace(system, **changes) if changes else system


def thresholds_under(
    system: System, given: Mapping[str, Any], parties: Labels, notes: list[str]
) -> dict[str, Any]:
    """The thresholds and exemptions as ``apportion_districts`` takes them.

    A party that the caller gives no share of its own keeps the system's.
    """
    found: dict[str, Any] = {}
    for name in ("threshold", "district_threshold"):
        own, wanted = getattr(system, name), given.get(name)
        if wanted is not None and is_single(wanted):
            found[name] = None if wanted is False else wanted
            continue
        each = [None] * parties.size
        if wanted is not None:
            each = as_list(for_each(wanted, parties, Option(name)))
        if name == "threshold":
            _add_named_shares(system, parties, each, notes)
        is_alike = all(share is None for share in each)
        found[name] = own if is_alike else [own if share is None else share for share in each]
    has_threshold = any(shares is not None for shares in found.values())
    spared = _exempt(system, given.get("exempt"), parties, notes if has_threshold else [])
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
    if not is_set(system, "exempt"):
        return None if wanted is False else wanted
    own = sorted({j for name in system.exempt for j in _matching(name, parties, "exempt")})
    if wanted is None:
        if own:
            names = listing([parties.keys[j] for j in own])
            notes.append(f"under {system.name}, no threshold applies to {names}")
        return [j in own for j in range(parties.size)] if own else None
    chosen = None if wanted is False else chosen_entries(wanted, parties, Option("exempt"))
    if chosen is not None and (dropped := [parties.keys[j] for j in own if not chosen[j]]):
        change = f" takes the place of the exemption that {system.name} has for {listing(dropped)}"
        notes.append(Message(Option("exempt"), change))
    return chosen


def _matching(name: str, parties: Labels, rule: str) -> list[int]:
    pattern = re.compile(".*".join(re.escape(fold(part)) for part in name.split("*")))
    found = [j for j, party in enumerate(parties.keys) if pattern.fullmatch(fold(str(party)))]
    if not found and "*" not in name:
        raise unknown_name(name, parties, f"the system's {rule}")
    return found
