"""An electoral system that a user has declared in a TOML file."""

from __future__ import annotations

import sys
from pathlib import Path

from evencut.elections.system import System, declared
from evencut.errors import InputError, within
from evencut.messages import reword
from evencut.reading.source import Source

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


def read_system(source: Source) -> System:
    """The file's keys are the fields of System. By default, its name is the file's."""
    content = source.content() if source.path is None else source.path.read_bytes()
    try:
        rules = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("is not in UTF-8", "save it so", place=source.label) from None
    except tomllib.TOMLDecodeError as fault:
        fix = 'write lines such as threshold = "5%"'
        raise InputError(f"is not TOML ({fault})", fix, place=source.label) from None
    try:
        return declared({"name": Path(source.label).stem} | rules)
    except InputError as fault:
        # These are keys of the file, and no options of the call.
        parts = (fault.cause, fault.fix, fault.place)
        cause, fix, place = (reword(text, lambda option: option.name) for text in parts)
        raise within(source.label, InputError(cause, fix, place=place, option="system")) from None
