"""A job's options as the user gave them, in flags or in fields."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from evencut.errors import InputError
from evencut.messages import Option
from evencut.reading.source import Source
from evencut.reports.report import Report

Given: TypeAlias = Mapping[str, Any]
"""By each option's name: text or None, a tuple if it repeats, a bool for a switch.

A further file is a Source. A job never takes text for a path, so the page cannot name one.
"""

Work: TypeAlias = Callable[[Source], Report]
"""A job whose options have been checked, so that a wrong one is refused before any reading."""


def is_given(given: Given, name: str) -> bool:
    """Whether the user gave this option."""
    return given[name] is not False and given[name] not in (None, ())


def refuse(given: Given, names: Iterable[str], cause: str, fix: str) -> None:
    """Refuse the first of these options that was given."""
    for name in names:
        if is_given(given, name):
            raise InputError(cause, fix, place=Option(name), option=name)
