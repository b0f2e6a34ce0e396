"""Many draws of an election as one array, which is the caller's own where it can be."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.votes import Votes, as_cells, read_given_votes
from evencut.errors import InputError, bad_value, within
from evencut.inputs.arrays import fit_one_kind, usable_array, widened
from evencut.inputs.containers import as_column, as_list, computed, is_single, library_of
from evencut.inputs.labels import Labels, goes_by_position, place_of, positions
from evencut.inputs.matrices import as_matrix
from evencut.inputs.numbers import to_exact, to_whole
from evencut.inputs.totals import refuse_totals
from evencut.inputs.weights import Weights, exact_values
from evencut.messages import Option
from evencut.text import plural, quote

_SHAPES = "give draws by parties, or draws by districts by parties"


class DrawArray(NamedTuple):
    """Values by draw, perhaps by district, and by party, with the labels of each axis."""

    values: NDArray[Any]  # not checked yet, and of any type
    axes: list[Labels]
    what: str

    def block(self, start: int, stop: int) -> NDArray[Any]:
        """Some draws with a row each, checked and as ``Weights`` holds numbers."""
        values = self.values[start:stop]
        is_masked = np.ma.is_masked(values)
        found = None if is_masked else usable_array(np.asarray(values))
        if found is None:
            cells = np.ma.filled(values.astype(object), np.nan) if is_masked else values
            each = (self._exact(cell, start, at) for at, cell in np.ndenumerate(cells))
            found = np.fromiter(each, object, values.size)
        return found.reshape(len(values), -1)

    def _exact(self, cell: Any, start: int, at: tuple[int, ...]) -> Any:
        try:
            return to_exact(cell, self.what)
        except InputError:
            return to_exact(cell, self.place(start + at[0], *at[1:]))

    def wholes(self, start: int, stop: int) -> NDArray[np.int64]:
        """As ``block``, for numbers of seats."""
        values = self.block(start, stop)
        for row, cell in np.argwhere((values % 1 != 0) | (values >= 2**62))[:1].tolist():
            at = np.unravel_index(cell, self.values.shape[1:])
            to_whole(values.item(row, cell), self.place(start + row, *map(int, at)))
        return values.astype(np.int64)

    def place(self, *at: int) -> str:
        """Where a draw or a cell stands, for an error."""
        place = self.what
        for labels, position in zip(self.axes, at, strict=False):
            place = place_of(place, labels.keys[position])
        return place

    def first(self) -> Weights | Votes:
        """The first draw, by which options are matched and totals and turnout are found."""
        parties, values = self.axes[-1], self.block(0, 1)[0]
        if self.values.ndim == 2:
            votes = Weights(values, parties.names, "votes", default_index=parties.default_index)
            refuse_totals(votes)
            return votes
        districts = self.axes[1]
        return as_cells(np.ones(self.values.shape[1:], np.int64))._replace(
            districts=tuple(districts.keys),
            parties=tuple(parties.keys),
            values=widened(values),
            default_labels=(districts.names is None, parties.names is None),
            is_judged=False,
        )


def read_draws(given: Any, what: str = "draws") -> DrawArray:
    """An array, a frame of draws by parties, or a sequence of elections."""
    given = computed(given)
    if library_of(given) == "xarray" and hasattr(given, "dims") and given.ndim == 3:
        indexes = (given.indexes.get(name) for name in given.dims)
        sides = zip(indexes, given.shape, strict=True)
        axes = [Labels(size) if index is None else Labels.of_index(index) for index, size in sides]
        return _checked(DrawArray(given.to_numpy(), axes, what))
    if is_single(given) or isinstance(given, Mapping):
        raise bad_value(what, given, _SHAPES)
    if isinstance(given, np.ndarray) or getattr(given, "ndim", 2) != 2:
        values = np.asanyarray(given)
        return _checked(DrawArray(values, list(map(Labels, values.shape)), what))
    if not hasattr(type(given), "columns") and not hasattr(given, "__array__"):
        given = list(given)
        if given and is_single(given[0]):
            raise InputError("is one row of numbers", _SHAPES, place=what)
        if given and not isinstance(read_given_votes(given[0], False).votes, Weights):
            return _checked(_from_elections(given, what))
    matrix = as_matrix(given, what)
    return _checked(DrawArray(matrix.values, [matrix.rows, matrix.columns], what))


def _checked(draws: DrawArray) -> DrawArray:
    shape = draws.values.shape
    if len(shape) not in (2, 3) or not all(shape[1:]):
        raise InputError(f"has shape {shape}", _SHAPES, place=draws.what)
    if not shape[0]:
        raise InputError("is empty", "give at least one draw", place=draws.what)
    return draws


def _from_elections(elections: list[Any], what: str) -> DrawArray:
    """Votes by district, one draw after the other. The first has every district and party."""
    if (stacked := _stacked(elections)) is not None:
        return DrawArray(stacked, list(map(Labels, stacked.shape)), what)
    matrices, first = [], None
    for draw, given in enumerate(elections):
        try:
            votes = as_cells(given)
            first = first or votes
            matrices.append(_aligned(votes, first))
        except InputError as fault:
            raise within(place_of(what, draw), fault) from None
    assert first
    if not fit_one_kind(matrices):
        matrices = [np.array(exact_values(m.ravel()), object).reshape(m.shape) for m in matrices]
    sides = zip((first.districts, first.parties), first.default_labels, strict=True)
    axes = [
        Labels(len(names)) if is_default else Labels.named(names) for names, is_default in sides
    ]
    return DrawArray(np.array(matrices), [Labels(len(matrices)), *axes], what)


def _stacked(elections: list[Any]) -> NDArray[Any] | None:
    """Plain arrays or lists of machine numbers, without a visit to each draw."""
    kinds = set(map(type, elections))
    if kinds == {np.ndarray} and len({(draw.shape, draw.dtype) for draw in elections}) == 1:
        return np.array(elections)
    if kinds == {list} and all(type(row) is list for draw in elections for row in draw):
        cells = np.array(elections, object)
        return cells if cells.ndim == 3 and not np.equal(cells, np.array(None)).any() else None
    return None


def _aligned(votes: Votes, first: Votes) -> NDArray[Any]:
    matrix = np.zeros((len(first.districts), len(first.parties)), votes.values.dtype)
    rows, columns = (
        np.array([found[0] for found in positions(names, labels, "it")], np.int64)
        for names, labels in (
            (votes.districts, first.district_labels),
            (votes.parties, first.party_labels),
        )
    )
    matrix[rows[votes.district_of], columns[votes.party_of]] = votes.values
    return matrix


def read_named_draws(
    given: Any, parties: Iterable[Hashable] | None, districts: Iterable[Hashable] | None
) -> DrawArray:
    """The draws of a forecast, with these names for the axes that have none."""
    return _named(_named(read_draws(given), -1, parties, "parties"), -2, districts, "districts")


def _named(draws: DrawArray, axis: int, given: Iterable[Hashable] | None, name: str) -> DrawArray:
    """The draws with names for an axis that has none."""
    if given is None:
        return draws
    what, labels = Option(name), draws.axes[axis]
    if axis == -2 and draws.values.ndim == 2:
        raise InputError("has no place in draws by parties", "leave it out", place=what)
    if is_single(given):
        raise bad_value(what, given, "give a list of names")
    names = (
        tuple(given)
        if isinstance(given, Mapping)
        else tuple(as_list(as_column(given, what).values))
    )
    if labels.names is not None and not labels.default_index and tuple(labels.names) != names:
        raise InputError("differs from the names that the draws have", "leave it out", place=what)
    if len(names) != labels.size:
        cause = f"has {plural(len(names), 'name')}, and the draws have {labels.size:,} {name}"
        raise InputError(cause, "give one for each", place=what)
    for twice in (label for label in names if names.count(label) > 1):
        raise InputError(f"has {quote(twice)} twice", "give each name once", place=what)
    axes = draws.axes.copy()
    axes[axis] = Labels.named(names)
    return draws._replace(axes=axes)


def won_by_draw(given: Any, draws: DrawArray) -> DrawArray | None:
    """Seats won that differ from draw to draw, in the order of the draws' own labels."""
    if _depth(given) != draws.values.ndim:
        return None
    won = read_draws(given, Option("won"))
    if won.values.shape != draws.values.shape:
        fix = f"give the shape of the draws, {draws.values.shape}"
        raise InputError(f"has shape {won.values.shape}", fix, place=won.what)
    values = won.values
    for axis, (ours, theirs) in enumerate(zip(draws.axes, won.axes, strict=True)):
        if goes_by_position(ours, theirs) or list(ours.keys) == list(theirs.keys):
            continue
        order = [found[0] for found in positions(theirs.keys, ours, won.what)]
        if len(set(order)) < len(order):
            raise InputError("has a label twice", "give each once", place=won.what)
        values = values.take(np.argsort(order), axis)
    return DrawArray(values, draws.axes, won.what)


def _depth(given: Any) -> int:
    """How many axes a container has."""
    if is_single(given):
        return 0
    if hasattr(type(given), "columns"):
        return 2
    if hasattr(given, "ndim") or not hasattr(given, "__len__"):
        return int(getattr(given, "ndim", 1))
    return 1 + _depth(next(iter(given.values() if isinstance(given, Mapping) else given), 0))
