"""How a named system and the options for its rules become the arguments of ``elect``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from evencut.elections.systems.known import find_system
from evencut.elections.systems.overrides import BY_PARTY, overridden
from evencut.elections.systems.returns import ByEntry
from evencut.elections.systems.system import DEFAULTS, System
from evencut.errors import InputError, bad_value
from evencut.inputs.labels import Labels, spelling
from evencut.jobs.flags import SWITCHABLE
from evencut.jobs.options import Given, refuse
from evencut.jobs.seat_options import OptionValues
from evencut.messages import Example, Message, Option
from evencut.reading.source import Source
from evencut.reading.votes.entries import Entries


class Law(NamedTuple):
    """The system that was named, if any, and the options that change it."""

    system: System | None
    changes: dict[str, Any]

    @property
    def rules(self) -> System:
        """The system with its changes."""
        return overridden(self.system or System(), self.changes)

    def thresholds(self) -> list[object]:
        """The system's own thresholds, from which a party could be exempt."""
        return [self.system.threshold, self.system.district_threshold] if self.system else []


def named_system(named: str | Source) -> System:
    """A known system, or the one in a file."""
    if isinstance(named, str):
        return find_system(named)
    from evencut.reading.systems import read_system

    return read_system(named)


def read_law(given: Given) -> Law:
    """The options that need no file to be understood."""
    changes: dict[str, Any] = {
        name: given[name]
        for name in DEFAULTS.keys() - {"name", "ties", *BY_PARTY}
        if given.get(name) not in (None, False)
    }
    for text in given["without"]:
        if (rule := text.lower().replace("_", "-")) not in SWITCHABLE:
            fix = f"give one of {', '.join(SWITCHABLE)}"
            raise bad_value(Option("without"), text, fix, SWITCHABLE)
        name = rule.replace("-", "_")
        if name in given:
            cause = Message("is given, and so is ", Example("without", rule))
            refuse(given, [name], cause, "leave one out")
        changes[name] = False
    return Law(None if given["system"] is None else named_system(given["system"]), changes)


def beside_votes(entries: Entries, parties: Labels, given: Given) -> dict[str, Any]:
    """The alliances and the seats won that the flags give."""
    found = {n: _allied(n, given[n], entries, parties) for n in ("alliances", "suballiances")}
    return found | {"won": by_party_or_entry("won", entries, parties, given)}


def by_party_or_entry(name: str, entries: Entries, parties: Labels, given: Given) -> object:
    """An option's numbers for each party, or from a column for each row; None without it."""
    if not given[name]:
        return None
    values = OptionValues.read(name, given, entries)
    if values.by_row is None or not entries.districts:
        return values.for_each(parties)
    if name == "won" and values.by_name:
        cause = "names a party, but the file has its seats by district"
        raise InputError(cause, "change them in the file", place=Option(name))
    each: Any = values.for_each(entries.weights.labels)
    return ByEntry(each)


def _allied(name: str, texts: Sequence[str], entries: Entries, parties: Labels) -> object:
    if not texts:
        return None
    groups = [_members(text, parties) for text in texts]
    if all(len(group) > 1 for group in groups):
        return groups
    if len(texts) > 1 or spelling(texts[0]) in map(spelling, parties.keys):
        pair = Example(name, "A+B")
        fix = Message("join the lists of each with +, as in ", pair, ", or give one heading")
        raise InputError("has a list without a partner", fix, place=Option(name))
    return ByEntry(entries.texts(texts[0], name))


def _members(text: str, parties: Labels) -> list[str]:
    """The names between the signs. A name may have such a sign itself, as +Europa has."""
    known, parts, members = set(map(spelling, parties.keys)), text.split("+"), []
    while parts:
        names = ("+".join(parts[:size]).strip() for size in range(len(parts), 0, -1))
        name = next((name for name in names if spelling(name) in known), parts[0].strip())
        members.append(name)
        parts = parts[name.count("+") + 1 :]
    return members
