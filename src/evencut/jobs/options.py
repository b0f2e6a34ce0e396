"""A job's options as the user gave them, in flags or in fields, and how they are typed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from evencut.errors import InputError
from evencut.messages import Example, Option
from evencut.options import Spec, check_options, options_of

if TYPE_CHECKING:
    from evencut.reading.source import Source
    from evencut.reports.report import Report

Given: TypeAlias = Mapping[str, Any]
"""By each option's name: text or None, a tuple if it repeats, a bool for a switch.

A further file is a Source. A job never takes text for a path, so the page cannot name one.
"""

Work: TypeAlias = Callable[["Source"], "Report"]
"""A job whose options have been checked, so that a wrong one is refused before any reading."""

# The option ``without`` switches off what a system can bring, by a key or by a column.
_OF_SYSTEMS = {*options_of("system"), "alliances", "suballiances", "won"}
_NEVER_OFF = {"seats", "method", "ties", "levelling_seats"}
SWITCHABLE = [
    name.replace("_", "-") for name in options_of("elect") if name in _OF_SYSTEMS - _NEVER_OFF
]
_METHOD_LABELS = {
    "dhondt": "D'Hondt (Jefferson)",
    "sainte-lague": "Sainte-Laguë (Webster)",
    "modified-sainte-lague": "Modified Sainte-Laguë",
    "largest-remainder": "Largest remainder (Hare)",
    "droop": "Droop quota",
    "hagenbach-bischoff-quota": "Hagenbach-Bischoff quota",
    "imperiali-quota": "Imperiali quota",
}


def is_given(given: Given, name: str) -> bool:
    """Whether the user gave this option."""
    return given[name] is not False and given[name] not in (None, ())


def present_in(given: Given) -> list[str]:
    """The options that the user gave."""
    return [name for name in given if is_given(given, name)]


def check_given(command: str, given: Given) -> None:
    """Refuse options that do not go together, as the table of options has it."""
    check_options(options_of(command), present_in(given))


def refuse(given: Given, names: Iterable[str], cause: str, fix: str) -> None:
    """Refuse the first of these options that was given."""
    for name in names:
        if is_given(given, name):
            raise InputError(cause, fix, place=Option(name), option=name)


def choices_of(spec: Spec) -> Mapping[str, str]:
    """An option's values with their labels. A long list is loaded only where it is wanted."""
    if spec.name == "method":
        from evencut.seats.methods import METHODS

        return {name: _METHOD_LABELS.get(name, name.title()) for name in METHODS}
    if spec.name == "system":
        from evencut.elections.known_systems import NAMES

        return {name: name.replace("-", " ").title().replace("Us ", "US ") for name in NAMES}
    if spec.name == "unit":
        from evencut.sticks.units import MILLIMETRES

        return {unit: unit for unit in MILLIMETRES}
    return dict.fromkeys(SWITCHABLE, "") if spec.name == "without" else spec.choices


def flag_for(name: str) -> str:
    """How an option of this name is typed."""
    return "-k" if name == "k" else "--" + name.replace("_", "-")


def as_given(option: Option) -> Option:
    """An argument of a Python function as the option that the command and the page have for it."""
    if option.name == "connected":
        return Option("disconnected", option.value is False or None)
    if option.value is False and option.name.replace("_", "-") in SWITCHABLE:
        return Option("without", option.name.replace("_", "-"))
    if option.name == "district_seats":
        return Example("districts", "FILE")
    return type(option)("method" if option.name == "methods" else option.name, option.value)


def flag_words(option: Option) -> list[str]:
    """The flag, and its value if it takes one."""
    option = as_given(option)
    flag = flag_for(option.name)
    return [flag] if option.value is None or option.value is True else [flag, str(option.value)]
