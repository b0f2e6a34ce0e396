"""Totals and turnout in a caller's own containers, as ``inputs.judge`` finds them.

The judgement takes far longer than a small apportionment, so a quick look comes first.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.containers import is_empty, unwrapped
from evencut.inputs.headings import says_votes
from evencut.inputs.judge import judge, left_out
from evencut.inputs.labels import FEW, IndexNames, place_of
from evencut.inputs.lines import Finding, Lines, Mask, TotalLabel, total_labels
from evencut.inputs.subtotals import may_hold_sums
from evencut.inputs.summaries import SUMS_UP
from evencut.inputs.turnout import TURNOUT_PARTS, is_about_votes, may_be_turnout
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Doubt
from evencut.text import listing, quote

_LEAVE_OUT = "leave it out, or rename it if it is an entry"
MOST_NAMES = 256  # of a longer list, the quick look sees the largest entry and those at the ends
_AT_AN_END, _STRETCH = 16, 8192
_TELLING_WORDS = TURNOUT_PARTS.union(
    vocabulary.TOTAL_PARTS, vocabulary.UNION_PARTS, vocabulary.SUMMARIES, vocabulary.OTHERS_PARTS
)


class NamedLines(Lines):
    """Entries, parties, districts or columns under the names that a caller gave them."""

    def __init__(self, names: Sequence[Hashable], figures: NDArray[Any], are_votes: bool) -> None:
        super().__init__(figures)
        self.names, self.may_be_turnout, self.is_typed = list(names), are_votes, True
        self.labelled = total_labels(enumerate(self.names))
        unnamed = [i for i, name in enumerate(self.names) if is_empty(name)]
        if 2 * len(unnamed) < len(self):  # a sum may have no label at all
            self.labelled |= dict.fromkeys(unnamed, TotalLabel("", vocabulary.MAYBE_TOTAL))
            self.labelled = dict(sorted(self.labelled.items()))

    def label(self, position: int) -> str:
        name = self.names[position]
        return name if isinstance(name, str) else quote(name)


class _Signs(NamedTuple):
    """What some names could be, whatever their numbers."""

    total: bool = False
    turnout: bool = False
    of_votes: bool = False  # whether a label such as `Invalid votes` shows the numbers to be votes
    others: bool = False


@lru_cache(maxsize=256)
def _signs(names: tuple[Any, ...]) -> _Signs:
    try:
        if "" not in names and _TELLING_WORDS.isdisjoint(vocabulary.words_in(names)):
            return _Signs()
    except TypeError:  # some are no text
        names = tuple(name for name in names if type(name) is not int)
    return _Signs(
        any(map(_may_be_total, names)),
        any(map(may_be_turnout, names)),
        any(map(is_about_votes, names)) or any(map(vocabulary.says_other_parties, names)),
        any(map(vocabulary.is_others, names)),
    )


def _may_be_total(name: Hashable) -> bool:
    is_union = isinstance(name, str) and vocabulary.is_union(name)
    is_worded = vocabulary.total_kind(name) or vocabulary.is_summary(name)
    return bool(is_worded) or is_union or is_empty(name)


def _at_the_ends(names: Sequence[Hashable]) -> tuple[Hashable, ...]:
    if len(names) <= MOST_NAMES:
        return tuple(names)
    return (*names[:_AT_AN_END], *names[-_AT_AN_END:])


def are_plain_names(names: tuple[Hashable, ...], are_votes: bool) -> bool:
    """Whether no entry with these names could be a total or turnout, whatever the numbers.

    Of a long list only the ends are looked at, so ask about its largest entry too.
    """
    signs = _signs(names if len(names) <= MOST_NAMES else _at_the_ends(names))
    return not (signs.total or signs.of_votes or (are_votes and (signs.turnout or signs.others)))


def read_weights(
    given: object, what: str = "weights", *, narrow: bool = False, signed: bool = False
) -> Weights:
    """The entries, of which none is a total. They may be in the caller's own array."""
    weights = as_weights(given, what, narrow=narrow, signed=signed)
    if weights.names is None or weights is unwrapped(given):  # a reader has left its totals out
        return weights
    refuse_totals(weights, signed)
    if isinstance(weights.names, IndexNames):
        titles = getattr(given, "name", None), weights.names.index_object.name
        if any(map(says_votes, titles)):
            return weights._replace(are_votes=True)
    return weights


def refuse_totals(weights: Weights, signed: bool = False) -> None:
    """Refuse an entry that is labelled as a total, and is one or is meant as one."""
    names, values = weights.names, weights.values
    if names is None or values.size < 3 or not _signs(_suspects(names, values, signed)).total:
        return
    findings = _findings(weights, are_votes=False)
    if totals := left_out(findings):
        cause = "is the sum of other entries" if totals[1:] else "is the sum of the others"
        cause = SUMS_UP if findings[0].one == SUMS_UP else cause
        raise InputError(cause, _LEAVE_OUT, place=weights.place(totals[0]))
    refuse_faults(findings, names, weights.what)


def _suspects(names: Sequence[Hashable], values: NDArray[Any], signed: bool) -> tuple[Any, ...]:
    """All names of a short list. Where a long one has totals, its largest entry is one of them."""
    if len(names) <= (MOST_NAMES if type(names) is tuple else FEW):
        return tuple(names)
    largest = names[_place_of(np.maximum, values)]
    return (
        (largest, names[_place_of(np.minimum, values)], names[0], names[-1])
        if signed
        else (largest,)
    )


def _place_of(extreme: np.ufunc, values: NDArray[Any]) -> int:
    """Where the largest or the least value stands. ``argmax`` would copy a read-only array."""
    start = 0
    if values.size > _STRETCH:
        with np.errstate(invalid="ignore"):  # whoever uses a NaN words that error
            extremes = extreme.reduceat(values, np.arange(0, values.size, _STRETCH))
        start = _STRETCH * _place_of(extreme, extremes)
    stretch = values[start : start + _STRETCH]
    return start + int(stretch.argmax() if extreme is np.maximum else stretch.argmin())


def _findings(weights: Weights, are_votes: bool) -> list[Finding]:
    values = weights.widened().values
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        return []  # whoever uses the values words that error
    return judge(NamedLines(weights.labels.keys, values, are_votes))


def refuse_faults(findings: list[Finding], names: Sequence[Hashable], what: str) -> None:
    """Refuse a total that does not add up, in the argument ``what``."""
    for finding in findings:
        if finding.is_fault:
            raise InputError(
                finding.claim, _LEAVE_OUT, place=place_of(what, names[finding.positions[0]])
            )


def find_turnout(
    weights: Weights, are_votes: bool, has_threshold: bool, blank: Mask | None
) -> tuple[Mask | None, tuple[str, ...]]:
    """The entries that are turnout and not named as ``blank``, and the notes on the list."""
    names, are_votes = weights.names, are_votes or weights.are_votes
    if names is None or weights.is_judged:
        return None, ()
    if not (are_votes or has_threshold or type(names) is tuple or len(names) <= FEW):
        return None, ()  # a look for `Invalid votes` would slow a long Series down
    signs = _signs(_at_the_ends(names))
    is_worded = signs.of_votes or (signs.turnout and (are_votes or has_threshold))
    if not (is_worded or (are_votes and _may_add_up(weights.values))):
        return None, ()
    findings = _findings(weights, are_votes=True)
    refuse_faults(findings, names, weights.what)
    entries, notes = np.zeros(len(names), bool), []
    for finding in findings:
        positions = [i for i in finding.positions if blank is None or not blank[i]]
        if positions and (finding.is_left_out or finding.verdict == "doubt"):
            entries[positions] |= finding.is_left_out
            notes.append(note_on(finding, [names[i] for i in positions]))
    return entries if entries.any() else None, tuple(notes)


def find_others(names: Sequence[Hashable], are_votes: bool) -> Mask | None:
    """The entries that gather small parties, where the numbers ``are_votes`` or a label says so."""
    if not (are_votes or type(names) is tuple or len(names) <= FEW):
        return None
    signs = _signs(_at_the_ends(names))
    if not (signs.others and (are_votes or signs.of_votes)):
        return None
    is_others = np.zeros(len(names), bool)
    looked_at = range(len(names)) if len(names) <= MOST_NAMES else range(-_AT_AN_END, _AT_AN_END)
    is_others[[i for i in looked_at if vocabulary.is_others(names[i % len(names)])]] = True
    return None if is_others.all() else is_others


def _may_add_up(votes: NDArray[Any]) -> bool:
    """In words that we do not know, only a sum of uneven figures shows the valid votes."""
    if votes.dtype.kind not in "iu" or votes.size > MOST_NAMES:
        return False
    counts = votes.tolist()
    return may_hold_sums(counts, max(100, 50 * math.gcd(*counts)))


def note_on(finding: Finding, names: Sequence[Hashable], start: str = "") -> str:
    """The note on lines that are left out or in doubt, which have these names."""
    shown = list(dict.fromkeys(map(quote, names)))
    claim = finding.several if shown[1:] else finding.one
    note = f"{start}{listing(shown, 20)} {claim}: {'left out' if finding.is_left_out else 'kept'}"
    return note if finding.verdict in ("total", "turnout") else Doubt(note)
