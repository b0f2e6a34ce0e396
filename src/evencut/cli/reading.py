"""The argument and the flags by which every command reads its input.

A command declares those it needs, and hands them to ``evencut.reading.read``::

    def command(inputs: reading.Inputs = None, name: reading.Name = None, ...) -> None:
        entries = read_entries(reading.source(inputs), ReadOptions(name=name, ...))
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from evencut.errors import InputError
from evencut.reading.read import Source
from evencut.text import quote, safe


def _option(flag: str, metavar: str, help: str, *choices: str) -> Any:
    completion = (lambda: choices) if choices else None
    return typer.Option(flag, metavar=metavar, help=help, autocompletion=completion)


Inputs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="FILE | - | VALUE...",
        help="A CSV, text, JSON or spreadsheet file, - for standard input, or the values.",
        show_default=False,
    ),
]
Name = Annotated[str | None, _option("--name", "COL", "The column of names: heading or number.")]
Value = Annotated[
    str | None, _option("--value", "COL", "The column of numbers; in a wide table, a range: 3-9.")
]
District = Annotated[str | None, _option("--district", "COL", "The column of districts.")]
Quantity = Annotated[str | None, _option("--quantity", "COL", "The column of quantities.")]
Where = Annotated[
    list[str] | None,
    _option("--where", "COL=VALUE", "Keep only these rows; != leaves them out. Repeatable."),
]
Sheet = Annotated[str | None, _option("--sheet", "SHEET", "A workbook's sheet: name or number.")]
Encoding = Annotated[
    str | None,
    _option("--encoding", "NAME", "The file's encoding.", "utf-8", "utf-16", "cp1252", "cp1250"),
]
DecimalMark = Annotated[
    str | None, _option("--decimal", "MARK", "The decimal mark: point or comma.", "point", "comma")
]
Header = Annotated[
    str | None, _option("--header", "ROW", "The header's row, its rows (6-9), or none.", "none")
]
Separator = Annotated[
    str | None,
    _option(
        "--separator",
        "SIGN",
        "What parts the columns: a sign, tab, space or none.",
        *("comma", "semicolon", "tab", "space", "none"),
    ),
]
KeepTotals = Annotated[
    bool, typer.Option("--keep-totals", help="Count rows labelled as totals like any other.")
]
DistrictsName = Annotated[
    str | None, _option("--districts-name", "COL", "The districts file's column of districts.")
]
DistrictsSeats = Annotated[
    str | None, _option("--districts-seats", "COL", "The districts file's column of seats.")
]
DistrictsBlank = Annotated[
    str | None, _option("--districts-blank", "COL", "The districts file's column of blank ballots.")
]

_ENDING = re.compile(r".*\.(?:[ct]sv|txt|dat|jsonl?|xls[xmb]?|ods|parquet|npy)", re.I | re.S)
_VALUE_START = re.compile(r"""[-+.,$€£'"]*[\d¼-¾⅐-⅞]|[-+]?(?:nan|inf|infinity)$""", re.I)


def source(inputs: Sequence[str] | None) -> Source:
    """What the arguments name: one file, standard input, or values."""
    if not inputs or list(inputs) == ["-"]:
        if not inputs and (sys.stdin is None or sys.stdin.isatty()):
            raise InputError(
                "there is nothing to read: give a file, - for standard input, or values"
            )
        return Source()
    # A lone argument is a file if there is one; among several, `8` is a number even then.
    files = [text for text in inputs if _is_file(text, is_alone=len(inputs) == 1)]
    if not files:
        return Source(typed=tuple(inputs))
    if len(inputs) > 1:
        raise InputError(
            f"{quote(files[0])} is a file among other arguments: give one file, or values"
        )
    return file_source(files[0])


def file_source(path: str) -> Source:
    """A file named by an argument or a flag."""
    if path == "-":
        return Source()
    if not os.path.exists(path):
        raise InputError(f"there is no file {safe(path)!r}: check its name and folder")
    return Source(Path(path))


def _is_file(text: str, *, is_alone: bool) -> bool:
    if text == "-" or _ENDING.fullmatch(text):
        return True
    looks_typed = "=" in text or bool(_VALUE_START.match(text))
    if is_alone:
        return os.path.exists(text) or not (looks_typed or not text.strip())
    return not looks_typed and os.path.isfile(text)
