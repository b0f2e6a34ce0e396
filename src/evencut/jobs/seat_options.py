"""How the options that seats and amounts share become arguments."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from evencut.errors import InputError
from evencut.inputs.labels import Labels, Numbered, positions
from evencut.inputs.numbers import is_no_cap, to_cap, to_exact, to_whole
from evencut.jobs.listener import note
from evencut.jobs.options import Given, refuse
from evencut.jobs.reading import read
from evencut.messages import Doubt, Example, Message, Option
from evencut.reading.number_format import typed_number
from evencut.reading.read import read_votes
from evencut.reading.results import entries_of
from evencut.reading.source import Source
from evencut.reading.votes.entries import Entries
from evencut.reports.report import Report
from evencut.seats.blank import NO_BLANK, Blank, read_blank, wins_nothing, with_others
from evencut.seats.thresholds import to_share
from evencut.seats.ties import TieBreak, read_tie_break

BOUNDS = ("min_seats", "max_seats", "base_seats")
_NUMBER_START = re.compile(r"\s*(?:[-+.,$€£]*\d|(?:inf|infinity|∞)?$)", re.I)


def read_named(source: Source, given: Given) -> Entries:
    """One list of votes, in which every entry has a name."""
    return with_names(entries_of(read(read_votes, source, given, districts=False)))


def with_names(entries: Entries) -> Entries:
    """The same entries, numbered if they have no names."""
    if entries.weights.names is None:
        entries.weights = entries.weights._replace(names=Numbered(entries.weights.values.size))
    return entries


def tie_break(given: Given, default: str = "first") -> TieBreak:
    """The rule for ties. A seed that is drawn is noted, so that the lot can be repeated."""
    rule = read_tie_break(
        default if given["ties"] is None else given["ties"].lower(), given["seed"]
    )
    if rule.seed is None:
        fix = Message("add ", Option("ties", "random"), ", or leave it out")
        refuse(given, ["seed"], "is for drawing lots", fix)
    elif given["seed"] is None:
        seed = Option("seed", rule.seed)
        note(Message(f"drew the seed {rule.seed}; ", seed, " repeats this lot"))
    return rule


def warn_of_ties(report: Report, rule: TieBreak, largest: str = "the most votes") -> None:
    """Say where a tie decided something, and how."""
    means = {"first": "input order", "largest": f"{largest}, then input order", "random": "lot"}
    for tie in report.ties():
        note(Doubt(f"{tie}; decided by {means[rule.rule]} (", Example("ties", rule.rule), ")"))


def _share(text: str, what: str) -> object:
    # Nobody groups thousands in a percentage, so a comma there is a decimal mark.
    return to_share(text.replace(",", ".") if text.rstrip().endswith("%") else text, what)


def _amount_cap(text: str, what: str) -> object:
    return math.inf if is_no_cap(text) else to_exact(text, what)


# How each option reads a value that is typed, and a column of them.
_READERS: dict[str, tuple[Callable[[str, str], object], Callable[..., Sequence[object]]]] = {
    "min_seats": (to_whole, Entries.wholes),
    "max_seats": (to_cap, Entries.wholes),
    "base_seats": (to_whole, Entries.wholes),
    "won": (to_whole, Entries.wholes),
    "min_amount": (to_exact, Entries.amounts),
    "max_amount": (_amount_cap, Entries.amounts),
    "threshold": (_share, Entries.shares),
    "district_threshold": (_share, Entries.shares),
}


class OptionValues(NamedTuple):
    """An option's value for everyone, and the entries' own values by name and by column."""

    option: Option
    common: object
    by_name: dict[str, object]
    by_row: Sequence[object] | None

    @classmethod
    def read(cls, name: str, given: Given, entries: Entries) -> OptionValues:
        """Sort out ``5%``, ``NAME=8%`` and a heading; a column of the option's name needs none."""
        option, texts = Option(name), given[name]
        read_value, read_column = _READERS[name]

        def convert(text: str, what: str) -> object:
            is_amount = read_column is Entries.amounts
            return read_value(
                typed_number(text, given["decimal"], what) if is_amount else text, what
            )

        pairs = [text.rpartition("=") for text in texts if "=" in text]
        by_name = {who.strip(): convert(n, Message(option, f" {who}")) for who, _, n in pairs}
        numbers = [text for text in texts if "=" not in text and _NUMBER_START.match(text)]
        columns = [text for text in texts if "=" not in text and text not in numbers]
        if len(numbers) > 1 or len(columns) > 1 or len(by_name) < len(pairs):
            raise InputError("is given twice for the same entries", "leave one out", place=option)
        common = convert(numbers[0], option) if numbers else None
        column = columns[0] if columns else entries.find(name)
        if column is None:
            return cls(option, common, by_name, None)
        told = len(entries.notes)
        by_row = read_column(entries, column, name)
        for text in entries.notes[told:]:
            note(text)
        if numbers and None not in by_row:
            raise InputError(
                f"{numbers[0]} applies to nobody, since the file gives every row its own",
                "leave it out, or empty some cells of that column",
                place=option,
            )
        if not columns:
            note(Message("took ", option, f" from column {column}"))
        return cls(option, common, by_name, by_row)

    def for_each(self, labels: Labels, blank: Blank = NO_BLANK) -> object:
        """One value for all entries, or a list with one for each; a name outranks the column."""
        if self.by_row is None and not self.by_name:
            return self.common
        cells = [None] * labels.size if self.by_row is None else self.by_row
        each = [self.common if value is None else value for value in cells]
        for place in blank.positions():
            each[place] = cells[place]  # the value for all passes a blank entry by
        found = positions(list(self.by_name), labels, self.option) if self.by_name else []
        for value, places in zip(self.by_name.values(), found, strict=True):
            for place in places:
                if value and blank.kind(place) == "blank" and self.option != "threshold":
                    raise wins_nothing(labels.keys[place], self.option)
                each[place] = value
        return each


def one_list_options(
    entries: Entries, given: Given, of_system: Sequence[object] = ()
) -> dict[str, Any]:
    """The bounds, the threshold and the blank votes, as keyword arguments of ``apportion``."""
    labels = entries.weights.labels
    blank = read_blank([_blank_text(t, given) for t in given["blank"]], labels, entries.weights)
    passed_by = blank  # by a minimum for all
    if not given["keep_others"]:
        are_votes = bool(given["threshold"] or of_system)
        passed_by = with_others(blank, labels, given["exempt"], entries.weights, are_votes)
    options: dict[str, Any] = {
        name: OptionValues.read(name, given, entries).for_each(labels, passed_by)
        for name in (*BOUNDS, "threshold")
    }
    exempt = exempt_names(given, labels, [options["threshold"], *of_system])
    return options | {"exempt": exempt, "blank": blank, "keep_others": given["keep_others"]}


def _blank_text(text: str, given: Given) -> str:
    """A decimal mark that the user has named holds for a number of blank votes too."""
    if given["decimal"] is None or not re.fullmatch(r"\d+[.,]\d{3}", text):
        return text
    return str(Fraction(typed_number(text, given["decimal"], Option("blank"))))


def exempt_names(
    given: Given, labels: Labels, thresholds: Sequence[object]
) -> tuple[str, ...] | None:
    """The exempt names, which must exist and have a threshold to be exempt from."""
    if given["exempt"]:
        positions(given["exempt"], labels, Option("exempt"))
    if all(threshold is None for threshold in thresholds):
        fix = Message("add ", Option("threshold"), ", or leave it out")
        refuse(given, ["exempt"], "needs a threshold", fix)
    return tuple(given["exempt"]) or None


def read_colors(entries: Entries) -> list[str] | None:
    """Each entry's cell in the column of colours, if there is one."""
    column = entries.find("color", "colour")
    return None if column is None else entries.texts(column)
