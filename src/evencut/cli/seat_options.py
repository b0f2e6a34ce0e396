"""The flags that ``apportion`` and ``compare`` share, and how they become arguments."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, overload

import typer

from evencut.cli.messages import note, progress, warn
from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Weights
from evencut.reading.read import Entries, Reading, Source, read_entries
from evencut.seats.entries import positions
from evencut.seats.thresholds import to_share
from evencut.seats.ties import RULES, TieRule, read_rule
from evencut.text import quote


def option(flag: str, metavar: str, help: str, choices: Sequence[str] = ()) -> Any:
    """A flag that takes a value."""
    completion = (lambda: list(choices)) if choices else None
    return typer.Option(flag, metavar=metavar, help=help, autocompletion=completion)


Each = list[str] | None
Seats = Annotated[str | None, option("--seats", "N", "How many seats there are.")]
MinSeats = Annotated[Each, option("--min-seats", "N", "At least N each; or NAME=N, or a heading.")]
MaxSeats = Annotated[Each, option("--max-seats", "N", "At most N each; or NAME=N, or a heading.")]
BaseSeats = Annotated[
    Each, option("--base-seats", "N", "First N each, the rest by votes; or NAME=N, or a heading.")
]
Threshold = Annotated[
    Each,
    option("--threshold", "SHARE", "The share of all votes needed: 5%; or NAME=8%, or a heading."),
]
Exempt = Annotated[Each, option("--exempt", "NAME", "Needs no threshold. Repeatable.")]
Ties = Annotated[
    str | None, option("--ties", "RULE", "first (the default), largest, random or error.", RULES)
]
Seed = Annotated[str | None, option("--seed", "N", "Repeat a lot drawn by --ties random.")]

_NUMBER_START = re.compile(r"\s*(?:[-+.,]*\d|$)")


class Numbered(Sequence[str]):
    """The names 1, 2, 3, ... of entries that have none; there may be millions."""

    def __init__(self, size: int) -> None:
        self._numbers = range(1, size + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, which: int) -> str: ...
    @overload
    def __getitem__(self, which: slice) -> list[str]: ...
    def __getitem__(self, which: int | slice) -> str | list[str]:
        if isinstance(which, slice):
            return list(map(str, self._numbers[which]))
        return str(self._numbers[which])

    def __iter__(self) -> Iterator[str]:
        return map(str, self._numbers)


def read_named(source: Source, how: Reading) -> Entries:
    """One list of votes, in which every entry has a name."""
    with progress("Reading"):
        entries = read_entries(source, how)
    for text in entries.notes:
        note(text)
    if entries.weights.names is None:
        entries.weights = entries.weights._replace(names=Numbered(entries.weights.values.size))
    return entries


def refuse(flags: Mapping[str, object], reason: str) -> None:
    """Refuse the first of these flags that was given."""
    for flag, given in flags.items():
        if given is not False and given not in (None, (), []):
            raise InputError(f"{flag} {reason}")


def tie_rule(ties: str | None, seed: str | None) -> TieRule:
    """The rule of ``--ties``. A seed that is drawn is printed, so that the lot can be repeated."""
    name = "first" if ties is None else ties.lower()
    if name not in RULES:
        raise InputError(f"--ties is {quote(ties)}: give first, largest, random or error")
    if name != "random":
        refuse({"--seed": seed}, "is for drawing lots: add --ties random, or leave it out")
    rule = read_rule(name, None if seed is None else to_whole(seed, "--seed"))
    if seed is None and rule.seed is not None:
        note(f"drew the seed {rule.seed}; --seed {rule.seed} repeats this lot")
    return rule


def warn_of_tie(tie: object, rule: TieRule) -> None:
    """Say that a tie decided a seat, and how."""
    how = {"first": "input order", "largest": "the most votes, then input order", "random": "lot"}
    warn(f"{tie}; decided by {how[rule.name]} (--ties {rule.name})")


def _share(text: str, flag: str) -> object:
    # Nobody groups thousands in a percentage, so a comma there is a decimal mark.
    return to_share(text.replace(",", ".") if text.rstrip().endswith("%") else text, flag)


class PerEntry(NamedTuple):
    """A flag's value for everyone, and the entries' own values by name and by column."""

    flag: str
    common: object
    by_name: dict[str, object]
    by_row: Sequence[object] | None

    @classmethod
    def read(cls, flag: str, texts: Each, entries: Entries) -> PerEntry:
        """Sort out ``5%``, ``NAME=8%`` and a heading; a column named like the flag needs none."""
        is_share = flag.endswith("threshold")
        convert: Callable[[str, str], object] = _share if is_share else to_whole
        pairs = [text.rpartition("=") for text in texts or () if "=" in text]
        by_name = {name.strip(): convert(value, f"{flag} {name}") for name, _, value in pairs}
        numbers = [text for text in texts or () if "=" not in text and _NUMBER_START.match(text)]
        columns = [text for text in texts or () if "=" not in text and text not in numbers]
        if len(numbers) > 1 or len(columns) > 1 or len(by_name) < len(pairs):
            raise InputError(f"{flag} is given twice for the same entries: leave one out")
        common = convert(numbers[0], flag) if numbers else None
        column = columns[0] if columns else entries.find(flag.lstrip("-"))
        if column is None:
            return cls(flag, common, by_name, None)
        told = len(entries.notes)
        by_row = entries.shares(column, flag) if is_share else entries.wholes(column, flag)
        for text in entries.notes[told:]:
            note(text)
        if numbers and None not in by_row:
            raise InputError(
                f"{flag} {numbers[0]} applies to nobody, since the file gives every row its own: "
                "leave it out, or empty some cells of that column"
            )
        if not columns:
            note(f"took {flag} from column {column}")
        return cls(flag, common, by_name, by_row)

    def values(self, weights: Weights) -> object:
        """One value for all entries, or a list with one for each; a name outranks the column."""
        if self.by_row is None and not self.by_name:
            return self.common
        own = [None] * weights.values.size if self.by_row is None else self.by_row
        each = [self.common if value is None else value for value in own]
        found = positions(list(self.by_name), weights, self.flag) if self.by_name else []
        for value, places in zip(self.by_name.values(), found, strict=True):
            for place in places:
                each[place] = value
        return each


def one_district_rules(entries: Entries, flags: Mapping[str, Each], exempt: Each) -> dict[str, Any]:
    """The bounds and thresholds, as keyword arguments of ``apportion``."""
    rules: dict[str, Any] = {
        flag.lstrip("-").replace("-", "_"): PerEntry.read(flag, texts, entries).values(
            entries.weights
        )
        for flag, texts in flags.items()
    }
    return rules | {"exempt": check_exempt(exempt, entries.weights, [rules["threshold"]])}


def check_exempt(exempt: Each, weights: Weights, thresholds: Sequence[object]) -> tuple[str, ...]:
    """The exempt names, which must exist and have a threshold to be exempt from."""
    if exempt:
        positions(list(exempt), weights, "--exempt")
    if all(threshold is None for threshold in thresholds):
        refuse({"--exempt": exempt}, "needs a threshold: add --threshold, or leave it out")
    return tuple(exempt or ())


def read_colors(entries: Entries) -> list[str] | None:
    """Each entry's cell in the column of colours, if there is one."""
    column = entries.find("color", "colour")
    return None if column is None else entries.texts(column)
