"""The votes of a whole election, from mappings, data frames or a matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.frames import list_in, split_columns, votes_in
from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.containers import (
    Column,
    Prepared,
    as_column,
    as_frame,
    column_beside,
    in_memory,
    is_single,
    unwrapped,
)
from evencut.inputs.headings import describes_rows, is_saved_index, means
from evencut.inputs.judge import judge, left_out, within_groups
from evencut.inputs.labels import IndexNames, Labels, place_of
from evencut.inputs.lines import Finding, Mask, totals_at
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.subtotals import may_hold_sums
from evencut.inputs.totals import NamedLines, are_plain_names, note_on, read_weights, refuse_faults
from evencut.inputs.weights import Counts, Weights, as_weights, as_wholes, exact_values, sums_by
from evencut.messages import Message, Option
from evencut.text import listing, quote


class Votes(NamedTuple):
    """An entry for each party in each district where it stood, in input order."""

    districts: tuple[Hashable, ...]
    parties: tuple[Hashable, ...]
    district_of: Counts  # each entry's position in ``districts``
    party_of: Counts
    values: NDArray[Any]  # as in Weights, but checked and our own
    default_labels: tuple[bool, bool] = (False, False)  # districts, and parties, only numbered
    rows: Labels | None = None  # a wide frame's own index, where a column may name the districts
    whole: Exact | None = None  # as in Weights, for each district
    notes: tuple[str, ...] = ()  # on what was left out of the input
    is_judged: bool = True  # whether totals and turnout have been looked for
    as_given: Votes | None = None  # with the totals and the turnout, if any were left out
    keeps_others: bool = False  # as in Weights

    @property
    def district_labels(self) -> Labels:
        """The districts, for matching an option to them."""
        return Labels(len(self.districts), self.districts, self.default_labels[0])

    @property
    def party_labels(self) -> Labels:
        """The parties, for matching an option to them."""
        return Labels(len(self.parties), self.parties, self.default_labels[1])

    def cells(self) -> Counts:
        """Each entry's place in the matrix of districts by parties, row by row."""
        return self.district_of * len(self.parties) + self.party_of

    def places_as_given(self) -> tuple[Counts, Counts]:
        """Where the districts and the parties stand among those of ``as_given``."""
        given = self.as_given or self
        _, districts = _numbered(self.districts, given.districts)
        _, parties = _numbered(self.parties, given.parties)
        return districts, parties

    def cells_as_given(self) -> Counts:
        """Where each entry stands in the matrix of ``as_given``, row by row."""
        districts, parties = self.places_as_given()
        width = len((self.as_given or self).parties)
        return districts[self.district_of] * width + parties[self.party_of]

    def matrix(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each entry, as a row for each district and a column for each party."""
        matrix = np.zeros((len(self.districts), len(self.parties)), values.dtype)
        matrix[self.district_of, self.party_of] = values
        return matrix

    def stood(self) -> Mask:
        """Whether each party stood in each district, as a matrix."""
        return self.matrix(np.ones(self.values.size, bool))

    def by_party(self) -> Weights:
        """Each party's votes in all."""
        sums = exact_values(sums_by(self.party_of, self.values, len(self.parties)))
        return as_weights(sums, "votes", self.parties)

    def by_district(self) -> list[Exact]:
        """Each district's votes in all."""
        return exact_values(sums_by(self.district_of, self.values, len(self.districts)))

    def entries_by_district(self) -> list[Counts]:
        """The positions of each district's entries."""
        sizes = np.bincount(self.district_of, minlength=len(self.districts))
        return np.split(np.argsort(self.district_of, kind="stable"), np.cumsum(sizes)[:-1])


class GivenVotes(NamedTuple):
    """The votes as they were given, or as one list if they are one."""

    votes: Any
    column: Callable[[str], list[Any] | None] = lambda _: None  # of those that a system may read
    rows: Labels | None = None  # of a frame with a row for each entry


def read_given_votes(given: Any, has_districts: bool) -> GivenVotes:
    """Tell one list from votes by district, which are read later with the districts' seats."""
    if isinstance(given, Prepared):
        return GivenVotes(unwrapped(given), lambda heading: column_beside(given, heading))
    if isinstance(given, Weights | Votes):
        return GivenVotes(given)
    given = in_memory(given)
    if frame := None if is_single(given) else as_frame(given, "votes"):
        rest, columns = split_columns(frame)
        single = None if has_districts else list_in(rest)
        votes = rest if single is None else read_weights(single, "votes")
        return GivenVotes(votes, columns.get, frame.rows)
    if not (is_single(given) or hasattr(given, "__len__")):
        given = list(given)
    return GivenVotes(given if is_nested(given) else read_weights(given, "votes"))


def is_nested(given: Any) -> bool:
    """Whether there are values by district and party, as opposed to one row of them."""
    if is_single(given):
        return False
    if getattr(given, "ndim", 1) > 1 or hasattr(type(given), "columns"):
        return True
    values, labels, _ = as_column(given, "votes")
    if not len(values):
        return False
    key = labels.keys[0]
    return not is_single(values[0]) or (isinstance(key, tuple) and len(key) == 2)


def as_votes(given: Any, known: Collection[Hashable] | None = None) -> Votes:
    """Read nested mappings, a long or wide data frame, or a row for each district.

    Totals and turnout are left out, with notes. Districts that are ``known`` have seats.

    >>> as_votes({"North": {"A": 5, "B": 3}, "South": {"B": 4}}).parties
    ('A', 'B')
    """
    return without_totals(as_cells(given, known), known or ())


def as_cells(given: Any, known: Collection[Hashable] | None = None) -> Votes:
    """As ``as_votes``, but with every cell that is given."""
    given = unwrapped(given)
    if isinstance(given, Votes):
        return given
    if isinstance(given, Weights):
        fix = Message("read them with ", Option("districts", True), " or ", Option("district"))
        raise InputError("were read as one list", fix, place="votes")
    given = in_memory(given)
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind != "O":
        return _from_array(given)
    if is_single(given):
        raise _no_table(given, "votes")
    if frame := as_frame(given, "votes"):
        found = votes_in(frame, known)
        return from_entries(*found[:5])._replace(
            default_labels=found.default_labels, rows=found.rows, notes=found.notes, is_judged=False
        )
    return _from_rows(as_column(list(given) if getattr(given, "ndim", 1) > 1 else given, "votes"))


def _no_table(given: object, what: str) -> InputError:
    fix = (
        "give the votes by district and party, such as {'North': {'A': 5, 'B': 3}}, "
        "a data frame, or a row of numbers for each district"
    )
    return bad_value(what, given, fix)


def _from_array(array: NDArray[Any]) -> Votes:
    districts, parties = (tuple(range(size)) for size in array.shape)
    district_of, party_of = np.divmod(np.arange(array.size), max(1, len(parties)))
    flat = np.ma.ravel(array) if np.ma.isMaskedArray(array) else np.asarray(array).ravel()
    votes = Votes(districts, parties, district_of, party_of, np.empty(0), (True, True))
    return _checked(votes, flat)


def _from_rows(outer: Column) -> Votes:
    items: list[tuple[Any, Any]] = list(zip(outer.labels.keys, outer.values, strict=True))
    if items and all(isinstance(k, tuple) and len(k) == 2 and is_single(v) for k, v in items):
        first, second = ([key[level] for key, _ in items] for level in (0, 1))
        if _parties_come_first(outer.labels):
            first, second = second, first
        return from_entries(first, second, outer.values)
    districts: list[Hashable] = []
    parties: list[Hashable] = []
    values: list[object] = []
    unlabelled: list[int] = []  # the length of each row that has no labels
    for district, row in items:
        names: Iterable[Hashable]
        cells: Iterable[object]
        if type(row) is dict and row:  # the usual kind, which needs no reading
            names, cells = row.keys(), row.values()
        else:
            cells, labels, _ = _read_row(row, district)
            names = labels.keys
            if not labels.exist:
                unlabelled.append(labels.size)
        stood = [vote is not None for vote in cells]
        districts += [district] * sum(stood)
        parties += compress(names, stood)
        values += compress(cells, stood)
    sizes = set(unlabelled)
    if len(sizes) > 1 and not outer.labels.exist:
        raise InputError(
            f"the rows of votes have {listing(sorted(sizes))} values",
            "give each district one for every party, with None where a party did not stand",
        )
    # Parties that go by position keep it, though the first district may lack some.
    positional = len(unlabelled) == len(items)
    order = range(max(sizes, default=0) if positional else 0)
    votes = from_entries(districts, parties, values, order, outer.labels.keys)
    _refuse_facts(votes.parties)
    return votes._replace(default_labels=(outer.labels.names is None, positional), is_judged=False)


def _parties_come_first(labels: Labels) -> bool:
    """Whether the names of a pandas index's two levels say (party, district)."""
    if not isinstance(labels.names, IndexNames):
        return False
    levels = labels.names.index_object.names
    return len(levels) == 2 and (
        means(levels[0], vocabulary.PARTIES) or means(levels[1], vocabulary.DISTRICTS)
    )


def _read_row(row: object, district: Hashable) -> Column:
    place = f"votes[{quote(district)}]"
    if is_single(row):
        raise _no_table(row, place)
    return as_column(row, place)


def _refuse_facts(keys: Iterable[Hashable]) -> None:
    """Rows that were made from a frame may hold its index, or facts about the district."""
    for key in keys:
        if key != "" and (is_saved_index(key) or describes_rows(key)):
            fix = "leave it out, or rename it if it is a party"
            raise InputError(f"{quote(key)} does not seem to name a party", fix, option="votes")


def from_entries(
    districts: Sequence[Hashable],
    parties: Sequence[Hashable],
    values: object,
    party_order: Iterable[Hashable] = (),
    district_order: Iterable[Hashable] = (),
) -> Votes:
    """Votes from three columns of equal length."""
    district_names, district_of = _numbered(districts, district_order)
    party_names, party_of = _numbered(parties, party_order)
    votes = Votes(district_names, party_names, district_of, party_of, np.empty(0))
    cells = votes.cells()
    if len(set(cells.tolist())) < len(cells):
        counts = Counter(zip(districts, parties, strict=True))
        district, party = next(pair for pair, count in counts.items() if count > 1)
        raise InputError(
            f"{quote(party)} stands twice in district {quote(district)}",
            "add its votes up, or leave one out",
        )
    return _checked(votes, values)


def _numbered(
    names: Sequence[Hashable], first: Iterable[Hashable]
) -> tuple[tuple[Hashable, ...], Counts]:
    numbers = {name: number for number, name in enumerate(dict.fromkeys([*first, *names]))}
    return tuple(numbers), np.array(list(map(numbers.__getitem__, names)), np.int64)


def _checked(votes: Votes, values: Any) -> Votes:
    try:
        weights = as_weights(values, "votes")
        weights.check()
    except InputError:
        # Find the entry again, to name it by its district and party.
        for i, j, value in zip(votes.district_of, votes.party_of, values, strict=False):
            to_exact(value, f"votes[{quote(votes.districts[i])}][{quote(votes.parties[j])}]")
        raise
    if not weights.values.size:
        raise weights.nothing_positive()
    return votes._replace(values=weights.shown().copy())


def without_totals(given: Votes, known: Collection[Hashable]) -> Votes:
    """The votes less their totals and turnout, as from a file. ``known`` districts are none."""
    if given.is_judged:
        return given
    findings = _judge_parties(given)
    votes = _without_totals_of_districts(_without(given, findings, given.parties, given.party_of))
    # A wrong total is no fault if it was right in each district that has it, and so has gone.
    standing = [found for found in findings if given.parties[found.positions[0]] in votes.parties]
    refuse_faults(standing, given.parties, "votes")
    votes = _without_districts(votes, known)
    return votes._replace(is_judged=True, as_given=None if votes is given else given)


def _judge_parties(votes: Votes) -> list[Finding]:
    is_plain = are_plain_names(votes.parties, are_votes=True)
    if votes.default_labels[1]:
        return []
    if is_plain and not _may_add_up(votes.party_of, votes.district_of, votes):
        return []
    findings = judge(NamedLines(votes.parties, votes.matrix(votes.values).T, are_votes=True))
    if is_plain and {finding.verdict for finding in findings} - {"doubt"} == {"total"}:
        # Nothing but arithmetic speaks against these parties, so the caller must decide.
        return [
            Finding([j], "wrong total", "is the sum of other parties") for j in left_out(findings)
        ]
    return findings


def _without_totals_of_districts(votes: Votes) -> Votes:
    """An entry that is labelled as a total, and is its district's largest, may add that up."""
    if are_plain_names(votes.parties, are_votes=False):
        return votes
    kinds = np.array(list(map(vocabulary.total_kind, votes.parties)))[votes.party_of]
    is_largest = votes.values == votes.matrix(votes.values).max(axis=1)[votes.district_of]
    lesser = votes.party_of[~is_largest & (votes.values > 0) & (kinds != vocabulary.SUBTOTAL)]
    if not kinds[~np.isin(votes.party_of, lesser)].any():
        return votes
    names = [votes.parties[j] for j in votes.party_of.tolist()]
    findings = within_groups(NamedLines(names, votes.values, False), votes.district_of)
    for finding in findings:
        district = votes.districts[votes.district_of[finding.positions[0]]]
        refuse_faults([finding], names, place_of("votes", district))
    return _without(votes, [totals_at(left_out(findings))], names, np.arange(len(names)))


def _without_districts(votes: Votes, known: Collection[Hashable]) -> Votes:
    """The whole country, or a region, may stand among the districts."""
    names, district_of = votes.districts, votes.district_of
    if votes.default_labels[0] or len(known) == len(names):  # then each has its seats
        return votes
    if are_plain_names(names, False) and not _may_add_up(district_of, votes.party_of, votes):
        return votes
    lines = NamedLines(names, votes.matrix(votes.values), are_votes=False)
    lines.entries = set(map(vocabulary.loose_spelling, known))
    lines.labelled = {i: line for i, line in lines.labelled.items() if not lines.is_known(i)}
    findings = judge(lines)
    refuse_faults(findings, names, "votes")
    return _without(votes, findings, names, district_of, "the district ")


def _may_add_up(line_of: Counts, place_of: Counts, votes: Votes) -> bool:
    """A quick test for a line that is a sum in every place, and so in any mix of places."""
    wholes = votes.values
    if wholes.dtype.kind != "i":
        if not (scaled := as_wholes(wholes)):
            return False
        wholes = scaled[0]
    return may_hold_sums(np.bincount(line_of, wholes * (place_of + 1.0)).tolist())


def _without(
    votes: Votes,
    findings: list[Finding],
    names: Sequence[Hashable],
    line_of: Counts,
    start: str = "",
) -> Votes:
    """The votes less the lines that are left out, with notes."""
    found = [f for f in findings if f.positions and (f.is_left_out or f.verdict == "doubt")]
    if not found:
        return votes
    notes = [note_on(finding, [names[i] for i in finding.positions], start) for finding in found]
    votes = only_entries(votes, ~np.isin(line_of, left_out(found)))
    return votes._replace(notes=(*votes.notes, *notes))


def only_entries(votes: Votes, is_kept: Mask) -> Votes:
    """Some of the entries. A district or a party that loses all of its entries goes too."""
    districts, district_of = _remaining(votes.districts, votes.district_of, is_kept)
    parties, party_of = _remaining(votes.parties, votes.party_of, is_kept)
    return votes._replace(
        districts=districts,
        parties=parties,
        district_of=district_of,
        party_of=party_of,
        values=votes.values[is_kept],
    )


def _remaining(
    names: tuple[Hashable, ...], name_of: Counts, is_kept: Mask
) -> tuple[tuple[Hashable, ...], Counts]:
    stays = np.ones(len(names), bool)
    stays[name_of[~is_kept]] = False
    stays[name_of[is_kept]] = True
    return tuple(compress(names, stays)), (np.cumsum(stays) - 1)[name_of[is_kept]]
