"""Flags as plain data, so that a group of them is declared once and shared by the commands."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Flag(NamedTuple):
    """One flag. Its value stays text, so that evencut's own readers convert it or refuse it."""

    name: str  # as in Python: min_seats is typed --min-seats
    metavar: str | None  # None for a switch, which takes no value
    help: str
    choices: Sequence[str] = ()  # to offer in completion
    repeats: bool = False
    spellings: Sequence[str] = ()  # where the name does not give them
