"""Flags as plain data, so that a group of them is declared once and shared by the commands."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from evencut.errors import InputError
from evencut.messages import Option

Given: TypeAlias = Mapping[str, Any]
"""What was typed, by each flag's name: text or None, a tuple if it repeats, a bool for a switch."""


class Flag(NamedTuple):
    """One flag. Its value stays text, so that evencut's own readers convert it or refuse it."""

    name: str  # as in Python: min_seats is typed --min-seats
    metavar: str | None  # None for a switch, which takes no value
    help: str
    choices: Sequence[str] = ()  # to offer in completion
    repeats: bool = False
    spellings: Sequence[str] = ()  # where the name does not give them


def flag_for(name: str) -> str:
    """How an option of this name is typed."""
    return "-k" if name == "k" else "--" + name.replace("_", "-")


def is_given(given: Given, name: str) -> bool:
    """Whether a flag was typed."""
    return given[name] is not False and given[name] not in (None, ())


def refuse(given: Given, names: Iterable[str], cause: str, fix: str) -> None:
    """Refuse the first of these flags that was given."""
    for name in names:
        if is_given(given, name):
            raise InputError(cause, fix, place=Option(name), option=name)
