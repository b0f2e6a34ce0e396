"""How every job calls its reader."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from evencut.jobs.listener import note, progress
from evencut.jobs.options import Given
from evencut.messages import Option
from evencut.reading.number_format import typed_number
from evencut.reading.read import Noted
from evencut.reading.source import ReadOptions, Source

_Read = TypeVar("_Read", bound=Noted)


def read_options(given: Given) -> dict[str, Any]:
    """Those of a job's options that the readers take."""
    return {name: given[name] for name in ReadOptions._fields if name in given}


def read(reader: Callable[..., _Read], source: Source, given: Given, **more: Any) -> _Read:
    """Call one of the readers, and pass its notes on."""
    with progress("Reading"):
        result = reader(source, **read_options(given), **more)
    for text in dict.fromkeys(result.notes):
        note(text)
    return result


def given_number(given: Given, name: str) -> str | None:
    """An option's number with a decimal point, and with all the digits that were typed."""
    text = given[name]
    return None if text is None else typed_number(text, given["decimal"], Option(name))
