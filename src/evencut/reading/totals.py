"""What files add to the judgement of totals: indents, bold type, empty rows, and the options."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, with_fix
from evencut.inputs import vocabulary
from evencut.inputs.headings import says_votes
from evencut.inputs.judge import by_evidence, by_labels, judge, left_out
from evencut.inputs.lines import (
    IS_A_TOTAL,
    IS_TURNOUT,
    SHORT,
    Finding,
    Lines,
    Mask,
    TotalLabel,
    add_up,
    doubt_at,
    total_labels,
    totals_at,
    without,
)
from evencut.inputs.numbers import Exact
from evencut.inputs.turnout import MOST_COUNTS, is_about_votes, turnout_kind
from evencut.messages import Doubt, Example, Message, Option, joined
from evencut.reading.checks import numbers_in
from evencut.reading.columns import (
    column_labels,
    column_ranges,
    columns_headed,
    holds_percentages,
    missing_cells,
)
from evencut.reading.formats.grid import cell_at, row_spans, spans
from evencut.reading.number_format import is_failed_formula, is_missing, without_emphasis
from evencut.reading.table import Codes, InputTable
from evencut.reading.where import leave_out
from evencut.text import quote

LEADER = re.compile(r"(?:[.·…]+|__+|[└├│]|[-–—>•]+ )[-–—>•.─└├│ ]*(?=[^\W\d])")  # as in `.Alabama`
_OUTLINE_NUMBER = re.compile(r"\d{1,3}((?:\.\d{1,3})*)\.? ")  # as in `1.2 Biology`
_EVERYTHING = re.compile(r"100(?:[.,]0+)? ?%?")
_MOST_SHOWN = 6  # options in a note
_KEEP_TOTALS = Option("keep_totals", True)


class TableLines(Lines):
    """Lines of a table, which have ``numbers`` in their file."""

    def __init__(self, table: InputTable, figures: NDArray[Any], numbers: Sequence[int]) -> None:
        super().__init__(figures)
        self.table, self.numbers, self.is_typed = table, numbers, bool(table.source.typed)

    def where(self, positions: Sequence[int]) -> str:
        """Where these lines stand, for a message."""
        numbers = [int(self.numbers[i]) for i in positions]
        return f"{self.table.label}, {row_spans(numbers, self.noun)}"

    def way_out(self, positions: Sequence[int]) -> str:
        """The options that leave these lines out."""
        raise NotImplementedError

    def way_back(self, positions: Sequence[int], kind: type[Option] = Option) -> Option:
        """The option that counts these lines, beside those that it counts already."""
        numbers = {*np.asarray(self.numbers)[self.is_kept()].tolist()}
        numbers.update(int(self.numbers[i]) for i in positions)
        name = "keep_columns" if self.noun == "column" else "keep_rows"
        return kind(name, ",".join(spans(sorted(numbers))))

    def strike(self, positions: list[int], reason: str) -> None:
        """Tell a watcher why these lines are left out."""
        raise NotImplementedError


def entries_among(
    lines: TableLines, *, wider: TableLines | None = None, also: NDArray[Any] | None = None
) -> Mask:
    """Which lines are entries, with a note on each that is not or may not be.

    ``wider`` also has the lines that the user has left out by name, without which no sum holds.
    ``also`` is as in ``by_labels``.
    """
    findings = _findings(lines, wider, also)
    if not lines.may_be_turnout and any(finding.is_fault for finding in findings):
        # A total that adds up only without the turnout shows that the numbers are votes.
        lines.may_be_turnout = (wider or lines).may_be_turnout = True
        as_votes = _findings(lines, wider, also)
        verdicts = {finding.verdict for finding in as_votes}
        if "turnout" in verdicts and not any(finding.is_fault for finding in as_votes):
            findings = as_votes
    return act_on(lines, findings)


def _findings(
    lines: TableLines, wider: TableLines | None, also: NDArray[Any] | None
) -> list[Finding]:
    findings = by_evidence(wider or lines)
    if wider is not None:
        findings = [_among(lines, wider, finding) for finding in findings]
    if wider is not None and not left_out(findings):  # the user has left out the total itself
        findings = [f._replace(verdict="doubt") if f.verdict == "outside" else f for f in findings]
    return findings + by_labels(lines, left_out(findings), also)


def _among(lines: TableLines, wider: TableLines, finding: Finding) -> Finding:
    """A finding on the wider table, for those of its lines that are still there."""
    is_there = np.isin(lines.numbers, [wider.numbers[i] for i in finding.positions])
    return finding._replace(positions=np.flatnonzero(is_there).tolist())


def act_on(lines: TableLines, findings: list[Finding]) -> Mask:
    """Turn findings into notes or an error, and return which lines are entries."""
    is_kept, is_entry = lines.is_kept(), np.ones(len(lines), bool)
    alike: dict[Finding, list[int]] = {}  # one note will do for all that have the same fate
    for finding in findings:
        positions = [i for i in finding.positions if not is_kept[i]]
        if positions and finding.is_fault:
            raise _fault(lines, finding._replace(positions=positions))
        if positions and not (finding.verdict == "doubt" and lines.is_typed):  # it was seen
            alike.setdefault(finding._replace(positions=()), []).extend(positions)
    for finding, positions in alike.items():
        lines.table.notes.append(_note(lines, finding._replace(positions=sorted(positions))))
        if finding.is_left_out:
            lines.strike(
                positions, IS_A_TOTAL if finding.one.startswith(IS_A_TOTAL) else finding.one
            )
            is_entry[positions] = False
    return is_entry


def _note(lines: TableLines, finding: Finding) -> Message:
    positions, them = finding.positions, "them" if finding.positions[1:] else "it"
    claim = Message(f"{lines.where(positions)} ({lines.named(positions)}) ", finding.claim)
    if finding.verdict == "likely":
        way = lines.way_back(positions) if len(positions) < 50 else _KEEP_TOTALS
        return Doubt(claim, ": left out; ", way, f" counts {them}")
    if finding.is_left_out:
        return Message(claim, ": left out")
    kind = Doubt if finding.verdict == "doubt" else Message
    return kind(claim, ": kept; ", lines.way_out(positions), f" leaves {them} out")


def _fault(lines: TableLines, finding: Finding) -> InputError:
    """Nothing in the file says which way is right, so each is named with what it would mean."""
    positions = finding.positions
    out, them = lines.way_out(positions), "them" if positions[1:] else "it"
    if finding.verdict == "wrong total":
        entry = lines.way_back(positions, Example), " counts it as an entry"
        fix = Message(
            "look for a wrong or missing figure; ", out, " skips this check, and ", *entry
        )
    elif finding.verdict == "outside":
        entry = lines.way_back(positions), f" counts {them} beside the parts of that sum"
        fix = Message(out, f" leaves {them} out, and ", *entry)
    else:
        others = "leave out those that are no entries with ", Option("where"), "; "
        fix = Message(*others, out, " counts all the others")
    cause = f"({lines.named(positions)}) {finding.claim}"
    return InputError(cause, fix, place=lines.where(positions))


class RowLines(TableLines):
    """The rows of a table, called by their cell in the column ``name``."""

    def __init__(
        self, table: InputTable, name: int | None, columns: Sequence[int], figures: NDArray[Any]
    ) -> None:
        super().__init__(table, figures, table.row_numbers)
        self.columns = columns
        self.noun = "argument" if self.is_typed else table.row_noun
        others = (j for j in range(table.width) if j not in columns)
        self.name = next(others, columns[0]) if name is None else name
        self.labels = table.cells(self.name)
        self.labelled = total_rows(table, name, columns)
        self.may_be_turnout = name is not None and may_count_votes(table, name, columns)

    def label(self, position: int) -> str:
        return self.labels[position]

    def named(self, positions: Sequence[int]) -> str:
        if len(positions) == 1 and positions[0] in self.labelled:
            return quote(self.labelled[positions[0]].label)
        return super().named(positions[:SHORT])

    def is_kept(self) -> Mask:
        return self.table.is_kept()

    def strike(self, positions: list[int], reason: str) -> None:
        self.table.strike(positions, reason)

    def way_out(self, positions: Sequence[int]) -> str:
        if len(positions) == 1 and positions[0] in self.labelled:
            return leave_out(self.table, self.name, self.label(positions[0]))
        column, cells = self._telling(positions)
        if column is None:
            return "removing such rows from the file"
        options = [leave_out(self.table, column, cell) for cell in cells[:_MOST_SHOWN]]
        return joined(" ", [*options, "and so on"] if len(cells) > _MOST_SHOWN else options)

    def _telling(self, positions: Sequence[int]) -> tuple[int | None, list[str]]:
        """A column in which no other row has the cells of these, if there is one, and the cells."""
        chosen = set(positions)
        others = [j for j in range(min(self.table.width, 20)) if j not in self.columns]
        for j in [self.name, *others]:
            cells = self.labels if j == self.name else self.table.cells(j)
            found = dict.fromkeys(cells[i] for i in positions[:SHORT])
            if not any(cell in found for i, cell in enumerate(cells[:SHORT]) if i not in chosen):
                return j, list(found)
        return None, list(dict.fromkeys(map(self.label, positions[:SHORT])))

    def outline(self, gone: list[int]) -> list[Finding]:
        if not (depths := self.depths()):
            return []
        findings = _outline_totals(without(self.sizes[0], gone).tolist(), depths)
        sure = [*gone, *left_out(findings), *self.labelled]
        return findings + _unmet_outline(without(self.sizes[0], sure).tolist(), depths)

    def depths(self) -> list[int] | None:
        """How far each row is indented, if they differ."""
        table = self.table
        labels = [cell_at(row, self.name) for row in table.sample]
        first = list(map(self._depth, table.sample_numbers, labels))
        ends = {depth + len(label) for depth, label in zip(first, labels, strict=True)}
        is_flush_right = len(ends) == 1 and table.separator in (" ", "|")
        is_stray_space = max(first) - min(first) == 1 and table.separator and len(first) < 4
        if len(set(first)) < 2 or is_flush_right or is_stray_space:
            return None
        return list(map(self._depth, self.numbers, self.labels))

    def _depth(self, number: int, label: str) -> int:
        indent, leader = self.table.indent, LEADER.match(label)
        spaces = indent(int(number), self.name, label) if indent else 0
        if numbered := _OUTLINE_NUMBER.match(label):
            spaces += 10 * numbered[1].count(".")
        return spaces + (1000 * leader.end() if leader else 0)  # dots outweigh any spaces

    def follows_the_gap(self, position: int) -> bool:
        is_first = self.numbers[position - 1] - self.numbers[0] == position - 1
        return bool(is_first) and self._has_gap(position) and not self.table.is_filtered

    def filtered_out(self) -> Exact | float | None:
        """A filter for cells without a figure says nothing of their size, so those count as 0."""
        if self.table.dropped is None:
            return None
        rows, by = self.table.dropped
        table, columns = rows().quiet(), [j for j in self.columns if j in self.table.value_columns]
        gaps = missing_cells(table, columns) if columns[1:] or by.intersection(columns) else ()
        with contextlib.suppress(InputError):
            return add_up(np.abs(table.matrix(columns, gaps)[0].ravel()))
        return math.inf

    def stands_apart(self, position: int, parts: Sequence[int]) -> bool:
        """A total is set off, is 100%, lacks a code that its parts have, or lends them its name."""
        line, label = self.table.row(position), self.label(position)
        rows = [self.table.row(i) for i in parts[:50] if i != position]
        is_last = position == len(self) - 1 and not self.table.is_filtered
        if is_last and self._has_gap(position) and not self._has_gap(position - 1):
            return True
        labels = [cell_at(row, self.name) for row in rows]
        if _is_emphasised(label) and 4 * sum(map(_is_emphasised, labels)) < len(labels):
            return True
        shares = (cell for j, cell in enumerate(line[:40]) if holds_percentages(self.table, j))
        if any(map(_EVERYTHING.fullmatch, shares)):
            return True
        for j in (j for j in range(self.table.width) if j not in self.columns):
            cells = [cell_at(row, j) for row in rows]
            has_code = 4 * sum(map(bool, cells)) > 3 * len(cells) and not cell_at(line, j)
            if has_code or (len(label) > 1 and all(cell.startswith(label) for cell in cells)):
                return True
        return False

    def _has_gap(self, position: int) -> bool:
        return position > 0 and self.numbers[position] - self.numbers[position - 1] > 1


def has_votes_heading(table: InputTable) -> bool:
    """Whether a heading speaks of votes or of parties."""
    return any(says_votes(part) for parts in table.headings for part in parts)


def may_count_votes(table: InputTable, name: int, columns: Sequence[int]) -> bool:
    """Whether a row such as `Invalid` is turnout: not among amounts, loads or typed values."""
    if has_votes_heading(table):
        return True
    if table.options.amounts:
        return False
    if table.source.typed or columns[0] in columns_headed(table, vocabulary.NO_VOTES):
        return any(is_about_votes(cell_at(row, name)) for row in table.sample)
    return True


def _is_emphasised(label: str) -> bool:
    """In bold, or in capitals that are too many for a party's initials."""
    return label != without_emphasis(label) or (label.isupper() and len(label) > 5)


class RowGroups(RowLines):
    """Groups of rows that share a name, each by the first of its rows."""

    def __init__(
        self,
        firsts: InputTable,
        name: int,
        columns: Sequence[int],
        figures: NDArray[Any],
        whole: InputTable,
        codes: Codes,  # the group of each row of the whole table
    ) -> None:
        super().__init__(firsts, name, columns, figures)
        self.whole, self.codes = whole, codes

    def is_kept(self) -> Mask:
        """One row that is kept brings its group along."""
        return np.isin(np.arange(len(self)), self.codes[self.whole.is_kept()])

    def strike(self, positions: list[int], reason: str) -> None:
        if self.whole.trace:
            self.whole.strike(np.isin(self.codes, positions), f"belongs to a group that {reason}")

    def _has_gap(self, position: int) -> bool:
        return False

    def where(self, positions: Sequence[int]) -> str:
        rows = row_spans([int(self.numbers[i]) for i in positions], self.noun)
        groups = "groups" if len(positions) > 1 else "group"
        return f"{self.table.label}, the {groups} of rows from {rows}"


def entry_rows(
    lines: RowLines, table: InputTable, name: int | None, lines_of: Callable[[InputTable], RowLines]
) -> Mask:
    """Which of the table's ``lines`` are entries; ``lines_of`` makes those of a wider table."""
    if not has_totals(table, name):
        return np.ones(len(lines), bool)
    wider = None
    if name in table.with_names_back:
        quiet = table.with_names_back[name]().quiet()
        with contextlib.suppress(InputError):  # a row may have been left out for its bad cell
            wider = lines_of(quiet)
    return entries_among(lines, wider=wider)


def has_totals(table: InputTable, name: int | None) -> bool:
    """Whether totals are looked for. A bare list of numbers has none, nor have two typed values."""
    is_bare = name is None and table.width == 1
    return not (table.options.keep_totals or is_bare or (table.source.typed and len(table) < 3))


def entry_numbers(table: InputTable, name: int | None, column: int) -> NDArray[Any]:
    """A column's numbers. Names are searched for rows that need none only where a cell is bad."""
    with contextlib.suppress(InputError):
        return numbers_in(table, column).values
    drop_rows_without_figures(table, name, [column])
    try:
        return numbers_in(table, column).values
    except InputError as fault:
        if not has_totals(table, name):
            raise
        raise _against_total(table, name, column, fault) from None


def _against_total(
    table: InputTable, name: int | None, column: int, fault: InputError
) -> InputError:
    """Rows without a figure cannot be left out if the total needs them."""
    with contextlib.suppress(InputError):
        figures = table.quiet().matrix([column], missing_cells(table, [column]))[0]
        lines = RowLines(table, name, [column], figures)
        for finding in judge(lines):
            if finding.verdict == "wrong total":
                total = row_spans([table.row_numbers[finding.positions[0]]], table.row_noun)
                return with_fix(fault, f"give a number, since {total} {finding.claim}")
    return fault


def drop_rows_without_figures(table: InputTable, name: int | None, columns: Sequence[int]) -> None:
    """Leave out totals that have no figure, and turnout that has only a percentage."""
    if not has_totals(table, name):
        return
    found = {
        i: (line.label, IS_A_TOTAL)
        for i, line in total_rows(table, name, columns).items()
        if line.kind > vocabulary.MAYBE_TOTAL and _lacks_figures(table.row(i), columns)
    }
    rows = range(len(table))
    may_be_turnout = name is not None and may_count_votes(table, name, columns)
    has_counts = any("%" not in cell_at(table.row(i), columns[0]) for i in rows[:MOST_COUNTS])
    for i in {*rows[:MOST_COUNTS], *rows[-MOST_COUNTS:]} if may_be_turnout else ():
        label, *cells = (cell_at(table.row(i), j) for j in (name or 0, *columns[:MOST_COUNTS]))
        if turnout_kind(label) and all(is_missing(c) or ("%" in c and has_counts) for c in cells):
            found[i] = (label, IS_TURNOUT)
    is_kept = table.is_kept()
    found = {i: found[i] for i in sorted(found) if not is_kept[i]}
    if len(found) < len(table):
        for (label, reason), alike in groupby(
            sorted(found, key=found.__getitem__), found.__getitem__
        ):
            same = list(alike)
            place = row_spans([table.row_numbers[i] for i in same], table.row_noun)
            table.notes.append(f"{table.label}, {place} ({quote(label)}) {reason}: left out")
            table.strike(same, f"{reason}, and has no figure", may_be_kept=False)
        table.drop(list(found))


def _lacks_figures(row: Sequence[str], columns: Sequence[int]) -> bool:
    return all(is_failed_formula(cell) for j in columns if (cell := cell_at(row, j)))


def total_rows(table: InputTable, name: int | None, values: Sequence[int]) -> dict[int, TotalLabel]:
    """The rows that are labelled as totals."""
    if not has_totals(table, name):
        return {}
    column = next((j for j in range(table.width) if j not in values), 0) if name is None else name
    cells = table.cells(column)
    unusual = [(i, cells[i]) for i in table.unusual_names(column)]
    found = total_labels((i, cell) for i, cell in unusual if vocabulary.may_be_total(cell))
    unnamed = [i for i, cell in unusual if not cell]
    for i in unnamed:
        # The label may stand in another column, or a sum may have none.
        texts = [cell for cell in table.row(i) if cell and vocabulary.may_be_total(cell)]
        kind, label = max(((vocabulary.total_kind(text), text) for text in texts), default=(0, ""))
        if kind or (name is not None and 2 * len(unnamed) < len(table)):
            found[i] = TotalLabel(label if kind else "", kind or vocabulary.MAYBE_TOTAL)
    return dict(sorted(found.items()))


class ColumnLines(TableLines):
    """Some columns of a table, with a row of ``figures`` for each of its rows."""

    noun = "column"

    def __init__(self, table: InputTable, columns: Sequence[int], figures: NDArray[Any]) -> None:
        super().__init__(table, figures.T, [j + 1 for j in columns])
        self.columns, self.labels = columns, column_labels(table, columns)
        for labels in (map(table.heading, columns), self.labels):
            self.labelled |= total_labels(enumerate(labels))
        self.labelled = dict(sorted(self.labelled.items()))

    def label(self, position: int) -> str:
        return self.labels[position]

    def is_kept(self) -> NDArray[np.bool_]:
        return np.isin(self.columns, list(self.table.kept_columns))

    def strike(self, positions: list[int], reason: str) -> None:
        self.table.strike_columns([self.columns[n] for n in positions], reason)

    def way_out(self, positions: Sequence[int]) -> str:
        gone = set(positions)
        others = column_ranges([j for n, j in enumerate(self.columns) if n not in gone])
        is_short = 0 < len(others) < 60
        return (
            Option("value", others) if is_short else Message("a ", Option("value"), " without it")
        )


def _outline_totals(sizes: list[int], depths: list[int]) -> list[Finding]:
    """The totals, and the indented lines that they leave out. A size of zero takes no part."""
    order = [i for i, size in enumerate(sizes) if size]
    readings = [_Outline(sizes, depths, some) for some in (order, order[::-1])]
    best = max(readings, key=lambda outline: len(outline.totals))
    # Two rows that are equal, one of them after a stray space or dot, make no outline.
    if best.most_parts < 2 and max(map(sizes.__getitem__, best.totals), default=0) < 1000:
        return []
    outside = "outside the totals that are left out"
    return [
        totals_at(sorted(best.totals)),
        doubt_at(sorted(best.outside), f"is {outside}", f"are {outside}"),
    ]


def _unmet_outline(sizes: list[int], depths: list[int]) -> list[Finding]:
    """Lines that are indented below a larger one, but do not add up to it."""
    heads, parts = [], []
    for head, some in _Outline(sizes, depths, [i for i, n in enumerate(sizes) if n]).unmet:
        if depths[some[0]] - depths[head] > 1 and 2 * sum(sizes[i] for i in some) > sizes[head]:
            heads.append(head)
        elif depths[some[0]] - depths[head] > 1:
            parts += some  # as in `of which by post`
    return [
        doubt_at(sorted(heads), "may include the rows indented below", "may include those below"),
        doubt_at(sorted(parts), "may be part of the row above", "may be parts of a row above"),
    ]


class _Outline:
    """One reading, in which totals come before their parts in ``order``."""

    def __init__(self, sizes: list[int], depths: list[int], order: list[int]) -> None:
        self.sizes = sizes
        self.totals: set[int] = set()
        self.outside: list[int] = []
        self.unmet: list[tuple[int, list[int]]] = []
        self.most_parts = 0
        for level in sorted(set(depths))[-2:-12:-1]:
            sides = [(depth > level) - (depth < level) for depth in depths]
            left = (i for i in order if i not in self.totals)
            runs = [(side, list(run)) for side, run in groupby(left, sides.__getitem__)]
            for (side, heads), (next_side, parts) in pairwise(runs):
                if (side, next_side) == (0, 1):
                    self._match(heads, parts)

    def _match(self, heads: list[int], parts: list[int]) -> None:
        """Several lines may share the parts, as regions share states; a nation may come first."""
        sums = list(accumulate(self.sizes[i] for i in parts))
        ends = {total: count for count, total in enumerate(sums, 1)}
        level, whole, taken = 0, 0, 0
        for count, i in enumerate(reversed(heads), 1):
            level += self.sizes[i]
            if whole and level == whole:
                level, taken = 0, count
            elif not whole and (_is_about(level, sums[-1], len(parts)) or _is_most(level, ends)):
                self.outside += parts[ends.get(level, len(parts)) :]
                level, whole, taken = 0, level, count
        if taken:
            self.most_parts = max(self.most_parts, len(parts))
            self.totals.update(heads[-taken:])
        elif self.sizes[heads[-1]] >= sums[-1]:
            self.unmet.append((heads[-1], parts))


def _is_about(total: int, parts: int, count: int) -> bool:
    """Published figures are rounded one by one."""
    miss = abs(total - parts)
    return 2 * miss <= count and 1000 * miss <= total


def _is_most(total: int, ends: dict[int, int]) -> bool:
    """Whether large figures add up without the last few, as states do without a territory."""
    return total >= 10_000 and total in ends and 4 * ends[total] >= 3 * len(ends)
