"""All the rules on totals and turnout, in order: which lines are entries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.messages import Doubt, Message
from evencut.reading.table.input_table import Mask
from evencut.reading.totals.chance import Chance
from evencut.reading.totals.labelled import KEEP_TOTALS, find_totals, kept_note
from evencut.reading.totals.lines import IS_A_TOTAL, Finding, Lines, without
from evencut.reading.totals.outline import outline_totals, unmet_outline
from evencut.reading.totals.sums import net_sums, sum_findings
from evencut.reading.totals.turnout_sums import turnout_by_sums
from evencut.reading.totals.turnout_words import turnout_by_words


def entries_among(
    lines: Lines,
    notes: list[str],
    *,
    is_filtered: bool = False,
    wider: Lines | None = None,
    also: NDArray[Any] | None = None,
) -> Mask:
    """Which lines are entries, with a note on each that is not or may not be.

    ``wider`` has the lines that the user has left out by name too, without which no sum holds.
    ``also`` is a second set of values, one of whose sums a labelled total may equal instead.
    """
    is_kept = lines.is_kept()
    is_entry = _judged(lines, notes, wider, is_kept)
    labelled = {i: line for i, line in lines.labelled.items() if is_entry[i]}
    if labelled:
        gone = np.flatnonzero(~is_entry).tolist()
        if also is not None:
            also = without(also, gone)
        elif is_kept[gone].any():  # a total may or may not cover a line that the user keeps
            also = without(lines.values, [i for i in gone if not is_kept[i]])
        values = without(lines.values, gone)
        totals = find_totals(labelled, values, notes, is_kept, is_filtered=is_filtered, also=also)
        lines.strike(totals, IS_A_TOTAL)
        is_entry[totals] = False
    return is_entry | is_kept


def by_evidence(lines: Lines, notes: list[str]) -> Mask:
    """As ``entries_among``, but a line with a total's label may still be among those returned."""
    is_kept = lines.is_kept()
    return _judged(lines, notes, None, is_kept) | is_kept


def _judged(lines: Lines, notes: list[str], wider: Lines | None, is_kept: Mask) -> Mask:
    """A line that the user keeps is judged too, though in silence, so that other sums hold."""
    is_entry = np.ones(len(lines), bool)
    for finding in _findings(wider or lines):
        found = finding.positions if wider is None else _among(lines, wider, finding.positions)
        positions = [i for i in found if not lines.is_known(i)]
        is_entry[positions] &= not finding.is_left_out
        if positions := [i for i in positions if not is_kept[i]]:
            notes.append(_note(lines, finding._replace(positions=positions)))
            if finding.is_left_out:
                lines.strike(positions, finding.one)
    return is_entry


def _among(lines: Lines, wider: Lines, positions: Sequence[int]) -> list[int]:
    """The positions of those lines of the wider table that are still there."""
    return np.flatnonzero(np.isin(lines.numbers, [wider.numbers[i] for i in positions])).tolist()


def _findings(lines: Lines) -> Iterator[Finding]:
    """Each rule looks only at the lines that those before it have left in."""
    gone: list[int] = []

    def recorded(findings: list[Finding]) -> list[Finding]:
        gone.extend(i for finding in findings if finding.is_left_out for i in finding.positions)
        return findings

    if lines.may_be_turnout:
        yield from recorded(turnout_by_sums(lines))
    if depths := lines.depths():
        yield from recorded(outline_totals(without(lines.sizes[0], gone).tolist(), depths))
        sure = [*gone, *lines.labelled]
        yield from unmet_outline(without(lines.sizes[0], sure).tolist(), depths)
    if lines.may_be_turnout:
        yield from recorded(turnout_by_words(lines, gone))
    sure = [i for i, line in lines.labelled.items() if line.kind > vocabulary.MAYBE_TOTAL]
    for finding in sum_findings(Chance(lines, without(lines.sizes[0], gone + sure))):
        # A line with a label is judged by the rules for labels.
        unlabelled = [
            i for i in finding.positions if finding.is_left_out or i not in lines.labelled
        ]
        yield finding._replace(positions=unlabelled)
    yield net_sums(lines)


def _note(lines: Lines, finding: Finding) -> Message:
    positions = finding.positions
    said = finding.several if positions[1:] else finding.one
    claim = f"{lines.where(positions)} ({lines.named(positions)}) {said}"
    if not finding.is_left_out:
        return Doubt(kept_note(claim, lines.way_out(positions), len(positions)))
    if finding.is_doubtful:
        return Doubt(claim, ": left out; ", KEEP_TOTALS, " counts every row and column")
    return Message(claim, ": left out")
