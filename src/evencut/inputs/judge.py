"""The one judgement of which lines are totals or turnout, on their labels and their numbers.

It only finds. ``inputs.totals`` acts on the findings for Python's containers, and
``reading.totals`` for files.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.arrays import magnitude
from evencut.inputs.lines import (
    IS_A_TOTAL,
    Finding,
    Lines,
    Mask,
    TotalLabel,
    add_up,
    totals_at,
    without,
)
from evencut.inputs.numbers import Exact
from evencut.inputs.subtotals import Chance, net_sums, sum_findings
from evencut.inputs.summaries import summaries, unexplained_summaries
from evencut.inputs.turnout import turnout_by_sums, turnout_by_words
from evencut.inputs.vocabulary import MAYBE_TOTAL, SUBTOTAL, TOTAL, may_be_a_name
from evencut.messages import Message, Option
from evencut.text import rounded


def judge(lines: Lines) -> list[Finding]:
    """All findings: those of the evidence, and then those on the lines labelled as totals."""
    findings = by_evidence(lines)
    return findings + by_labels(lines, left_out(findings))


def left_out(findings: Sequence[Finding]) -> list[int]:
    """The positions of the lines that count toward nothing."""
    return [i for finding in findings if finding.is_left_out for i in finding.positions]


def by_evidence(lines: Lines) -> list[Finding]:
    """Turnout, and totals that need no label. Each rule sees what those before it have left in."""
    findings = turnout_by_sums(lines) if lines.may_be_turnout else []
    findings = findings or summaries(lines)
    findings += lines.outline(left_out(findings))
    if lines.may_be_turnout:
        findings += turnout_by_words(lines, left_out(findings))
    sure = [i for i, line in lines.labelled.items() if line.kind > MAYBE_TOTAL]
    for finding in sum_findings(Chance(lines, without(lines.sizes[0], left_out(findings) + sure))):
        # A doubt about a line with a label is settled by the rules for labels.
        positions = [i for i in finding.positions if finding.is_left_out or i not in lines.labelled]
        findings.append(finding._replace(positions=positions))
    findings += [net_sums(lines), unexplained_summaries(lines, left_out(findings))]
    unknown = (
        finding._replace(positions=[i for i in finding.positions if not lines.is_known(i)])
        for finding in findings
    )
    return [finding for finding in unknown if finding.positions]


def by_labels(lines: Lines, gone: list[int], also: NDArray[Any] | None = None) -> list[Finding]:
    """Whether each line that is labelled as a total, and is not ``gone``, adds up.

    ``also`` is a second set of values, one of whose sums a total may equal instead.
    """
    is_gone = set(gone).__contains__
    labelled = {i: line for i, line in lines.labelled.items() if not is_gone(i)}
    if not labelled:
        return []
    is_kept, values = lines.is_kept(), without(lines.values, gone)
    labelled = _without_names(_unless_kept(labelled, is_kept), values, lines.is_typed)
    if also is not None:
        also = without(also, gone)
    elif is_kept[gone].any():  # a total may or may not cover a line that the user keeps
        also = without(lines.values, [i for i in gone if not is_kept[i]])
    sums = _Sums(labelled, values, without(lines.rough, gone) if lines.is_wide else None)
    if also is not None and len((other := _Sums(labelled, also)).found) > len(sums.found):
        sums = other
    return list(sums.findings(lines))


def within_groups(lines: Lines, codes: NDArray[np.integer[Any]]) -> list[Finding]:
    """As ``by_labels``, where a total must add up its own group, such as its district."""
    if not lines.labelled:
        return []
    labelled, findings = _unless_kept(lines.labelled, lines.is_kept()), []
    for rows in np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]):
        if among := {n: labelled[i] for n, i in enumerate(rows.tolist()) if i in labelled}:
            values = lines.values[rows]
            sums = _Sums(_without_names(among, values, lines.is_typed), values)
            for finding in sums.findings(lines):
                findings.append(finding._replace(positions=rows[finding.positions].tolist()))
    # A party called National may have half the votes in one district. A total adds up in all.
    found = set(left_out(findings))
    unmet = {line.label for i, line in labelled.items() if i not in found}
    parties = set(filter(may_be_a_name, unmet))
    return [
        finding
        for finding in findings
        if not (finding.is_left_out and labelled[finding.positions[0]].label in parties)
    ]


def _unless_kept(labelled: Mapping[int, TotalLabel], is_kept: Mask) -> dict[int, TotalLabel]:
    """A line that the user keeps need not add up."""
    return {
        i: line._replace(kind=MAYBE_TOTAL) if is_kept[i] else line for i, line in labelled.items()
    }


def _without_names(
    labelled: dict[int, TotalLabel], values: NDArray[Any], is_typed: bool
) -> dict[int, TotalLabel]:
    """A label that is also a name, such as National, is a total only of all the other lines."""
    counts = Counter(line.label for line in labelled.values())
    names = {
        i
        for i, line in labelled.items()
        if (is_typed or line.kind == MAYBE_TOTAL)
        and counts[line.label] == 1
        and may_be_a_name(line.label)
    }
    rest = add_up(without(values, list(labelled))) if names else 0
    return {
        i: line
        for i, line in labelled.items()
        if i not in names or _is_near(add_up(values[i : i + 1]), rest)
    }


def _is_near(value: Exact, total: Exact) -> bool:
    return 10 * max(value - total, total - value) < max(total, -total)


class _Sums:
    """Which labelled lines equal the lines above them, those below them, or all the rest."""

    def __init__(
        self,
        labelled: Mapping[int, TotalLabel],
        values: NDArray[Any],
        figures: NDArray[np.float64] | None = None,
    ) -> None:
        self.labelled, self.values, self.figures = labelled, values, figures
        # Where signs are mixed, a small sum has the rounding errors of its large parts.
        self.noise = Fraction(magnitude(values)) if values.min() < 0 else 0
        self.marks = sorted(labelled)
        edges = [-1, *self.marks, len(values)]
        # The stretches of unlabelled lines: one before each labelled line, and one after the last.
        self.runs = [values[a + 1 : b] for a, b in pairwise(edges)]
        self.run_sums = [add_up(run) for run in self.runs]
        self.order = {position: n for n, position in enumerate(self.marks)}
        self.found: set[int] = set()
        self._scan(range(len(self.marks)), 0)
        self._scan(range(len(self.marks) - 1, -1, -1), 1)
        entries, count = self.entries(), len(values) - len(self.found)
        for position in set(self.marks) - self.found:
            is_entry = labelled[position].kind == MAYBE_TOTAL
            rest = entries - self.value(position) if is_entry else entries
            is_sum = self._equals(position, rest, count - 1) and self._holds(
                position, 0, len(values)
            )
            if is_sum or self._is_margin(position):
                self.found.add(position)
        # Added up by name, `North total` and `South total` no longer stand beside their rows.
        unsure = [p for p in self.marks if p not in self.found and labelled[p].kind == MAYBE_TOTAL]
        if len(unsure) > 1 and 0 != sum(map(self.value, unsure)) == sum(self.run_sums, 0):
            self.found.update(unsure)

    def value(self, position: int) -> Exact:
        return add_up(self.values[position : position + 1])

    def entries(self) -> Exact:
        """The sum of all that is not taken for a total."""
        kept = (
            p for p in self.marks if p not in self.found and self.labelled[p].kind == MAYBE_TOTAL
        )
        return sum(self.run_sums, 0) + sum(map(self.value, kept), 0)

    def _scan(self, order: Sequence[int], side: int) -> None:
        run: Exact = 0
        count, edge = 0, len(self.values) if side else 0
        for n in order:
            position = self.marks[n]
            run, count = run + self.run_sums[n + side], count + len(self.runs[n + side])
            if self._equals(position, run, count) and self._holds(
                position, *sorted([edge, position])
            ):
                self.found.add(position)
            if position in self.found or self.labelled[position].kind != MAYBE_TOTAL:
                run, count, edge = 0, 0, position
            else:
                run, count = run + self.value(position), count + 1

    def _equals(self, position: int, total: Exact, count: int) -> bool:
        value = self.value(position)
        miss, size = max(value - total, total - value), max(value, -value)
        is_noise = miss * 10**12 <= max(size, self.noise)
        if self.labelled[position].kind == MAYBE_TOTAL:
            is_close = not miss or (self.values.dtype.kind == "f" and is_noise)
            return is_close and size > 0 and count >= (1 if self.found else 2)
        # Published figures are rounded one by one, shares more coarsely than counts.
        parts = 50 if value in (1, 100) else 1000
        return count > 0 and (is_noise or (miss * parts <= size and 2 * miss <= count))

    def _parts(self, position: int, start: int, stop: int) -> NDArray[np.float64]:
        """The figures of the lines from ``start`` to ``stop`` that could be part of this one."""
        assert self.figures is not None
        marks = self.marks[bisect_left(self.marks, start) : bisect_left(self.marks, stop)]
        totals = [
            p - start
            for p in marks
            if p == position or p in self.found or self.labelled[p].kind != MAYBE_TOTAL
        ]
        return np.delete(self.figures[start:stop], totals, axis=0)

    def _holds(self, position: int, start: int, stop: int) -> bool:
        """In a wide table, a line with an unsure label must add up in every place."""
        if self.figures is None or self.labelled[position].kind != MAYBE_TOTAL:
            return True
        total = self._parts(position, start, stop).sum(axis=0)
        return bool(np.allclose(self.figures[position], total, 1e-9))

    def _is_margin(self, position: int) -> bool:
        """pandas calls a pivot table's margin All. It may be a mean, or cover dropped lines."""
        if self.figures is None or self.labelled[position].label != "All":
            return False
        margin, parts = self.figures[position], self._parts(position, 0, len(self.values))
        is_mean = len(parts) > 1 and np.allclose(margin, parts.mean(axis=0), 1e-9, 0)
        return bool(parts.any() and (is_mean or (margin >= parts.sum(axis=0) * (1 - 1e-9)).all()))

    def _largest_beside(self, position: int) -> Exact:
        """No total of the lines above or below can be less than this."""
        n = self.order[position]
        runs = [run for run in self.runs[n : n + 2] if len(run)]
        tops = [add_up(run[np.argmax(run) :][:1]) for run in runs]
        return max(tops, default=0) if len(self.marks) == 1 else min(tops, default=0)

    def _is_partial(self, position: int) -> bool:
        """Lines under the only total may be more entries, or turnout and the like."""
        if len(self.found) > 1 or self.labelled[position].kind != TOTAL:
            return False
        is_between = len(self.runs[self.order[position]]) and position < len(self.values) - 1
        return bool(is_between) and not self._equals(position, self.entries(), len(self.values))

    def _equals_a_neighbour(self, position: int) -> bool:
        return self.value(position) in (self.value(position - 1), self.value(position + 1))

    def _is_unlike_an_entry(self, position: int) -> bool:
        """Whether a typed line that does not add up is still meant as a total."""
        if len(self.values) < 3:
            return False
        value, others = self.value(position), self.entries()
        is_largest = not self.noise and value >= others > 0
        return self.labelled[position].kind == SUBTOTAL or is_largest or _is_near(value, others)

    def findings(self, lines: Lines) -> Iterator[Finding]:
        """What becomes of each labelled line."""
        for position, line in self.labelled.items():
            value, at = self.value(position), [position]
            if position in self.found and not self._is_partial(position):
                yield totals_at(at)
            elif position in self.found:
                if not (lines.is_typed and self._equals_a_neighbour(position)):
                    yield Finding(at, "partial total", "is the total of only some of the rows")
            elif line.kind == MAYBE_TOTAL:
                continue
            elif len(self.values) == 1 < len(lines):  # a district that has nothing else
                yield totals_at(at)
            elif not self.noise and value < self._largest_beside(position):
                yield Finding(at, "entry", "is too small to be a total")
            elif not lines.is_typed or self._is_unlike_an_entry(position):
                yield self._unmet(position, lines)

    def _unmet(self, position: int, lines: Lines) -> Finding:
        """A total that is not the sum. The lines that the caller left out may make up for that."""
        value, others = self.value(position), self.entries()
        sums = f"it is {rounded(value, 15)} and the others add up to {rounded(others, 15)}"
        gap, filtered_out = max(value - others, others - value), lines.filtered_out()
        least = 0 if lines.are_round else gap - Fraction(max(value, -value), 100)  # sticks repeat
        if filtered_out is None or least > filtered_out:
            return Finding([position], "wrong total", f"looks like a total, but {sums}")
        if not gap <= filtered_out < math.inf:
            return Finding([position], "likely", f"is a total, though {sums}")
        covers = Message(", with the rows that ", Option("where"), " left out")
        one, several = Message(IS_A_TOTAL, covers), Message("are totals", covers)
        return Finding([position], "total", one, several)
