"""Blank votes: they count toward the threshold's base and toward no quota, and win nothing."""

from __future__ import annotations

import numbers
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import quotients
from evencut.errors import InputError, bad_value
from evencut.inputs.containers import Column, as_column, as_list, is_single
from evencut.inputs.labels import Labels, Numbered, locate, spelling, unknown_name
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.options import chosen_entries, for_every
from evencut.inputs.totals import find_others, find_turnout
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Doubt, Message, Option
from evencut.text import exact, listing, quote

BLANK = Option("blank")

# What was meant as a number, even if it is no good one.
_NUMERIC = re.compile(r"\s*[-+]?(?:[.,]?\d[-+\d.,/e_'\s]*%?|nan|inf|infinity)\s*", re.I)
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*")
_ONE_MARK = re.compile(r"\d+[.,]\d+")
_BITS = {"0", "1", "0.0", "1.0"}


class Blank(NamedTuple):
    """The votes beside the entries, and the entries whose own votes are blank."""

    votes: Exact = 0
    entries: NDArray[np.bool_] | None = None
    notes: tuple[str, ...] = ()  # on what could have been read another way
    by_row: Weights | None = None  # in a batch, in place of ``votes``
    turnout: NDArray[np.bool_] | None = None  # those of the entries that count toward nothing
    others: NDArray[np.bool_] | None = None  # those that gather small parties, by their label alone

    @property
    def declared(self) -> NDArray[np.bool_] | None:
        """The entries that no option may give a seat. The ``others`` keep what one gives them."""
        return (
            self.entries
            if self.entries is None or self.others is None
            else self.entries & ~self.others
        )

    def without_turnout(self, votes: NDArray[Any]) -> NDArray[Any]:
        """A row of votes, or several, with none for the entries that are turnout."""
        return votes if self.turnout is None else np.where(self.turnout, votes * 0, votes)

    def counted(self, weights: Weights) -> Weights:
        """The same for one list."""
        if self.turnout is None:
            return weights
        weights.check()
        return weights.holding(self.without_turnout(weights.values), weights.floats)

    def in_row(self, row: int) -> Blank:
        """The blank votes of one row of a batch."""
        return self if self.by_row is None else Blank(self.by_row.at(row), self.entries)

    def among(self, parties: NDArray[np.int64]) -> Blank:
        """The same for the parties that stand in one district."""
        others = None if self.others is None else self.others[parties]
        return Blank(entries=others, others=others)

    def kind(self, position: int) -> str:
        """What the reports call an entry that wins nothing; empty for any other."""
        masks = {"not counted": self.turnout, "not a party": self.others, "blank": self.entries}
        return next(
            (kind for kind, mask in masks.items() if mask is not None and mask[position]), ""
        )

    def positions(self) -> list[int]:
        """Where the blank entries stand."""
        return [] if self.entries is None else np.flatnonzero(self.entries).tolist()


NO_BLANK = Blank()


def read_blank(
    given: object, entries: Labels, weights: Weights | None = None, rows: Labels | None = None
) -> Blank:
    """Numbers and labels, or a mask. ``weights`` may know a file's whole and its turnout."""
    if given is None or (type(given) is int and not given):
        return NO_BLANK
    if isinstance(given, Blank):
        return given
    column = as_items(given)
    if not len(column.values):
        return NO_BLANK
    if is_mask(column):
        return Blank(0, chosen_entries(given if is_single(given) else column, entries, BLANK))
    if rows is not None and not is_single(given) and _is_for_rows(column, entries):
        return Blank(by_row=_for_each_row(column, rows))
    _refuse_values_for_entries(column, entries)
    blank = _sort_out(as_list(column.values), entries, weights)
    # Elsewhere, a list of numbers picks entries without names by their positions.
    doubted = entries if is_single(given) else entries._replace(names=entries.keys)
    return blank._replace(notes=blank.notes + _notes(as_list(column.values), doubted, blank))


def with_turnout(blank: Blank, weights: Weights, are_votes: bool, has_threshold: bool) -> Blank:
    """Entries that count ballots or voters win nothing either, and count toward no threshold."""
    turnout, notes = find_turnout(weights, are_votes, has_threshold, blank.entries)
    if turnout is not None:
        entries = turnout if blank.entries is None else blank.entries | turnout
        blank = blank._replace(entries=entries, turnout=turnout)
    return blank._replace(notes=blank.notes + notes) if notes else blank


def with_others(
    blank: Blank, entries: Labels, exempt: object, weights: Weights | None, are_votes: bool
) -> Blank:
    """Among votes, an entry that gathers the small parties is blank, unless it is exempt."""
    if entries.names is None or (weights and weights.keeps_others):
        return blank
    others = find_others(entries.names, are_votes or bool(weights and weights.are_votes))
    # A file whose headings we do not know may hold votes or any other weights.
    is_open = others is None and bool(weights and weights.is_judged)
    if is_open:
        others = find_others(entries.names, True)
    if others is None:
        return blank
    for named in (blank.entries, chosen_entries(exempt, entries, Option("exempt"))):
        others = others if named is None else others & ~named
    if not (names := [entries.names[i] for i in np.flatnonzero(others).tolist()]):
        return blank
    shown = ("each of " if names[1:] else "") + listing(list(map(quote, names)))
    if is_open:
        way = Option("blank", names[0]), " keeps it from winning seats"
        doubt = Doubt(f"{shown} counts like any entry; if it gathers small parties, ", *way)
        return blank._replace(notes=(*blank.notes, doubt))
    effect = "so it counts toward a threshold and wins no seat; "
    keep = Option("keep_others", True), " makes it a party"
    note = Message(f"{shown} gathers small parties, ", effect, *keep)
    every = others if blank.entries is None else blank.entries | others
    return blank._replace(entries=every, others=others, notes=(*blank.notes, note))


def as_items(given: object) -> Column:
    """One value or several, as a column."""
    return Column([given], Labels(1)) if is_single(given) else as_column(given, BLANK)


def is_mask(column: Column) -> bool:
    """Whether the entries are picked by True and False."""
    values = column.values
    if isinstance(values, np.ndarray) and values.dtype.kind != "O":
        return values.dtype.kind == "b"
    return any(isinstance(value, bool | np.bool_) for value in values)


def find_labels(items: Sequence[Any], entries: Labels) -> dict[Hashable, list[int]]:
    """Where the entries stand that these items name, by their spelling. A number names none."""
    wanted = {spelling(item) for item in items if not _is_number(item)}
    found: dict[Hashable, list[int]] = {}
    # The command's own 1, 2, 3 for entries without names must not capture a number of votes.
    if wanted and entries.names is not None and not isinstance(entries.names, Numbered):
        for position, name in locate(wanted, entries.names).items():
            found.setdefault(name, []).append(position)
    return found


def mask_of(found: Mapping[Hashable, list[int]], size: int) -> NDArray[np.bool_]:
    """The entries that ``find_labels`` found."""
    mask = np.zeros(size, bool)
    for places in found.values():
        mask[places] = True
    return mask


def may_name_entries(items: Sequence[Any]) -> bool:
    """Whether reading these items takes the entries' labels."""
    return not all(map(_is_number, items))


def _is_number(item: object) -> bool:
    return isinstance(item, numbers.Number | np.ndarray)


def _is_numeric(item: object) -> bool:
    return _is_number(item) or (isinstance(item, str) and bool(_NUMERIC.fullmatch(item)))


def _is_for_rows(column: Column, entries: Labels) -> bool:
    """In a batch, several values are one for each row unless some of them are labels."""
    values = column.values
    if column.is_mapping or (isinstance(values, np.ndarray) and values.dtype.kind in "iuf"):
        return True
    is_numeric = all(value is None or _is_numeric(value) for value in values)
    return is_numeric and not find_labels(as_list(values), entries)


def _for_each_row(column: Column, rows: Labels) -> Weights:
    values = for_every(column, rows, BLANK, ("row", "rows"), "the matrix")
    votes = as_weights(Column(values, rows), BLANK)
    votes.check()
    return votes


def _refuse_values_for_entries(column: Column, entries: Labels) -> None:
    """Numbers that were meant for single entries must not be added up as further votes."""
    values = as_list(column.values)
    if not (column.is_mapping or all(map(_is_number, values))):
        return
    if column.labels.exist or (len(values) == entries.size > 2 and set(map(str, values)) <= _BITS):
        fix = "give the number of blank votes, or names, or True or False for each entry"
        raise InputError("has values for single entries", fix, place=BLANK)


def _sort_out(items: list[Any], entries: Labels, weights: Weights | None) -> Blank:
    """An item is an entry if it can be, else a count that the file gave, else a number."""
    turnout = (weights and weights.turnout) or {}
    found, left_out, notes = find_labels(items, entries), set(), list[str]()
    counts: list[Exact] = []
    for item in items:
        if spelling(item) in found:
            continue
        if rows := [name for name in turnout if spelling(name) == spelling(item)]:
            left_out.update(rows)
        elif _is_numeric(item):
            counts.append(to_blank_votes(item, weights, BLANK, notes))
        else:
            raise _unknown(item, entries, list(turnout))
    counts += [turnout[name] for name in left_out]
    return Blank(sum(counts), mask_of(found, entries.size) if found else None, tuple(notes))


def to_blank_votes(item: object, votes: Weights | None, what: str, notes: list[str]) -> Exact:
    """A number of blank votes. Text is read in the light of the votes that it stands beside."""
    text, whole = item.strip() if isinstance(item, str) else "", votes and votes.whole
    if _GROUPED.fullmatch(text):
        return _grouped_votes(text, votes, what, notes)
    if not text.endswith("%"):
        return to_exact(item, what)
    if whole != 100:
        raise bad_value(what, item, "the votes are no percentages, so give a number of votes")
    # Nobody groups thousands in a percentage, so a comma there is a decimal mark.
    points = to_exact(text[:-1].replace(",", "."), what)
    if points > 100:
        raise bad_value(what, item, "give 100% at most")
    return points


def _grouped_votes(text: str, votes: Weights | None, what: str, notes: list[str]) -> Exact:
    """6.000 is six thousand beside many whole votes, and six beside a few with decimals."""
    thousands = int(re.sub(r"\D", "", text))
    if not _ONE_MARK.fullmatch(text):
        return thousands
    small = to_exact(text.replace(",", "."), what)
    if votes is not None:
        votes.check()
        are_many = thousands <= quotients.total(votes)
        are_whole = votes.whole is None and not np.any(votes.values % 1)
        if are_many and are_whole:
            notes.append(Message(what, f" {text} is read as {thousands} votes"))
            return thousands
        if not (are_many or are_whole):
            return small
    fix = f"write {thousands} or {exact(small)}, whichever you mean"
    raise bad_value(what, text, fix, [str(thousands), exact(small)])


def _unknown(item: object, entries: Labels, left_out: list[str]) -> InputError:
    names = () if entries.names is None or isinstance(entries.names, Numbered) else entries.names
    if known := [*left_out, *names[:10_000]]:
        return unknown_name(item, Labels.named(known), BLANK)
    fix = "the entries have no names, so give the number of blank votes"
    return unknown_name(item, entries, BLANK, fix)


def _notes(items: list[Any], entries: Labels, blank: Blank) -> tuple[str, ...]:
    """Say how each number was read that is an entry's label too."""
    if entries.names is None or not entries.size:
        return ()
    taken = {spelling(entries.names[position]) for position in blank.positions()}
    notes: list[str] = []
    for item in filter(_is_numeric, items):
        if spelling(item) in taken:
            reading = "the entry of that name, not as a number of votes"
        elif _is_numbered_so(item, entries.names):
            reading = "a number of votes, not as the entry with that number"
        else:
            continue
        notes.append(Message(BLANK, f" {quote(item)} is read as {reading}"))
    return tuple(notes)


def _is_numbered_so(item: object, names: Sequence[Hashable]) -> bool:
    if not re.fullmatch(r"[0-9]{1,18}", str(item)):
        return False
    if isinstance(names, Numbered):
        return 1 <= int(str(item)) <= len(names)
    return not isinstance(names[0], str) and bool(locate({int(str(item))}, names))


def refuse_blank_entries(
    blank: NDArray[np.bool_] | None, chosen: NDArray[Any], entries: Labels, what: str
) -> None:
    """Raise InputError if an option has anything for a blank entry, in any row of a batch."""
    if blank is None:
        return
    if (clash := np.atleast_2d(chosen).any(axis=0) & blank).any():
        at = int(np.argmax(clash))
        raise wins_nothing(entries.start + at if entries.names is None else entries.names[at], what)


def wins_nothing(label: Hashable, what: str) -> InputError:
    """The error for an option that treats a blank entry as a contestant."""
    cause = f"applies to the entry {quote(label)}, which is blank and wins nothing"
    return InputError(cause, Message("leave it out of ", what, " or of ", BLANK), place=what)


def nobody_left() -> InputError:
    """The error for entries that are all blank, or have no votes."""
    fix = "leave at least one with votes to win the seats"
    return InputError("takes in every entry that has votes", fix, place=BLANK)
