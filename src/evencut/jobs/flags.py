"""How an option is typed as a flag, for the command's messages and the page's command line."""

from __future__ import annotations

from evencut.messages import Option

SWITCHABLE = (
    *("threshold", "district-threshold", "exempt", "first-divisor", "alliances", "suballiances"),
    *("alliance-limit", "won", "overhang", "keep-won", "exempt-if-won", "majority-clause"),
    *("parties-first", "levelling", "open-districts", "return-excess", "biproportional"),
    *("weight-by-seats", "round-voters", "strongest-list"),
)
# The arguments that the command and the page know by another name.
_RENAMED = {"district_seats": "districts", "methods": "method"}


def flag_for(name: str) -> str:
    """How an option of this name is typed."""
    return "-k" if name == "k" else "--" + name.replace("_", "-")


def as_given(option: Option) -> Option:
    """An argument of a Python function as the option that the command and the page have for it."""
    if option.name == "connected":
        return Option("disconnected", option.value is False or None)
    if option.value is False and option.name.replace("_", "-") in SWITCHABLE:
        return Option("without", option.name.replace("_", "-"))
    return type(option)(_RENAMED.get(option.name, option.name), option.value)


def flag_words(option: Option) -> list[str]:
    """The flag, and its value if it takes one."""
    option = as_given(option)
    flag = flag_for(option.name)
    return [flag] if option.value is None or option.value is True else [flag, str(option.value)]
